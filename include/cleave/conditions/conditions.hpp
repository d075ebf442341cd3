// The problem's supports, loads and initial cracks, bound to a mesh.
//
// Nodal arrays follow the mesh's local numbering, with `dimension` entries a node for vectors.
// The constructor and the functions of t are collective, and throw InputError on every rank.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "cleave/conditions/constraints.hpp"
#include "cleave/conditions/dirichlet.hpp"
#include "cleave/conditions/neumann.hpp"
#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

class Conditions {
 public:
  // The problem and the mesh must outlive this.
  Conditions(const Problem& problem, const Mesh& mesh, const CellLaws& laws);

  // Throws for values that will be faulty at a later step, and for a body that is free to move. What passes
  // on one mesh also passes on its refinements.
  void check_ahead() const;

  // These are 1 where a value is prescribed or belongs to a rigid body, and include the ghosts. The phase
  // field is prescribed by conditions, at 1 on initial cracks, and at 0 in unbreakable regions.
  [[nodiscard]] std::span<const std::uint8_t> fixed_displacement() const {
    return constraints_ ? std::span(fixed_or_rigid_) : displacement_.fixed();
  }
  [[nodiscard]] std::span<const std::uint8_t> fixed_phase_field() const { return phase_field_.fixed(); }

  // Returns all degrees of freedom that may support a piece of the body: the fixed ones, and those of the
  // nodes on rollers and near obstacles.
  [[nodiscard]] std::vector<std::uint8_t> supported_displacement() const;

  // Returns null if there is no rigid body, roller or obstacle.
  [[nodiscard]] const Constraints* constraints() const { return constraints_.get(); }

  // `residual` is the internal force minus the loads, at the owned nodes. This removes the part that the
  // supports take, and leaves the residual on the free degrees of freedom.
  void keep_unbalanced_part(double t, std::span<const double> displacement, std::span<double> residual) const;

  // Sets the entries to 0 that are prescribed along the axes.
  void clear_fixed(std::span<double> residual) const { displacement_.clear(residual); }

  // These set the prescribed entries of the owned nodes, and leave the others as they are.
  void prescribe_displacement(double t, std::span<double> displacement) const;
  void prescribe_phase_field(double t, std::span<double> phase_field) const;

  // Sets `force` to the sum of all loads on the owned nodes, for the whole depth.
  void external_force(double t, std::span<double> force) const;
  [[nodiscard]] bool has_loads() const { return has_loads_; }

  // Returns the owned nodes' share of the traction, pressure and total force of
  // problem.conditions[condition].
  [[nodiscard]] Point applied_force(int condition, double t) const;

  // Returns the sum of Neumann::work_in over all loads and all ranks.
  [[nodiscard]] double work_in(const Advance& advance, double t, std::span<const double> displacement) const;

  // These return the owned nodes that problem.conditions[condition] and problem.cracks[crack] select.
  [[nodiscard]] std::span<const int> nodes_of(int condition) const { return condition_nodes_[condition]; }
  [[nodiscard]] std::span<const int> crack_nodes(int crack) const { return crack_nodes_[crack]; }
  [[nodiscard]] std::vector<int> all_crack_nodes() const;

 private:
  [[nodiscard]] std::vector<std::uint8_t> held_against_rigid_motion() const;
  void bind_values(const Condition& condition, const std::vector<int>& nodes);
  void bind_unbreakable_regions(std::span<const int> cell_regions);
  std::vector<int> bind_cracks(const Selector& selector);  // returns the local nodes that it breaks
  void bind_loads(const Selector& selector, const LoadedBody& body, const Condition& condition,
                  std::span<const int> nodes);
  void bind_constraints(const Constraints::Inputs& inputs);
  void add_loads_on_rigid_bodies(double t, std::span<double> force) const;
  void check_values_ahead() const;

  const Problem& problem_;
  const Mesh& mesh_;
  Rounding rounding_;

  Dirichlet displacement_;
  Dirichlet phase_field_;
  std::unique_ptr<Constraints> constraints_;

  std::vector<std::uint8_t> fixed_or_rigid_;
  bool has_loads_ = false;
  std::vector<Neumann> loads_;              // condition after condition, then the body force
  std::vector<std::size_t> first_load_{0};  // of each condition, and one past the last
  std::vector<std::vector<int>> condition_nodes_;
  std::vector<std::vector<int>> crack_nodes_;
};

}  // namespace cleave
