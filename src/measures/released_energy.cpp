#include "cleave/measures/released_energy.hpp"

#include "cleave/fem/cell_means.hpp"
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

// With the hoop strain of a ring.
Tensor motion_in(const Problem& problem, const Mesh& mesh, const Cell& cell, const CellGradient& gradient,
                 std::span<const double> displacement) {
  Tensor motion = gradient.of_vector(displacement);
  if (problem.model.axisymmetric) {
    motion[2][2] =
        mean_over(cell, [&](std::size_t node) { return displacement[2 * node]; }) / centre_of(mesh, cell)[0];
  }
  return motion;
}

// The complementary energy is a σ : σ + b (tr σ)² + θ tr σ. These are its factors at a node: means over the
// cells around, which give them a slope.
struct Factors {
  double a = 0;
  double b = 0;
  double thermal_strain = 0;
  double volume = 0;
};

std::vector<Factors> factors_of(const Problem& problem, const Mesh& mesh, const CellLaws& laws,
                                std::span<const double> temperature) {
  std::vector<Factors> nodes(mesh.coordinates.size());
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Material& material = laws.of(index).material;
    const double volume = volume_of(mesh, mesh.cells[index]);
    for (const int corner : mesh.cells[index].corners()) {
      Factors& node = nodes[corner];
      node.volume += volume;
      const auto join = [&](double& mean, double value) { mean += volume / node.volume * (value - mean); };
      if (laws.vary()) {
        join(node.a, 1 / (4 * material.mu));
        join(node.b, -material.lambda / (12 * material.mu * material.bulk()));
      }
      if (problem.thermal) {
        join(node.thermal_strain, material.expansion * (temperature[corner] - problem.thermal->reference));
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

double released_energy(const Problem& problem, const Mesh& mesh, const CellLaws& laws, const Advance& advance,
                       const StrainedBody& body) {
  const std::vector<Factors> factors = laws.vary() || problem.thermal
                                           ? factors_of(problem, mesh, laws, body.temperature)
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
      const double squares = contract(stress, stress);
      const double trace = stress[0][0] + stress[1][1] + stress[2][2];
      density += weight * dot(ahead, gradient.of([&](int node) {
                   const Factors& at = factors[node];
                   return at.a * squares + (at.b * trace + at.thermal_strain) * trace;
                 }));
    }
    released += density * volume_of(mesh, cell) * depth_at(problem, centre);
  }
  return global_sum(mesh.comm, released);
}

}  // namespace cleave
