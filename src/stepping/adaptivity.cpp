#include "cleave/stepping/adaptivity.hpp"

#include "cleave/adapt/narrow_loads.hpp"
#include "cleave/measures/front_direction.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

double shortest_ell(const Problem& problem) {
  const std::vector<Material> materials = materials_of(problem);
  return std::ranges::min(materials, {}, &Material::ell).ell;
}

std::vector<Point> fronts_of_contours(const MeshedProblem& part) {
  std::vector<Point> fronts;
  fronts.reserve(part.problem.contours.size());
  for (const Contour& contour : part.problem.contours) {
    fronts.push_back(front_direction(part, contour));
  }
  return fronts;
}

}  // namespace

Adaptivity::Adaptivity(const Problem& problem, Refiner refiner, const Simulation& first)
    : problem_(problem),
      refiner_(std::move(refiner)),
      point_supports_(first.mesh(), first.part().conditions.fixed_displacement()),
      forecast_(first.mesh().comm, shortest_ell(problem)),
      contours_(problem, first.mesh().dimension, fronts_of_contours(first.part())),
      are_contours_resolved_(problem.contours.empty()) {
  watch(first);
}

void Adaptivity::watch(const Simulation& simulation) {
  marker_.emplace(problem_, simulation.mesh(), simulation.part().laws);
  sweeps_on_mesh_ = 0;
}

bool Adaptivity::is_due(Simulation& simulation) {
  // The first sweeps on a mesh only take out what the interpolation has left.
  constexpr int settling_sweeps = 6;
  return ++sweeps_on_mesh_ >= settling_sweeps &&
         marker_->crack_outruns_mesh(simulation.solver().fem().phase_field(), loaded_supports_);
}

// The forecast is to last for so many sweeps that a rebuild costs little beside them.
void Adaptivity::forecast(Simulation& simulation) {
  constexpr double wanted_sweeps = 80;
  constexpr double most_reach = 3;
  forecast_.update(marker_->cracked_places(simulation.solver().fem().phase_field()),
                   std::min(wanted_sweeps / std::max(sweeps_on_mesh_, 1), most_reach));
}

// Whether a cell would be too large, or nearly so, for a crack that takes the forecast path.
bool Adaptivity::is_in_the_way(const SizeRule& rule, double size, const Point& centre) const {
  constexpr double margin = 1.2;
  return rule.can_break() && margin * size > rule.beside_crack(forecast_.distance_to(centre) - size / 2) &&
         size > sheltered_size(loaded_supports_, centre);
}

// Returns 0 for a part that has only been moved or has expanded freely, whose stress is noise.
double Adaptivity::real_energy(Simulation& simulation, double energy) {
  const Mesh& mesh = simulation.mesh();
  double farthest = farthest_;
  for (const double displacement : simulation.solver().fem().owned_displacement()) {
    farthest = std::max(farthest, std::abs(displacement));
  }
  farthest = global_max(mesh.comm, farthest);
  const double section = mesh.dimension == 2 ? typical_depth(problem_, mesh) : bounds_of(mesh).size();
  const double softest = simulation.part().laws.range(shear_modulus<double>).least;
  if (energy > 1e-11 * softest * section * farthest * farthest) {
    return energy;
  }
  farthest_ = farthest;
  return 0;
}

bool Adaptivity::adapt(std::unique_ptr<Simulation>& simulation, double earlier_energy) {
  static const Event marking("MeshMark");
  Solver& solver = simulation->solver();
  const Mesh& mesh = simulation->mesh();
  std::optional<std::vector<double>> sizes;
  {
    const Timed timed(marking);
    loaded_supports_ = point_supports_.loaded(mesh, simulation->part().conditions.fixed_displacement(),
                                              solver.internal_force());
    const double energy = solver.elastic_energy();
    sizes = marker_->sizes({solver.fem().phase_field(), solver.fem().cell_fields(),
                            real_energy(*simulation, std::max(earlier_energy, energy)), loaded_supports_,
                            energy, solver.fem().eigenstrain()});
  }
  if (!sizes) {
    return resolve_contours(simulation);
  }

  forecast(*simulation);
  const auto is_too_large = [&](int parent, double size, const Point& centre) {
    const SizeRule rule = marker_->rule_of(parent);
    return size > rule.finest() && (size > (*sizes)[parent] || is_in_the_way(rule, size, centre));
  };
  return rebuild(simulation, is_too_large) || resolve_contours(simulation);
}

// This comes last, because the stress or a crack has often made the cells there nearly fine enough.
bool Adaptivity::resolve_contours(std::unique_ptr<Simulation>& simulation) {
  if (std::exchange(are_contours_resolved_, true)) {
    return false;
  }
  constexpr double margin = 1.5;
  const auto is_too_large = [&](int /*parent*/, double size, const Point& centre) {
    return size > contours_.size_at(centre) && size > sheltered_size(loaded_supports_, centre);
  };
  const Mesh& mesh = simulation->mesh();
  const bool is_too_coarse = std::ranges::any_of(mesh.cells, [&](const Cell& cell) {
    return is_too_large(0, cell_size(mesh, cell) / margin, centre_of(mesh, cell));
  });
  return on_any_rank(mesh.comm, is_too_coarse) && rebuild(simulation, is_too_large);
}

void Adaptivity::resolve_moving_loads(std::unique_ptr<Simulation>& simulation, double t) {
  for (bool is_new = true; is_new;) {
    const std::vector<double> sizes = sizes_for_moving_loads(problem_, simulation->mesh(), t);
    const bool is_marked = std::ranges::any_of(sizes, [](double size) { return std::isfinite(size); });
    is_new = on_any_rank(simulation->mesh().comm, is_marked) &&
             rebuild(simulation,
                     [&](int parent, double size, const Point& /*centre*/) { return size > sizes[parent]; });
  }
}

void Adaptivity::resolve_couplings(std::unique_ptr<Simulation>& simulation, double t) {
  resolve_moving_loads(simulation, t);
  for (bool is_new = true; is_new;) {
    const std::optional<std::vector<double>> sizes = simulation->solver().sizes_for_couplings(t);
    is_new = sizes && rebuild(simulation, [&](int parent, double size, const Point& /*centre*/) {
               return size > (*sizes)[parent];
             });
  }
}

// Returns whether any cell was cut.
bool Adaptivity::rebuild(std::unique_ptr<Simulation>& simulation, const Refiner::Test& is_too_large) {
  static const Event event("Rebuild");
  const Timed timed(event);
  const Mesh& mesh = simulation->mesh();
  Handover handover = simulation->solver().hand_over();
  auto finer = std::make_shared<const Mesh>(refiner_.refine(mesh, is_too_large, handover));
  if (finer->global_nodes == mesh.global_nodes) {
    return false;
  }
  marker_.reset();
  simulation.reset();  // first, so that memory holds one at a time
  simulation = std::make_unique<Simulation>(problem_, std::move(finer), Simulation::Turn::later);
  simulation->solver().take_over(handover);
  watch(*simulation);
  return true;
}

}  // namespace cleave
