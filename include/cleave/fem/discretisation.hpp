// The displacement and the phase field on this rank's cells, and the integrals that the solvers need of them.
//
// Arguments and results cover the owned nodes, unless a comment says otherwise. The functions that take a
// field or return a global number are collective.
#pragma once

#include <span>
#include <vector>

#include "cleave/fem/assignment.hpp"
#include "cleave/fem/blocks.hpp"
#include "cleave/fem/eigenstrain.hpp"
#include "cleave/fem/equation.hpp"
#include "cleave/fem/point_state.hpp"
#include "cleave/petsc/halo.hpp"

namespace cleave {

// A part of the internal force that acts on a few of the owned unknowns.
struct SparseForces {
  double factor = 0;
  std::vector<std::pair<int, double>> entries;  // each unknown, and its force at a factor of 1
};

class Discretisation {
 public:
  struct Crack {
    double energy;
    double size;
  };

  // The mesh, and what the assignment points to, must outlive this.
  Discretisation(const Problem& problem, const Mesh& mesh, const Assignment& assignment);
  Discretisation(const Discretisation&) = delete;
  Discretisation& operator=(const Discretisation&) = delete;
  ~Discretisation() = default;

  [[nodiscard]] const Mesh& mesh() const { return mesh_; }
  [[nodiscard]] const NodeGraph& graph() const { return graph_; }
  [[nodiscard]] const Halo& halo() const { return halo_; }
  [[nodiscard]] const Blocks& blocks() const { return blocks_; }
  [[nodiscard]] const CellLaws& laws() const { return assignment_.laws; }
  [[nodiscard]] double depth() const { return depth_; }  // see typical_depth
  [[nodiscard]] Equation displacement_equation() const;
  [[nodiscard]] Equation phase_equation() const;

  // Returns the volume around each owned node. These are the weights of the L² norm.
  [[nodiscard]] std::span<const double> nodal_volumes() const { return volumes_; }

  void set_displacement(std::span<const double> values);
  void set_phase_field(std::span<const double> values);

  // These include the ghosts.
  [[nodiscard]] std::span<const double> displacement() const { return displacement_; }
  [[nodiscard]] std::span<const double> phase_field() const { return phase_field_; }

  // These leave the ghosts out.
  [[nodiscard]] std::span<const double> owned_displacement() const {
    return displacement().first(mesh_.dimension * mesh_.owned_nodes);
  }
  [[nodiscard]] std::span<const double> owned_phase_field() const {
    return phase_field().first(mesh_.owned_nodes);
  }

  // A coupling acts on the material through these three. What it passes must outlive this. Call
  // `set_eigenstrain` again whenever the values have changed, and `forget_response` whenever a term has.
  void set_eigenstrain(const Eigenstrain& eigenstrain);
  void add_term(const ResponseTerm& term) { terms_.push_back({&term}); }
  void add_nodal_term(const SparseForces& forces) { nodal_terms_.push_back(&forces); }
  void forget_response() { force_is_current_ = driving_is_current_ = false; }

  // Returns the sum of all eigenstrains, or null if no coupling has set one.
  [[nodiscard]] const Eigenstrain* eigenstrain() const {
    return eigenstrain_.is_empty() ? nullptr : &eigenstrain_;
  }

  // Calls `kernel(block, fields)` for each block, with the ElasticFields that serve any law. A kernel that
  // changes the stress of a block must be followed by `forget_forces`.
  template <class Kernel>
  void run_kernel(const Kernel& kernel) const {
    blocks_.for_each([&](const auto& block) {
      blocks_.with_any_laws(block, [&](auto laws) { kernel(block, fields_with(laws)); });
    });
  }
  template <class Kernel>
  void run_kernel(const Kernel& kernel) {
    blocks_.for_each([&](auto& block) {
      blocks_.with_any_laws(block, [&](auto laws) { kernel(block, fields_with(laws)); });
    });
  }
  void forget_forces() { force_is_current_ = false; }

