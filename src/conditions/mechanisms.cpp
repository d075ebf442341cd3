// Each body has its rigid motions as unknowns. A support or a joint asks that some r · x vanish, so the free
// motions are the null space of Σ r rᵀ. Elimination finds it as a zero pivot.
#include "cleave/conditions/mechanisms.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "cleave/base/text.hpp"
#include "cleave/conditions/rigid_motion.hpp"
#include "cleave/conditions/supports.hpp"
#include "cleave/mesh/bodies.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

struct Support {
  int node;
  Point direction;
};

// An obstacle holds the nodes that are nearest to it. Unless it curves round them, as a pin or a groove does,
// it holds them along one direction only.
void add_contact(const Mesh& mesh, std::span<const Constraints::Candidate> candidates, int condition,
                 std::vector<Support>& supports) {
  double least = std::numeric_limits<double>::infinity();
  for (const Constraints::Candidate& candidate : candidates) {
    least = candidate.condition == condition ? std::min(least, candidate.at_first.gap) : least;
  }
  const double reach = global_min(mesh.comm, least) + 0.002 * bounds_of(mesh).size();
  std::vector<Support> near;
  Point mean{};
  for (const Constraints::Candidate& candidate : candidates) {
    if (candidate.condition == condition && candidate.at_first.gap <= reach) {
      near.push_back({candidate.node, candidate.at_first.normal});
      add_scaled(mean, 1, candidate.at_first.normal);
    }
  }
  global_sum(mesh.comm, mean);
  const bool curves_round = on_any_rank(mesh.comm, std::ranges::any_of(near, [&](const Support& support) {
                                          return dot(support.direction, mean) <= 0.8 * norm(mean);
                                        }));
  for (const Support& support : near) {
    supports.push_back({support.node, curves_round ? support.direction : unit_along(mean)});
  }
}

std::vector<Support> supports_of(const Mesh& mesh, std::span<const std::uint8_t> fixed,
                                 const Constraints* constraints) {
  std::vector<Support> supports;
  for (const auto& [node, axis] : fixed_components(mesh, fixed)) {
    supports.push_back({node, unit_vector(axis)});
  }
  if (constraints == nullptr) {
    return supports;
  }
  for (const NodalConstraint& constraint : constraints->permanent()) {
    for (const NodalConstraint::Direction& held : constraint.directions()) {
      supports.push_back({constraint.node(), held.normal});
    }
  }
  for (const int condition : constraints->obstacles()) {
    add_contact(mesh, constraints->candidates(), condition, supports);
  }
  return supports;
}

class Linkage {
 public:
  struct Freedom {
    int body;
    std::optional<Point> slide;  // If this is empty, the body can rotate.
  };

