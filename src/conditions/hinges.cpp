// Each body has its rigid motions as unknowns. A support or a joint asks that some r · x vanish, so the free
// motions are the null space of Σ r rᵀ. Elimination finds it as a zero pivot.
#include "cleave/conditions/hinges.hpp"

#include <map>
#include <optional>

#include "cleave/base/text.hpp"
#include "cleave/mesh/bodies.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

class Linkage {
 public:
  Linkage(const Bodies& bodies, int dimension)
      : bodies_(bodies),
        dimension_(dimension),
        modes_(dimension == 2 ? 3 : 6),
        rows_(static_cast<std::size_t>(modes_) * bodies.count()) {}

  // Collective.
  void add_supports(const Mesh& mesh, std::span<const std::uint8_t> fixed) {
    std::vector<int> of_node(mesh.coordinates.size());
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      for (const int node : mesh.cells[cell].corners()) {
        of_node[node] = bodies_.of_cell[cell];
      }
    }
    std::vector<double> blocks(modes_ * rows_.size());
    for (int entry = 0; entry < dimension_ * mesh.owned_nodes; ++entry) {
      if (fixed[entry] != 0) {
        const int node = entry / dimension_;
        const Terms terms = velocity(of_node[node], mesh.coordinates[node], entry % dimension_, 1);
        for (const auto& [i, a] : terms) {
          for (const auto& [j, b] : terms) {
            blocks[modes_ * i + j % modes_] += a * b;
          }
        }
      }
    }
    global_sum(mesh.comm, blocks);
    for (int i = 0; i < std::ssize(rows_); ++i) {
      for (int j = i; j / modes_ == i / modes_; ++j) {
        rows_[i][j] += blocks[modes_ * i + j % modes_];
      }
    }
  }

  void add_joint(const Bodies::Joint& joint) {
    for (int axis = 0; axis < dimension_; ++axis) {
      Terms terms = velocity(joint.bodies[0], joint.position, axis, 1);
      terms.merge(velocity(joint.bodies[1], joint.position, axis, -1));
      add_square(terms, 1);
    }
  }

  // A body that can move, if there is one. It uses the matrix up.
  std::optional<int> loose_body() {
    constexpr double round_off = 1e-11;
    std::vector<double> traces(bodies_.count());
    for (int i = 0; i < std::ssize(rows_); ++i) {
      traces[i / modes_] += rows_[i][i];
    }
    for (int i = 0; i < std::ssize(rows_); ++i) {
      Terms row = std::move(rows_[i]);
      const double pivot = row.extract(i).mapped();
      if (pivot <= round_off * traces[i / modes_]) {
        return i / modes_;
      }
      add_square(row, -1 / pivot);
    }
    return std::nullopt;
  }

 private:
  using Terms = std::map<int, double>;  // by unknown

  // Of a body's point along an axis, times `sign`. Rotations are about a corner of its box, scaled by its
  // size.
  [[nodiscard]] Terms velocity(int body, const Point& position, int axis, double sign) const {
    const Bounds& bounds = bodies_.bounds[body];
    Point direction{};
    direction[axis] = sign;
    const Point lever = cross(difference(position, bounds.lower()), direction);
    Terms terms{{modes_ * body + axis, sign}};
    for (int mode = dimension_; mode < modes_; ++mode) {
      terms[modes_ * body + mode] = lever[mode % 3] / bounds.size();
    }
    return terms;
  }

  void add_square(const Terms& terms, double factor) {
    for (auto a = terms.begin(); a != terms.end(); ++a) {
      for (auto b = a; b != terms.end(); ++b) {
        rows_[a->first][b->first] += factor * a->second * b->second;
      }
    }
  }

  const Bodies& bodies_;
  int dimension_;
  int modes_;
  std::vector<Terms> rows_;  // the upper triangle
};

}  // namespace

void require_no_hinge(const Mesh& mesh, std::span<const std::uint8_t> fixed) {
  const Bodies bodies = find_bodies(mesh);
  if (bodies.joints.empty()) {
    return;
  }
  Linkage linkage(bodies, mesh.dimension);
  linkage.add_supports(mesh, fixed);
  for (const Bodies::Joint& joint : bodies.joints) {
    linkage.add_joint(joint);
  }
  const std::optional<int> loose = linkage.loose_body();
  if (!loose) {
    return;
  }
  Bounds hinge;
  for (const Bodies::Joint& joint : bodies.joints) {
    if (joint.bodies[0] == *loose || joint.bodies[1] == *loose) {
      hinge.include(joint.position);
    }
  }
  const Rounding rounding(mesh);
  const char* facet = mesh.dimension == 2 ? "edge" : "face";
  throw InputError(concat(
      "-bcs: the piece at ", rounding.text(bodies.bounds[*loose]), " shares no ", facet,
      " with the rest, but hangs on ",
      hinge.size() == 0 ? "the node " + rounding.text(hinge.lower()) : "nodes at " + rounding.text(hinge),
      ", and is free to turn. Hold it against that rigid motion with a condition of its "
      "own, or join it along a whole ",
      facet, " in Gmsh (Coherence; or BooleanFragments)."));
}

}  // namespace cleave
