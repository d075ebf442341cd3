// The problem's supports, loads, initial cracks and regions, bound to a mesh.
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
#include "cleave/conditions/heat.hpp"
#include "cleave/conditions/neumann.hpp"
#include "cleave/fem/assignment.hpp"
#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

class Conditions {
 public:
  // Both must outlive this.
  Conditions(const Problem& problem, const Mesh& mesh);

  // Throws for values that will be faulty at a later step, and for a body that is free to move. What passes
  // on one mesh passes on its refinements.
  void check_ahead() const;

  // For each local cell, its index in materials_of(problem).
  [[nodiscard]] std::span<const int> cell_materials() const { return laws_.regions(); }
  [[nodiscard]] const CellLaws& laws() const { return laws_; }

  // 1 where the value is prescribed, or a rigid body's, ghosts included. The phase field is held by
  // conditions, at 1 on initial cracks, and at 0 in unbreakable regions.
  [[nodiscard]] std::span<const std::uint8_t> fixed_displacement() const {
    return constraints_ ? std::span(fixed_or_rigid_) : displacement_.fixed();
  }
  [[nodiscard]] std::span<const std::uint8_t> fixed_phase_field() const { return phase_field_.fixed(); }

  // The same, and 1 for all components of the nodes on rollers and near obstacles: what may hold a piece.
  [[nodiscard]] std::vector<std::uint8_t> supported_displacement() const;

  // Null if there is no rigid body, roller or obstacle.
  [[nodiscard]] const Constraints* constraints() const { return constraints_.get(); }

  // Null if there is no temperature.
  [[nodiscard]] const HeatConditions* heat() const { return heat_.get(); }
  [[nodiscard]] const std::optional<Fluid>& fluid() const { return problem_.fluid; }

  // Leaves of the internal force less the loads, at the owned nodes, what no support takes.
  void keep_unbalanced_part(double t, std::span<const double> displacement, std::span<double> residual) const;

  void clear_fixed(std::span<double> residual) const { displacement_.clear(residual); }  // along the axes

  [[nodiscard]] Assignment assignment() const {
    return {laws_, fixed_displacement(), fixed_phase_field(),
            heat_ ? heat_->fixed() : std::span<const std::uint8_t>{}};
  }

  // Set the prescribed entries of the owned nodes and leave the rest.
  void prescribe_displacement(double t, std::span<double> displacement) const;
  void prescribe_phase_field(double t, std::span<double> phase_field) const;

  // Sets `force` to all the loads on the owned nodes, depth included.
  void external_force(double t, std::span<double> force) const;
  [[nodiscard]] bool has_loads() const { return has_loads_; }

  // Whether a load or a pressure in the cracks goes on pushing, however far the part gives way.
  [[nodiscard]] bool has_dead_loads() const { return has_loads_ || (fluid() && !fluid()->is_volume); }

  // The owned nodes' share of the traction, pressure and spread force of problem.conditions[condition].
  [[nodiscard]] Point applied_force(int condition, double t) const;

  // Of all loads, as Neumann::work_in, over all ranks.
  [[nodiscard]] double work_in(const Advance& advance, double t, std::span<const double> displacement) const;

  // The owned nodes that problem.conditions[condition] and problem.cracks[crack] select.
  [[nodiscard]] std::span<const int> nodes_of(int condition) const { return condition_nodes_[condition]; }
  [[nodiscard]] std::span<const int> crack_nodes(int crack) const { return crack_nodes_[crack]; }
  [[nodiscard]] std::vector<int> all_crack_nodes() const;

 private:
  [[nodiscard]] std::vector<std::uint8_t> held_against_rigid_motion() const;
  void bind_values(const Condition& condition, const std::vector<int>& nodes);
  void bind_unbreakable_regions();
  std::vector<int> bind_cracks(const Selector& selector);  // returns the local nodes that it breaks
  void bind_loads(const Selector& selector, const LoadedBody& body, const Condition& condition,
                  std::span<const int> nodes);
  void bind_constraints(const Selector& selector, std::span<const std::vector<int>> selected);
  void add_loads_on_rigid_bodies(double t, std::span<double> force) const;
  void check_values_ahead() const;

  const Problem& problem_;
  const Mesh& mesh_;
  Rounding rounding_;
  CellLaws laws_;
  Dirichlet displacement_;
  Dirichlet phase_field_;
  std::unique_ptr<Constraints> constraints_;
  std::unique_ptr<HeatConditions> heat_;
  std::vector<std::uint8_t> fixed_or_rigid_;
  bool has_loads_ = false;
  std::vector<Neumann> loads_;              // condition after condition, then the body force
  std::vector<std::size_t> first_load_{0};  // of each condition, and one past the last
  std::vector<std::vector<int>> condition_nodes_;
  std::vector<std::vector<int>> crack_nodes_;
};

}  // namespace cleave
