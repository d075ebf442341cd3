#include "cleave/measures/released_energy.hpp"

#include "cleave/fem/cell_means.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

template <class AtNode>
double mean_over(const Cell& cell, const AtNode& value) {
  double sum = 0;
  for (const int node : cell.corners()) {
    sum += value(node);
  }
  return sum / corner_count(cell.type);
}

// Returns the gradient of the displacement, with the hoop strain of a ring.
Tensor motion_in(const Problem& problem, const Mesh& mesh, const Cell& cell, const CellGradient& gradient,
                 std::span<const double> displacement) {
  Tensor motion = gradient.of_vector(displacement);
  if (problem.model.axisymmetric) {
    motion[2][2] =
        mean_over(cell, [&](std::size_t node) { return displacement[2 * node]; }) / centre_of(mesh, cell)[0];
  }
  return motion;
}

// The complementary energy is that of the compliance plus σ : the eigenstrain. These are its factors
// at a node. They are means over the cells around it, which gives them a gradient.
struct Factors {
  Compliance compliance;
  Eigenstrain::Value eigenstrain{};
  double volume = 0;
};

std::vector<Factors> factors_of(const Mesh& mesh, const CellLaws& laws, const Eigenstrain* eigenstrain) {
  std::vector<Factors> nodes(mesh.coordinates.size());
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Compliance compliance = laws.vary() ? Compliance::of(laws.of(index).material) : Compliance{};
    const double volume = volume_of(mesh, mesh.cells[index]);
    for (const int corner : mesh.cells[index].corners()) {
      Factors& node = nodes[corner];
      node.volume += volume;
      const auto join = [&](double& mean, double value) { mean += volume / node.volume * (value - mean); };
      for (std::size_t k = 0; k < compliance.coefficients.size(); ++k) {
        join(node.compliance.coefficients[k], compliance.coefficients[k]);
      }
      const Eigenstrain::Value strain =
          eigenstrain != nullptr ? eigenstrain->at_corner(index, corner) : Eigenstrain::Value{};
      for (std::size_t k = 0; k < strain.size(); ++k) {
        join(node.eigenstrain[k], strain[k]);
      }
    }
  }
  mesh.halo().spread(nodes);
  return nodes;
}

}  // namespace

double energy_density(const Problem& problem, const Mesh& mesh, std::size_t cell, const StrainedBody& body) {
  if (!body.cell_fields.energy.empty()) {
    return body.cell_fields.energy[cell];
  }
  const CellGradient gradient(mesh, mesh.cells[cell]);
  return contract(stress_in(body.cell_fields, cell),
                  motion_in(problem, mesh, mesh.cells[cell], gradient, body.displacement)) /
         2;
}

double released_energy(const MeshedProblem& part, const Advance& advance, const StrainedBody& body) {
  const Problem& problem = part.problem;
  const Mesh& mesh = part.mesh;
  const std::vector<Factors> factors = part.laws.vary() || body.eigenstrain != nullptr
                                           ? factors_of(mesh, part.laws, body.eigenstrain)
                                           : std::vector<Factors>{};
  const Point& ahead = advance.direction;
  double released = 0;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    const double weight = mean_over(cell, [&](int node) { return advance.weights[node]; });
    if (!cell.owned || weight == 0) {
      continue;
    }
    const CellGradient gradient(mesh, cell);
    const Point centre = centre_of(mesh, cell);
    const Point slope = gradient.of_scalar(advance.weights);
    const Tensor motion = motion_in(problem, mesh, cell, gradient, body.displacement);
    const Tensor stress = stress_in(body.cell_fields, index);
    const double energy = energy_density(problem, mesh, index, body);
    double density = dot(times(stress, slope), times(motion, ahead)) - energy * dot(slope, ahead);
    if (problem.model.axisymmetric) {
      density += weight * (stress[2][2] * motion[2][2] - energy) * ahead[0] / centre[0];
    }
    if (!factors.empty()) {
      Voigt<double, 3> components;
      std::copy_n(&body.cell_fields.stress[6 * index], 6, components.begin());
      density += weight * dot(ahead, gradient.of([&](int node) {
                   return factors[node].compliance.energy(components) +
                          2 * energy_of<3>(components, factors[node].eigenstrain);
                 }));
    }
    released += density * volume_of(mesh, cell) * depth_at(problem, centre);
  }
  return global_sum(mesh.comm, released);
}

}  // namespace cleave
