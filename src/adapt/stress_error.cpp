#include "cleave/adapt/stress_error.hpp"

#include "cleave/mesh/geometry.hpp"

namespace cleave {
namespace {

using Stress = std::array<double, 6>;

// σ : C⁻¹ : σ / 2
double energy_of(const Stress& s, double shear_compliance, double trace_share) {
  const double trace = s[0] + s[1] + s[2];
  const double squares =
      s[0] * s[0] + s[1] * s[1] + s[2] * s[2] + 2 * (s[3] * s[3] + s[4] * s[4] + s[5] * s[5]);
  return shear_compliance * (squares - trace_share * trace * trace);
}

}  // namespace

StressError::StressError(const Problem& problem, const Mesh& mesh, const CellLaws& laws)
    : mesh_(mesh), laws_(laws), halo_(mesh.halo()), node_weights_(mesh.coordinates.size()) {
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
      if (other != nullptr && (other->mu != material.mu || other->lambda != material.lambda ||
                               other->expansion != material.expansion)) {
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
    const Material& material = laws_.of(cell).material;
    const double compliance = 1 / (4 * material.mu);
    const double trace_share = material.lambda / (3 * material.bulk());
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
        squares += energy_of(gap, compliance, trace_share);
      }
    }
    errors[cell] =
        volumes_[cell] * (squares + energy_of(sum, compliance, trace_share)) / (corners * (corners + 1));
  }
  return errors;
}

}  // namespace cleave
