// The constraints on the displacement that are not simply values along the axes: rigid bodies, rollers and
// contact.
//
// Fields hold the owned nodes. Functions are collective, and throw InputError on every rank. Nothing is
// remembered from call to call: whether a node touches an obstacle follows from its gap and its force.
#pragma once

#include <map>

#include "cleave/conditions/dirichlet.hpp"
#include "cleave/conditions/nodal_constraint.hpp"
#include "cleave/conditions/obstacle.hpp"
#include "cleave/conditions/rigid_body.hpp"
#include "cleave/conditions/rollers.hpp"
#include "cleave/conditions/selector.hpp"
#include "cleave/fem/cell_laws.hpp"

namespace cleave {

class Constraints {
 public:
  struct Inputs {
    const Selector& selector;
    const Dirichlet& axes;
    std::span<const std::vector<int>> selected;  // each condition's local nodes
    const CellLaws& laws;
  };

  // A node that an obstacle may touch.
  struct Candidate {
    int node;
    int condition;
    double stiffness;
    Nearness at_first;  // before the part or the obstacle has moved
  };

  // The problem and the mesh must outlive this.
  Constraints(const Problem& problem, const Mesh& mesh, const Inputs& inputs);

  [[nodiscard]] static bool are_in(const Problem& problem);
  [[nodiscard]] bool has_contact() const { return !obstacles_.empty(); }
  [[nodiscard]] std::span<const int> obstacles() const { return obstacles_; }  // their conditions
  [[nodiscard]] std::span<const RigidBody> rigid_bodies() const { return rigid_bodies_; }
  [[nodiscard]] const RigidBody& rigid_body_of(const Condition& condition) const;
  [[nodiscard]] std::span<const Candidate> candidates() const { return candidates_; }

  // Returns a constraint for each node on a roller or near an obstacle, without any contact.
  [[nodiscard]] std::span<const NodalConstraint> permanent() const { return permanent_; }

  // Sets the displacements that rollers and rigid bodies prescribe. Call it after the values along the axes
  // have been set.
  void prescribe(double t, std::span<double> displacement) const;

  // Returns the permanent constraints, with contact added where the obstacle's push exceeds stiffness × gap.
  // `residual` is the internal force minus the loads.
  [[nodiscard]] std::vector<NodalConstraint> active(double t, std::span<const double> displacement,
                                                    std::span<const double> residual) const;

  // Removes from a field the motion that these constraints and the rigid bodies forbid. It ignores the
  // entries that are prescribed along the axes.
  void keep_free_part(std::span<const NodalConstraint> constraints, std::span<double> field) const;

  // Reduces a residual to the part that is out of balance. At a contact, that part is min(push, stiffness ×
  // gap).
  void keep_unbalanced_part(double t, std::span<const double> displacement, std::span<double> residual) const;

  // Returns the largest share of a change that takes no node far into an obstacle or through it. The change
  // will be subtracted from the displacement.
  [[nodiscard]] double safe_share(double t, std::span<const double> displacement,
                                  std::span<const double> change) const;

 private:
  void bind_rollers(const Inputs& inputs);
  void bind_obstacles(const Inputs& inputs);
  void bind_rigid_bodies(const Inputs& inputs);
  void make_permanent(const Inputs& inputs);
  void prescribe_rollers(const NodalConstraint& constraint, double t, std::span<double> displacement) const;
  [[nodiscard]] std::string origin_of(int node, const NodalConstraint::Direction& direction) const;

  const Problem& problem_;
  const Mesh& mesh_;
  const Dirichlet& axes_;
  Rounding rounding_;
  std::vector<int> obstacles_;
  std::map<int, std::vector<Roller>> rollers_;
  std::vector<Candidate> candidates_;
  std::vector<NodalConstraint> permanent_;      // by node
  std::vector<NodalConstraint> rigid_rollers_;  // those on the nodes of rigid bodies
  std::vector<RigidBody> rigid_bodies_;
};

}  // namespace cleave
