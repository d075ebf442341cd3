#include "cleave/adapt/stress_error.hpp"

#include "cleave/mesh/geometry.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

using Stress = Voigt<double, 3>;

bool may_stress_jump(const Material& a, const Material& b, const Parameters& declared) {
  return !have_same_stiffness(a, b) || std::ranges::any_of(declared, [&](const Parameter* parameter) {
    return parameter->changes_stress && a[*parameter] != b[*parameter];
  });
}

}  // namespace

StressError::StressError(const Problem& problem, const Mesh& mesh, const CellLaws& laws)
    : mesh_(mesh), laws_(laws), halo_(mesh.halo()), node_weights_(mesh.coordinates.size()) {
  const Parameters declared = declared_parameters(problem);
  std::vector<const Material*> seen(node_weights_.size());
  std::vector<bool> is_between(node_weights_.size());
  volumes_.reserve(mesh.cells.size());
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    volumes_.push_back(depth_at(problem, centre_of(mesh, mesh.cells[cell])) *
                       simplex_volume(mesh, mesh.cells[cell]));
    const Material& material = laws.typical()[laws.regions()[cell]].material;
    for (const int node : mesh.cells[cell].corners()) {
      node_weights_[node] += volumes_.back();
      const Material* other = std::exchange(seen[node], &material);
      if (other != nullptr && other != &material && may_stress_jump(*other, material, declared)) {
        is_between[node] = true;
      }
    }
  }
  for (std::size_t node = 0; node < node_weights_.size(); ++node) {
    node_weights_[node] = is_between[node] ? 0 : 1 / node_weights_[node];
  }
  halo_.spread(node_weights_);
}

std::vector<double> StressError::of_cells(std::span<const float> stress) const {
  const int corners = mesh_.dimension + 1;
  std::vector<Stress> smooth(mesh_.coordinates.size());
  for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
    for (int a = 0; a < corners; ++a) {
      const int node = mesh_.cells[cell].nodes[a];
      const double weight = node_weights_[node] * volumes_[cell];
      for (int k = 0; k < 6; ++k) {
        smooth[node][k] += weight * stress[6 * cell + k];
      }
    }
  }
  halo_.spread(smooth);

  std::vector<double> errors(mesh_.cells.size());
  for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
    const Compliance compliance = Compliance::of(laws_.of(cell).material);
    // A linear function's square has the mean (Σ f² + (Σ f)²) / (n (n + 1)) over a simplex of n corners.
    Stress sum{};
    double squares = 0;
    for (int a = 0; a < corners; ++a) {
      const int node = mesh_.cells[cell].nodes[a];
      if (node_weights_[node] > 0) {
        Stress gap;
        for (int k = 0; k < 6; ++k) {
          gap[k] = smooth[node][k] - stress[6 * cell + k];
          sum[k] += gap[k];
        }
        squares += compliance.energy(gap);
      }
    }
    errors[cell] = volumes_[cell] * (squares + compliance.energy(sum)) / (corners * (corners + 1));
  }
  return errors;
}

double StressError::restrained_energy(const Eigenstrain& eigenstrain) const {
  const auto weight_of = [&](std::size_t cell) {
    return mesh_.cells[cell].owned ? volumes_[cell] * tensile_modulus(laws_.of(cell).material) : 0;
  };
  const auto expansion_of = [&](std::size_t cell) { return trace_of<3>(eigenstrain.in_cell(cell)) / 3; };
  std::array<double, 2> sums{};
  for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
    sums[0] += weight_of(cell);
    sums[1] += weight_of(cell) * expansion_of(cell);
  }
  global_sum(mesh_.comm, sums);
  double energy = 0;
  for (std::size_t cell = 0; cell < mesh_.cells.size(); ++cell) {
    const double uneven = expansion_of(cell) - sums[1] / sums[0];
    energy += weight_of(cell) * uneven * uneven / 2;
  }
  return global_sum(mesh_.comm, energy);
}

}  // namespace cleave
