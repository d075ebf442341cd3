#include "cleave/adapt/curvature.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "cleave/petsc/exchange.hpp"

namespace cleave {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

struct Chord {
  Point a;
  Point b;
  int shape;
};

// An arc of the small angle θ rises by θ / 8 of its chord's length.
double angle_of(const Chord& chord, const TrueShape& shape) {
  const Point along = difference(chord.b, chord.a);
  const Point to_arc = difference(shape.midpoint(chord.shape, chord.a, chord.b), chord.a);
  return 8 * norm(cross(along, to_arc)) / dot(along, along);
}

// The shortest length that a curved edge at each node is to have.
std::vector<double> lengths_at_nodes(const Mesh& mesh, const TrueShape* shape, double angle, double least) {
  std::set<std::array<int, 3>> edges;  // two nodes and a shape
  for (const Subcell& subcell : mesh.subcells) {
    for (int k = 0; k < subcell.node_count && subcell.shape >= 0; ++k) {
      const auto [a, b] = std::minmax(subcell.nodes[k], subcell.nodes[(k + 1) % subcell.node_count]);
      if (distance(mesh.coordinates[a], mesh.coordinates[b]) > least) {
        edges.insert({a, b, subcell.shape});
      }
    }
  }
  std::vector<Chord> chords;
  for (const auto& [a, b, index] : edges) {
    const auto [from, to] = std::minmax(mesh.coordinates[a], mesh.coordinates[b]);
    chords.push_back({from, to, index});
  }
  const std::vector<double> angles =
      ask_first_rank(mesh.comm, chords, [&](const Chord& chord) { return angle_of(chord, *shape); });

  std::vector<double> lengths(mesh.coordinates.size(), unlimited);
  std::size_t k = 0;
  for (const auto& [a, b, index] : edges) {
    if (angles[k] > angle) {
      const double length = std::max(distance(chords[k].a, chords[k].b) * angle / angles[k], least);
      lengths[a] = std::min(lengths[a], length);
      lengths[b] = std::min(lengths[b], length);
    }
    ++k;
  }
  mesh.halo().spread(lengths);
  return lengths;
}

}  // namespace

std::vector<double> sizes_for_curvature(const Mesh& mesh, const TrueShape* shape, double angle,
                                        double least) {
  const std::vector<double> lengths = lengths_at_nodes(mesh, shape, angle, least);
  std::vector<double> sizes;
  sizes.reserve(mesh.cells.size());
  for (const Cell& cell : mesh.cells) {
    std::array at_corners{unlimited, unlimited, unlimited, unlimited};
    std::ranges::transform(cell.corners(), at_corners.begin(), [&](int node) { return lengths[node]; });
    std::ranges::sort(at_corners);
    sizes.push_back(at_corners[1]);  // it takes two corners to hold an edge
  }
  return sizes;
}

}  // namespace cleave
