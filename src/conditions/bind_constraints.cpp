// From the conditions' selections to the nodes of rigid bodies, rollers and contact.
#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/conditions/constraints.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Of the facets, or else of the nodes' box. Neither moves as the mesh is refined.
Point centroid_of(const Mesh& mesh, std::span<const Facet> facets, std::span<const int> nodes) {
  Point moment{};
  double area = 0;
  for (const Facet& facet : facets) {
    const double own = facet.nodes[0] < mesh.owned_nodes ? norm(area_of(mesh, facet)) : 0;
    add_scaled(moment, own, centre_of(mesh, facet));
    area += own;
  }
  Bounds box;
  for (const int node : nodes) {
    box.include(mesh.coordinates[node]);
  }
  box.merge_over(mesh.comm);
  global_sum(mesh.comm, moment);
  area = global_sum(mesh.comm, area);
  for (int i = 0; i < 3; ++i) {
    moment[i] = area > 0 ? moment[i] / area : (box.lower()[i] + box.upper()[i]) / 2;
  }
  return moment;
}

std::vector<double> nodal_stiffnesses(const Problem& problem, const Mesh& mesh, const CellLaws& laws) {
  std::vector<double> stiffnesses(mesh.coordinates.size());
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    const double own =
        tensile_modulus(laws.of(index).material) *
        (mesh.dimension == 2 ? depth_at(problem, centre_of(mesh, cell)) : cell_size(mesh, cell));
    for (const int node : cell.corners()) {
      stiffnesses[node] = std::max(stiffnesses[node], own);
    }
  }
  return stiffnesses;
}

NodalConstraint along_axes(int node, double stiffness, const Dirichlet& axes, int dimension) {
  NodalConstraint constraint(node, stiffness);
  for (int i = 0; i < dimension; ++i) {
    if (axes.fixed()[node * dimension + i] != 0) {
      constraint.add(unit_vector(i), NodalConstraint::by_axis);
    }
  }
  return constraint;
}

}  // namespace

bool Constraints::are_in(const Problem& problem) {
  return std::ranges::any_of(problem.conditions, [](const Condition& condition) {
    return condition.rigid || condition.normal_displacement || condition.obstacle;
  });
}

Constraints::Constraints(const Problem& problem, const Mesh& mesh, const Inputs& inputs)
    : problem_(problem), mesh_(mesh), axes_(inputs.axes), rounding_(mesh) {
  bind_rollers(inputs);
  bind_obstacles(inputs);
  make_permanent(inputs);
  bind_rigid_bodies(inputs);
}

void Constraints::bind_rollers(const Inputs& inputs) {
  RollerFaces faces(mesh_);
  for (int index = 0; index < std::ssize(problem_.conditions); ++index) {
    const Condition& condition = problem_.conditions[index];
    if (const auto& value = condition.normal_displacement) {
      faces.add(index, inputs.selector.boundary_facets(condition.selection, inputs.selected[index], *value,
                                                       "a roller"));
    }
  }
  rollers_ = faces.rollers();
}

void Constraints::bind_obstacles(const Inputs& inputs) {
  for (int index = 0; index < std::ssize(problem_.conditions); ++index) {
    const std::optional<Expression>& obstacle = problem_.conditions[index].obstacle;
    if (!obstacle) {
      continue;
    }
    obstacles_.push_back(index);
    agree(mesh_.comm, [&] {
      for (const int node : owned_among(mesh_, inputs.selected[index])) {
        const Point& position = mesh_.coordinates[node];
        const Nearness near = nearness_to(*obstacle, position, 0, mesh_.dimension, rounding_.mesh_size())
                                  .value_or(Nearness{rounding_.mesh_size(), {}});
        if (near.gap < -0.02 * rounding_.mesh_size()) {
          throw InputError(concat(
              obstacle->origin(), ": at t = 0 the node ", rounding_.text(position), " lies ", -near.gap,
              " deep in the obstacle. The formula must be negative inside the obstacle, and positive "
              "where the part is."));
        }
        candidates_.push_back({node, index, 0, near});
      }
    });
  }
  std::ranges::stable_sort(candidates_, {}, &Candidate::node);
}

void Constraints::make_permanent(const Inputs& inputs) {
  const std::vector<double> stiffnesses = nodal_stiffnesses(problem_, mesh_, inputs.laws);
  std::map<int, NodalConstraint> constraints;
  const auto constraint_of = [&](int node) -> NodalConstraint& {
    return constraints.try_emplace(node, along_axes(node, stiffnesses[node], axes_, mesh_.dimension))
        .first->second;
  };
  for (const auto& [node, rollers] : rollers_) {
    for (const Roller& roller : rollers) {
      constraint_of(node).add(roller.normal, roller.condition);
    }
  }
  for (Candidate& candidate : candidates_) {
    candidate.stiffness = constraint_of(candidate.node).stiffness();
  }
  for (const auto& [node, constraint] : constraints) {
    permanent_.push_back(constraint);
  }
}

std::string Constraints::origin_of(int node, const NodalConstraint::Direction& direction) const {
  if (direction.condition == NodalConstraint::by_axis) {
    return axes_.origin_of(
        node, static_cast<int>(std::ranges::max_element(direction.normal) - direction.normal.begin()));
  }
  const std::optional<Expression>& value = problem_.conditions[direction.condition].normal_displacement;
  return value ? value->origin() : "";
}

void Constraints::bind_rigid_bodies(const Inputs& inputs) {
  std::map<int, std::string> claims;
  for (const Candidate& candidate : candidates_) {
    claims[candidate.node] = problem_.conditions[candidate.condition].selection.option + "_obstacle";
  }
  for (std::size_t index = 0; index < problem_.conditions.size(); ++index) {
    const Condition& condition = problem_.conditions[index];
    if (!condition.rigid) {
      continue;
    }
    const std::string& origin = *condition.rigid;
    const std::vector<int> nodes = owned_among(mesh_, inputs.selected[index]);
    std::vector<RigidBody::Restraint> restraints;
    agree(mesh_.comm, [&] {
      for (const int node : nodes) {
        if (const auto [claim, is_new] = claims.try_emplace(node, origin); !is_new) {
          throw InputError(concat(origin, ": the node ", rounding_.text(mesh_.coordinates[node]),
                                  " also belongs to ", claim->second,
                                  ". Leave it out of one with its _where option."));
        }
        const auto rolled = std::ranges::lower_bound(permanent_, node, {}, &NodalConstraint::node);
        const bool is_rolled = rolled != permanent_.end() && rolled->node() == node;
        const NodalConstraint constraint =
            is_rolled ? rigid_rollers_.emplace_back(*rolled) : along_axes(node, 0, axes_, mesh_.dimension);
        for (const NodalConstraint::Direction& direction : constraint.directions()) {
          restraints.push_back({node, direction.normal, origin_of(node, direction)});
        }
        if (is_rolled) {
          permanent_.erase(rolled);
        }
      }
    });
    Point centre =
        centroid_of(mesh_, inputs.selector.facets_among(condition.selection, inputs.selected[index]), nodes);
    if (condition.about) {
      std::copy_n(condition.about->position.begin(), mesh_.dimension, centre.begin());
    }
    rigid_bodies_.emplace_back(mesh_, condition, nodes, rounding_(centre), std::move(restraints));
  }
}

}  // namespace cleave
