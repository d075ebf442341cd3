#include "cleave/measures/location.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/fem/element.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Distances outside a cell, as fractions of it. A point on a curved boundary lies beyond the straight edge.
constexpr double round_off = 1e-8;
constexpr double reach = 0.1;
constexpr double none = std::numeric_limits<double>::infinity();

struct Candidate {
  double outside;  // 0 within the cell
  double cell_id;
  Location location;
};

// Inverts the cell's map by Newton's method.
template <class Element>
std::optional<Candidate> try_cell(const Mesh& mesh, const Cell& cell, const Point& point) {
  constexpr int iterations = 20;
  typename Element::Position xi{};
  double change = none;
  for (int iteration = 0; iteration < iterations && !(change < 1e-13); ++iteration) {
    const MappedPoint mapped = map_point<Element>(mesh, cell.nodes, xi);
    const Point gap = difference(point, mapped.position);
    change = 0;
    for (int i = 0; i < Element::dim; ++i) {
      const Point across = cross(mapped.tangents[(i + 1) % 3], mapped.tangents[(i + 2) % 3]);
      const double step = dot(gap, across) / mapped.determinant();
      xi[i] += step;
      change += std::abs(step);
    }
  }
  if (!(change < 1e-6)) {
    return std::nullopt;
  }
  Candidate candidate{0, static_cast<double>(cell.id), {}};
  for (int a = 0; a < Element::nodes; ++a) {
    candidate.location.emplace_back(cell.nodes[a], Element::shape(a, xi));
    candidate.outside += std::max(0.0, -Element::shape(a, xi));
  }
  if (candidate.outside < round_off) {
    candidate.outside = 0;
  }
  return candidate;
}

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
      const auto candidate = with_element(
          cell.type, [&](auto element) { return try_cell<decltype(element)>(mesh, cell, point); });
      if (candidate) {
        candidates.push_back(*candidate);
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
        id_sum += weight > 100 * round_off ? static_cast<double>(mesh.node_ids[node]) + 1 : 0;
      }
      least = std::min(least, id_sum);
      most = std::max(most, id_sum);
    }
  }
  least = global_min(mesh.comm, least);
  return least < global_max(mesh.comm, most);
}

}  // namespace

bool lies_in(const Mesh& mesh, const Cell& cell, const Point& point) {
  const auto candidate =
      with_element(cell.type, [&](auto element) { return try_cell<decltype(element)>(mesh, cell, point); });
  return candidate && candidate->outside == 0;
}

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