  Linkage(const Mesh& mesh, const Bodies& bodies)
      : bodies_(bodies),
        dimension_(mesh.dimension),
        modes_(RigidModeRow::mode_count(dimension_)),
        of_node_(mesh.coordinates.size()),
        rows_(static_cast<std::size_t>(modes_) * bodies.count()),
        scales_(bodies.count(), 1) {
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      for (const int node : mesh.cells[cell].corners()) {
        of_node_[node] = bodies.of_cell[cell];
      }
    }
  }

  // Collective.
  void add_supports(const Mesh& mesh, std::span<const Support> supports) {
    std::vector<double> blocks(modes_ * rows_.size());
    for (const auto& [node, direction] : supports) {
      const Terms terms = velocity(of_node_[node], mesh.coordinates[node], direction);
      for (const auto& [i, a] : terms) {
        for (const auto& [j, b] : terms) {
          blocks[modes_ * i + j % modes_] += a * b;
        }
      }
    }
    global_sum(mesh.comm, blocks);
    for (int i = 0; i < std::ssize(rows_); ++i) {
      scales_[i / modes_] += blocks[modes_ * i + i % modes_];
      for (int j = i; j / modes_ == i / modes_; ++j) {
        rows_[i][j] += blocks[modes_ * i + j % modes_];
      }
    }
  }

  // Collective. The rigid body's nodes were added as supports. This removes the restraint along the motions
  // that the rigid body is free to make.
  void release(const Mesh& mesh, const RigidBody& body) {
    for (std::size_t mode = 0; mode < body.free_modes(); ++mode) {
      std::vector<double> field(static_cast<std::size_t>(dimension_) * mesh.owned_nodes);
      body.add_mode(mode, field);
      std::vector<double> sums(rows_.size());
      for (const int node : body.nodes()) {
        for (const auto& [i, term] :
             velocity(of_node_[node], mesh.coordinates[node], at_node(field, node, dimension_))) {
          sums[i] += term;
        }
      }
      global_sum(mesh.comm, sums);
      Terms terms;
      for (int i = 0; i < std::ssize(sums); ++i) {
        if (sums[i] != 0) {
          terms[i] = sums[i];
        }
      }
      add_square(terms, -1);
    }
  }

  void add_joint(const Bodies::Joint& joint) {
    for (int axis = 0; axis < dimension_; ++axis) {
      Terms terms = velocity(joint.bodies[0], joint.position, unit_vector(axis));
      terms.merge(velocity(joint.bodies[1], joint.position, difference({}, unit_vector(axis))));
      add_square(terms, 1);
    }
  }

  // Returns one way in which a body can move, if there is any. The elimination overwrites the matrix.
  std::optional<Freedom> freedom() {
    constexpr double round_off = 1e-11;
    for (int i = 0; i < std::ssize(rows_); ++i) {
      const double pivot = rows_[i][i];
      if (pivot <= round_off * scales_[i / modes_]) {
        return Freedom{i / modes_, i % modes_ < dimension_ ? std::optional(slide_of(i)) : std::nullopt};
      }
      add_square(Terms(rows_[i].upper_bound(i), rows_[i].end()), -1 / pivot);
    }
    return std::nullopt;
  }

 private:
  using Terms = std::map<int, double>;  // The key is the index of an unknown.

  // Returns the velocity of a body's point along a direction, for each rigid mode. Rotations are about a
  // corner of the body's bounding box, and are scaled by its size.
  [[nodiscard]] Terms velocity(int body, const Point& position, const Point& direction) const {
    const Bounds& bounds = bodies_.bounds[body];
    const RigidModeRow row(difference(position, bounds.lower()), direction);
    Terms terms;
    for (int mode = 0; mode < modes_; ++mode) {
      terms[modes_ * body + mode] = row.entry(mode, dimension_, bounds.size());
    }
    return terms;
  }

  // Finds the free direction of translation by back-substitution from a zero pivot.
  Point slide_of(int unknown) {
    const int first = unknown - unknown % modes_;
    Point slide = unit_vector(unknown - first);
    for (int i = unknown - 1; i >= first; --i) {
      for (int j = i + 1; j <= unknown; ++j) {
        slide[i - first] -= rows_[i][j] * slide[j - first] / rows_[i][i];
      }
    }
    return unit_along(slide);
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
  std::vector<int> of_node_;
  std::vector<Terms> rows_;     // Only the upper triangle is stored.
  std::vector<double> scales_;  // Each is the magnitude of one body's entries.
};

}  // namespace

void require_no_mechanism(const Mesh& mesh, std::span<const std::uint8_t> fixed,
                          const Constraints* constraints, const char* joining) {
  const Bodies bodies = find_bodies(mesh);
  if (bodies.joints.empty() && constraints == nullptr) {
    return;
  }
  Linkage linkage(mesh, bodies);
  linkage.add_supports(mesh, supports_of(mesh, fixed, constraints));
  for (const RigidBody& body :
       constraints != nullptr ? constraints->rigid_bodies() : std::span<const RigidBody>{}) {
    linkage.release(mesh, body);
  }
  for (const Bodies::Joint& joint : bodies.joints) {
    linkage.add_joint(joint);
  }
  const std::optional<Linkage::Freedom> loose = linkage.freedom();
  if (!loose) {
    return;
  }
  Bounds hinge;
  for (const Bodies::Joint& joint : bodies.joints) {
    if (joint.bodies[0] == loose->body || joint.bodies[1] == loose->body) {
      hinge.include(joint.position);
    }
  }
  const Rounding rounding(mesh);
  if (hinge.size() < 0 || loose->slide) {
    throw InputError(
        concat("-bcs: ",
               bodies.count() == 1 ? "the body" : "the piece at " + rounding.text(bodies.bounds[loose->body]),
               " is free to ", loose->slide ? "move along " + direction_text(*loose->slide) : "turn",
               ". Rollers and obstacles hold only along their normals, and a rigid body only as far as its "
               "motion is given. Hold it against that rigid motion; single points will do."));
  }
  const char* facet = mesh.dimension == 2 ? "edge" : "face";
  throw InputError(concat(
      "-bcs: the piece at ", rounding.text(bodies.bounds[loose->body]), " shares no ", facet,
      " with the rest, but hangs on ",
      hinge.size() == 0 ? "the node " + rounding.text(hinge.lower()) : "nodes at " + rounding.text(hinge),
      ", and is free to turn. Hold it against that rigid motion with a condition of its "
      "own, or join it along a whole ",
      facet, " ", joining, "."));
}

}  // namespace cleave