  // Returns ∫ σ : ε(v). It is computed again only if a field has changed.
  std::span<const double> internal_force();

  // Returns ∫ (g' H + G_c w' / c_w ℓ) q + (2 G_c ℓ / c_w) ∇φ · ∇q, where H is the larger of the history and
  // Ψ⁺, or Ψ⁺ alone under bounds.
  std::span<const double> phase_residual();

  // Sets a factor on that Ψ⁺, as if u were larger by its square root.
  void set_drive_factor(double factor) { drive_factor_ = factor; }

  // Returns the product of the exact tangent stiffness, with no unknown fixed, and a field.
  [[nodiscard]] std::vector<double> stiffness_times(std::span<const double> field) const;

  // These update the derivatives of the two residuals. A cell is assembled again only if its matrix is off by
  // more than `tolerance` in the energy norm, and 0 assembles all cells. `matrix` must be the same from call
  // to call.
  void update_stiffness(NodalMatrix& matrix, double tolerance);
  void update_phase_matrix(NodalMatrix& matrix, double tolerance);

  // Makes the next updates assemble every cell.
  void forget_matrices();

  // Adds to each link the equation's modulus times the volume of each cell that has the link, over its
  // squared length.
  void add_link_weights(const Equation& equation, const LinkValues& weights) const;

  // Returns the owned nodes of broken cells that are closed and carry only pressure; see
  // model/hydrostatic.hpp.
  [[nodiscard]] std::vector<int> hydrostatic_nodes() const;

  double elastic_energy();
  [[nodiscard]] Crack crack() const;
  [[nodiscard]] CellFields cell_fields() const;

  // The state of the law changes only through `commit_state`, at the end of a load step, and `load_state`.
  [[nodiscard]] const PointState& point_state() const { return point_state_; }
  void commit_state();
  void load_state(const FieldSet& fields);

 private:
  template <class Laws>
  [[nodiscard]] ElasticFields<Laws> fields_with(Laws laws) const {
    return {laws, displacement_.data(), phase_field_.data(), terms_};
  }

  // Both updates of a matrix follow this pattern. `held(block)` returns the block's record of what the matrix
  // holds, and `update(block, from_nothing)` adds its cells.
  template <class Held, class Update>
  void update_matrix(NodalMatrix& matrix, double tolerance, const Held& held, const Update& update) {
    bool from_nothing = tolerance == 0;
    blocks_.for_each([&](auto& block) {
      from_nothing = from_nothing || held(block).size() < block.batches.size();
      held(block).resize(tolerance > 0 ? block.batches.size() : 0);
    });
    matrix.open();
    if (from_nothing) {
      matrix.clear();
    }
    blocks_.for_each([&](auto& block) { update(block, from_nothing); });
    matrix.close();
  }

  bool assign(std::span<const double> values, int per_node, std::vector<double>& field);
  void refresh_driving_energy();
  [[nodiscard]] bool is_energy_half_the_work() const;
  double integrate_cells(CellFields& means) const;  // returns this rank's elastic energy

  const Mesh& mesh_;
  Assignment assignment_;
  NodeGraph graph_;
  Halo halo_;
  Blocks blocks_;
  PointState point_state_;
  std::vector<PlacedTerm> terms_;  // those of the law, and then those of the couplings
  EigenstrainSum eigenstrain_;
  std::vector<const SparseForces*> nodal_terms_;
  bool has_couplings_;
  bool uses_history_;
  double drive_factor_ = 1;
  double thickness_;
  double depth_;
  std::vector<double> volumes_;

  std::vector<double> displacement_;
  std::vector<double> phase_field_;
  std::vector<double> internal_force_;
  std::vector<double> phase_residual_;
  std::vector<double> old_ghosts_;
  bool force_is_current_ = false;
  bool driving_is_current_ = false;
};

}  // namespace cleave
