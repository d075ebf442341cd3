// The assembled forces and stiffness against finite differences, with all that a basic law does not have: the
// hoop strain, a thermal strain, a fluid in the cracks, and a term that a law declares.
#include <gtest/gtest.h>

#include "cleave/coupling/coupled_fields.hpp"
#include "cleave/crack_fluid/fluid_field.hpp"
#include "cleave/heat/temperature_field.hpp"
#include "finite_differences.hpp"
#include "support/clamped.hpp"
#include "support/meshed.hpp"

namespace cleave {
namespace {

enum class Section { plane_strain, plane_stress, ring, solid };

// It adds (tr ε)⁴ times this factor to the energy, so that the law is neither linear nor homogeneous.
const ResponseTermOf stiffening([]<int Dim>(const PointInput<Dim>& point, Response<Lanes, Dim>& response) {
  constexpr double factor = 5;
  const Lanes trace = trace_of<Dim>(point.strain);
  response.energy += factor * trace * trace * trace * trace;
  for (int i = 0; i < Dim; ++i) {
    response.stress[i] += 4 * factor * trace * trace * trace;
    for (int j = 0; j <= i && point.with_tangent == Derivative::yes; ++j) {
      response.tangent(i, j) += 12 * factor * trace * trace;
    }
  }
});

void add_heat(Problem& problem) {
  const Thermal thermal{Expression("1 + 3 * x - 2 * y * y + z", "test"), 0.5};
  problem.material[thermal_expansion] = 0.05;
  problem.couplings.push_back(
      {.label = "", .summary = "", .has_eigenstrain = true, .bind = [thermal](const CouplingSite& site) {
         return std::make_unique<TemperatureField>(thermal, site);
       }});
}

void add_fluid(Problem& problem) {
  problem.couplings.push_back({.label = "", .summary = "", .bind = [](const CouplingSite& site) {
                                 return std::make_unique<FluidField>(Fluid{Expression("0.3", "test")}, site);
                               }});
}

Problem problem_on(Section section, const std::string& split) {
  Problem problem = clamped_problem(section == Section::solid ? 3 : 2, "at1");
  problem.model.split = split;
  problem.model.plane_stress = section == Section::plane_stress;
  problem.model.axisymmetric = section == Section::ring;
  return problem;
}

// The force must be the derivative of the energy, and each form of the stiffness that of the force.
void expect_consistent(const Problem& problem, const Mesh& mesh, double most_damage = 1) {
  constexpr double change = 1e-7;
  std::mt19937 engine(5);
  const MeshedProblem part(problem, mesh);
  Discretisation fem(problem, mesh, part.assignment());
  std::shared_ptr<const Dissection> dissection;
  CoupledFields coupled({part, fem, LinearMethod::factor, dissection});
  coupled.advance(0, 1);
  const auto free_direction = [&] {
    Values direction = random_values(engine, fem.displacement().size(), -1, 1);
    part.conditions.clear_fixed(direction);
    return direction;
  };
  const Values u = moved(Values(fem.displacement().size()), 0.1, free_direction());
  const Values a = free_direction();
  const Values b = free_direction();
  fem.set_displacement(u);
  fem.set_phase_field(random_values(engine, mesh.owned_nodes, 0, most_damage));
  NodalMatrix exact(fem.graph(), mesh.dimension);
  NodalMatrix lagging(fem.graph(), mesh.dimension);
  fem.update_stiffness(exact, 0);
  fem.update_stiffness(lagging, 1e-9);
  const double matrix_free = dot(fem.stiffness_times(b), a);
  const double slope = dot(fem.internal_force(), b);

  double energy_slope = 0;
  double force_slope = 0;
  for (const double sign : {-1.0, 1.0}) {
    fem.set_displacement(moved(u, sign * change, b));
    double energy = fem.elastic_energy();
    for (const LoadPoint& load : coupled.load_points()) {
      energy -= load.force * load.displacement;
    }
    energy_slope += sign * energy / (2 * change);
    force_slope += sign * dot(fem.internal_force(), a) / (2 * change);
  }
  EXPECT_NEAR(slope, energy_slope, 1e-6 * (1 + std::abs(slope)));
  for (const double product : {bilinear(exact, a, b), bilinear(lagging, a, b), matrix_free}) {
    EXPECT_NEAR(product, force_slope, 1e-6 * (1 + std::abs(force_slope)));
  }
}

class Tangents : public testing::TestWithParam<std::tuple<Section, CellType>> {
 protected:
  // Calls `change(problem)` and checks the result, for splits with and without principal strains.
  template <class Change>
  void check_splits(const Change& change) {
    for (const char* split : {"none", "spectral", "hybrid", "no_tension"}) {
      SCOPED_TRACE(split);
      Problem problem = problem_on(section, split);
      change(problem);
      expect_consistent(problem, mesh);
    }
  }

  Section section = std::get<0>(GetParam());
  Mesh mesh = meshed_unit(std::get<1>(GetParam()), 3);
};

TEST_P(Tangents, HoldWithoutCouplings) {
  check_splits([](Problem& /*problem*/) {});
}

TEST_P(Tangents, HoldWithAThermalStrain) { check_splits(add_heat); }

TEST_P(Tangents, HoldWithAFluidAndAThermalStrain) {
  check_splits([](Problem& problem) {
    add_heat(problem);
    add_fluid(problem);
  });
}

TEST_P(Tangents, HoldWithAFluidAlone) { check_splits(add_fluid); }

// Without damage, only the traits keep the solver from Hooke's tangent and from Clapeyron's theorem.
TEST_P(Tangents, FollowALawThatIsNotLinearWhenIntact) {
  Problem problem = problem_on(section, "spectral");
  DamageModel model = damage_model_of(problem.model);
  model.name = "stiffening";
  model.declares = {.traits = {.is_linear_when_intact = false, .is_homogeneous = false},
                    .terms = {{&stiffening}}};
  add_damage_model(model);
  problem.model.damage = model.name;
  expect_consistent(problem, mesh, 1e-15);
}

INSTANTIATE_TEST_SUITE_P(Sections, Tangents,
                         testing::Values(std::tuple{Section::plane_strain, CellType::triangle},
                                         std::tuple{Section::plane_stress, CellType::quadrilateral},
                                         std::tuple{Section::ring, CellType::triangle},
                                         std::tuple{Section::ring, CellType::quadrilateral},
                                         std::tuple{Section::solid, CellType::pyramid}));

}  // namespace
}  // namespace cleave
