// The problem's supports, loads, initial cracks and regions, bound to a mesh.
//
// Nodal arrays follow the mesh's local numbering, with `dimension` entries a node for vectors.
// The constructor and the functions of t are collective, and throw InputError on every rank.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cleave/conditions/dirichlet.hpp"
#include "cleave/conditions/neumann.hpp"
#include "cleave/fem/assignment.hpp"
#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

class Selector;

class Conditions {
 public:
  // Both must outlive this.
  Conditions(const Problem& problem, const Mesh& mesh);

  // Throws for values that will be faulty at a later step, and for a body that is free to move. What passes
  // on one mesh passes on its refinements.
  void check_ahead() const;

  // For each local cell, its index in materials_of(problem).
  [[nodiscard]] std::span<const int> cell_materials() const { return cell_materials_; }

  // 1 where the value is prescribed, ghosts included. The phase field is held by conditions, at 1 on
  // initial cracks, and at 0 in unbreakable regions.
  [[nodiscard]] std::span<const std::uint8_t> fixed_displacement() const { return displacement_.fixed(); }
  [[nodiscard]] std::span<const std::uint8_t> fixed_phase_field() const { return phase_field_.fixed(); }

  [[nodiscard]] Assignment assignment() const {
    return {cell_materials(), fixed_displacement(), fixed_phase_field()};
  }

  // Set the prescribed entries of the owned nodes and leave the rest.
  void prescribe_displacement(double t, std::span<double> displacement) const;
  void prescribe_phase_field(double t, std::span<double> phase_field) const;

  // Sets `force` to the tractions, pressures and body forces on the owned nodes, thickness included.
  void external_force(double t, std::span<double> force) const;
  [[nodiscard]] bool has_loads() const { return !loads_.empty(); }

  // The owned nodes' share of the traction and pressure of problem.conditions[condition].
  [[nodiscard]] Point applied_force(int condition, double t) const;

  // The owned nodes that problem.conditions[condition] and problem.cracks[crack] select.
  [[nodiscard]] std::span<const int> nodes_of(int condition) const { return condition_nodes_[condition]; }
  [[nodiscard]] std::span<const int> crack_nodes(int crack) const { return crack_nodes_[crack]; }
  [[nodiscard]] std::vector<int> all_crack_nodes() const;

 private:
  void bind_regions(const Selector& selector);
  void bind_values(const Condition& condition, const std::vector<int>& nodes);
  void bind_unbreakable_regions();
  std::vector<int> bind_cracks(const Selector& selector);  // returns the local nodes that it breaks
  void bind_loads(const Selector& selector, const LoadedBody& body, const Condition& condition,
                  std::span<const int> nodes);
  void check_values_ahead() const;

  const Problem& problem_;
  const Mesh& mesh_;
  Rounding rounding_;
  std::vector<int> cell_materials_;
  Dirichlet displacement_;
  Dirichlet phase_field_;
  std::vector<Neumann> loads_;              // condition after condition, then the body force
  std::vector<std::size_t> first_load_{0};  // of each condition, and one past the last
  std::vector<std::vector<int>> condition_nodes_;
  std::vector<std::vector<int>> crack_nodes_;
};

}  // namespace cleave
