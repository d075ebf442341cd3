#include "cleave/measures/location.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Outside a cell, as a fraction of it. A point on a curved boundary lies beyond the straight edge.
constexpr double reach = 0.1;
constexpr double none = std::numeric_limits<double>::infinity();

struct Candidate {
  double outside;  // 0 within the cell
  double cell_id;
  Location location;
};

std::vector<Candidate> candidates_for(const Mesh& mesh, Point point) {
  std::vector<Candidate> candidates;
  for (const Cell& cell : mesh.cells) {
    Bounds bounds;
    for (const int node : cell.corners()) {
      bounds.include(mesh.coordinates[node]);
    }
    if (mesh.dimension == 2) {
      point[2] = bounds.lower()[2];
    }
    if (cell.owned && bounds.contains(point, reach * bounds.size())) {
      if (const std::optional<Placement> placement = place_in(mesh, cell, point)) {
        candidates.push_back({placement->outside, static_cast<double>(cell.id), placement->location});
      }
    }
  }
  return candidates;
}

// Cells that meet at the point interpolate from the same nodes there, unless a slit parts them.
bool lies_on_slit(const Mesh& mesh, const std::vector<Candidate>& candidates) {
  double least = none;
  double most = -none;
  for (const Candidate& candidate : candidates) {
    if (candidate.outside == 0) {
      double id_sum = 0;
      for (const auto& [node, weight] : candidate.location) {
        id_sum += weight > 100 * Placement::round_off ? static_cast<double>(mesh.node_ids[node]) + 1 : 0;
      }
      least = std::min(least, id_sum);
      most = std::max(most, id_sum);
    }
  }
  least = global_min(mesh.comm, least);
  return least < global_max(mesh.comm, most);
}

}  // namespace

Location locate(const Mesh& mesh, const Probe& probe) {
  const std::vector<Candidate> candidates = candidates_for(mesh, probe.at.position);
  Candidate best{none, none, {}};
  for (const Candidate& candidate : candidates) {
    if (std::pair(candidate.outside, candidate.cell_id) < std::pair(best.outside, best.cell_id)) {
      best = candidate;
    }
  }
  const Rounding rounding(mesh);
  const double outside = global_min(mesh.comm, best.outside);
  if (outside > reach) {
    throw InputError(concat(probe.at.origin, ": the point ", rounding.text(probe.at.position),
                            " is outside the mesh, which spans ", rounding.text(bounds_of(mesh)),
                            ". Move it into the material."));
  }
  if (lies_on_slit(mesh, candidates)) {
    throw InputError(concat(probe.at.origin, ": the point ", rounding.text(probe.at.position),
                            " is on a slit, whose two lips move apart. Move it a little to one side."));
  }
  const double cell_id = global_min(mesh.comm, best.outside == outside ? best.cell_id : none);
  return best.cell_id == cell_id ? best.location : Location{};
}

}  // namespace cleave
