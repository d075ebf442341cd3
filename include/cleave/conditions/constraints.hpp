// What holds the displacement beyond values along the axes: rigid bodies, rollers and contact.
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

  // Of the nodes on rollers or near obstacles, with no contact.
  [[nodiscard]] std::span<const NodalConstraint> permanent() const { return holds_; }

  // Call it once the values along the axes are set.
  void prescribe(double t, std::span<double> displacement) const;

  // The lasting holds, and contact where the obstacle's push exceeds stiffness × gap. `residual` is the
  // internal force less the loads.
  [[nodiscard]] std::vector<NodalConstraint> holds(double t, std::span<const double> displacement,
                                                   std::span<const double> residual) const;

  // Takes out of a field what these holds and the ties do not let move. Entries held along the axes are not
  // its concern.
  void keep_free_part(std::span<const NodalConstraint> holds, std::span<double> field) const;

  // Leaves of a residual what is out of balance. For contact that is min(push, stiffness × gap).
  void keep_unbalanced_part(double t, std::span<const double> displacement, std::span<double> residual) const;

  // How much of a change, which is to be subtracted, takes no node far into an obstacle or through it.
  [[nodiscard]] double safe_share(double t, std::span<const double> displacement,
                                  std::span<const double> change) const;

 private:
  void bind_rollers(const Inputs& inputs);
  void bind_obstacles(const Inputs& inputs);
  void bind_rigid_bodies(const Inputs& inputs);
  void make_holds(const Inputs& inputs);
  void prescribe_rollers(const NodalConstraint& hold, double t, std::span<double> displacement) const;
  [[nodiscard]] std::string origin_of(int node, const NodalConstraint::Direction& direction) const;

  const Problem& problem_;
  const Mesh& mesh_;
  const Dirichlet& axes_;
  Rounding rounding_;
  std::vector<int> obstacles_;
  std::map<int, std::vector<Roller>> rollers_;
  std::vector<Candidate> candidates_;
  std::vector<NodalConstraint> holds_;          // by node
  std::vector<NodalConstraint> rigid_rollers_;  // those that a tie has taken over
  std::vector<RigidBody> rigid_bodies_;
};

}  // namespace cleave
