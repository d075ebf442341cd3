#include "cleave/adapt/point_supports.hpp"

#include <algorithm>

#include "cleave/conditions/supports.hpp"
#include "cleave/petsc/exchange.hpp"

namespace cleave {

PointSupports::PointSupports(const Mesh& start, std::span<const std::uint8_t> fixed) {
  std::vector<double> sizes(start.coordinates.size());
  for (const Cell& cell : start.cells) {
    for (const int node : cell.corners()) {
      sizes[node] = std::max(sizes[node], cell_size(start, cell));
    }
  }
  // Larger cells would hide the part's own stress, and make the answer depend on the start mesh.
  const double largest = bounds_of(start).size() / 30;
  std::vector<Support> own;
  for (const int entry : isolated_supports(start, fixed)) {
    const int node = entry / start.dimension;
    own.push_back({start.coordinates[node], std::min(sizes[node], largest)});
  }
  for (const Support& support : from_all_ranks(start.comm, own)) {
    sizes_[support.position] = support.size;
  }
}

std::vector<PointSupports::Support> PointSupports::loaded(const Mesh& mesh,
                                                          std::span<const std::uint8_t> fixed,
                                                          std::span<const double> forces) const {
  if (sizes_.empty()) {
    return {};
  }
  double total = 0;
  for (const double force : forces) {
    total += std::abs(force);
  }
  const double noise = 1e-3 * global_sum(mesh.comm, total);
  std::vector<Support> own;
  for (std::size_t entry = 0; entry < forces.size(); ++entry) {
    if (fixed[entry] != 0 && std::abs(forces[entry]) > noise) {
      if (const auto found = sizes_.find(mesh.coordinates[entry / mesh.dimension]); found != sizes_.end()) {
        own.push_back({found->first, found->second});
      }
    }
  }
  return from_all_ranks(mesh.comm, own);
}

double sheltered_size(std::span<const PointSupports::Support> supports, const Point& place) {
  double size = 0;
  for (const auto& support : supports) {
    size = std::max(size, std::min(support.size, 2 * support.size - distance(place, support.position)));
  }
  return size;
}

}  // namespace cleave
