// The two fields on this rank's cells, and the integrals that the solvers need of them.
//
// Arguments and results cover the owned nodes. The functions that take a field or give a global number are
// collective.
#pragma once

#include <span>
#include <tuple>
#include <vector>

#include "cleave/fem/assignment.hpp"
#include "cleave/fem/batch.hpp"
#include "cleave/fem/kernel_laws.hpp"
#include "cleave/model/field.hpp"
#include "cleave/petsc/halo.hpp"
#include "cleave/problem/problem.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

class Discretisation {
 public:
  struct Crack {
    double energy;
    double size;
  };

  struct FluidVolume {
    double value;
    std::vector<double> gradient;  // by the displacement
  };

  // The heat that flows into a node is Σ conductance (T of the neighbour - its own T).
  struct Conduction {
    std::vector<double> capacities;                   // lumped
    std::array<std::vector<double>, 2> conductances;  // as LinkValues
  };

  // The mesh, and what the assignment points to, must outlive this.
  Discretisation(const Problem& problem, const Mesh& mesh, const Assignment& assignment);

  [[nodiscard]] const NodeGraph& graph() const { return graph_; }
  [[nodiscard]] const CellLaws& laws() const { return assignment_.laws; }
  [[nodiscard]] double depth() const { return depth_; }  // as typical_depth
  [[nodiscard]] std::span<const std::uint8_t> fixed(Field field) const;

  // The volume around each owned node: the weights of the L² norm.
  [[nodiscard]] std::span<const double> nodal_volumes() const { return volumes_; }

  void set_displacement(std::span<const double> values);
  void set_phase_field(std::span<const double> values);
  void set_temperature(std::span<const double> values);  // does nothing if the problem has none
  void set_crack_pressure(double pressure);

  // Ghosts included.
  [[nodiscard]] std::span<const double> displacement() const { return displacement_; }
  [[nodiscard]] std::span<const double> phase_field() const { return phase_field_; }
  [[nodiscard]] std::span<const double> temperature() const { return temperature_; }
  [[nodiscard]] double crack_pressure() const { return crack_pressure_; }

  // Whether there is a temperature or a fluid. Their forces balance within the body, so they show in no
  // reaction. `self_force` stands in: a tenth of what they would need to hold a mean section of the softest
  // material.
  [[nodiscard]] bool has_temperature() const { return reference_temperature_.has_value(); }
  [[nodiscard]] bool is_self_stressed() const { return has_temperature() || has_fluid_; }
  [[nodiscard]] double self_force() const;

  // Of the fluid; see model/crack_pressure.hpp. `densities` may take each local cell's.
  [[nodiscard]] FluidVolume crack_volume(std::span<double> densities = {}) const;

  [[nodiscard]] Conduction conduction() const;

  // ∫ σ : ε(v). Computed again only if a field has changed.
  std::span<const double> internal_force();

  // ∫ (g' H + G_c w' / c_w ℓ) q + (2 G_c ℓ / c_w) ∇φ · ∇q, where H is the larger of the history and Ψ⁺,
  // or Ψ⁺ alone under bounds.
  std::span<const double> phase_residual();

  // A factor on that Ψ⁺, as if u were larger by its root.
  void set_drive_factor(double factor) { drive_factor_ = factor; }

  // The exact tangent stiffness, with no unknown fixed, times a field.
  [[nodiscard]] std::vector<double> stiffness_times(std::span<const double> field) const;

  // The derivatives of the two forces. A cell is assembled again only if its matrix is off by more than
  // `tolerance` in the energy norm; 0 assembles all. `matrix` must be the same from call to call.
  void update_stiffness(NodalMatrix& matrix, double tolerance);
  void update_phase_matrix(NodalMatrix& matrix, double tolerance);

  // Adds each cell's degraded stiffness (for a scalar, its diffusion) times its volume, over the squared
  // distance of each pair of corners.
  void add_couplings(Field field, const LinkValues& couplings) const;

  // The owned nodes of broken cells that are a fluid under pressure, or nearly so; see model/fluid.hpp.
  [[nodiscard]] std::vector<int> fluid_nodes() const;

  // Makes the next updates assemble every cell.
  void forget_matrices();

  double elastic_energy();
  [[nodiscard]] Crack crack() const;
  [[nodiscard]] CellFields cell_fields() const;

  // Which points are shut, under the hybrid split; with any other these do nothing. A load step starts from
  // those that the last one's displacement shuts, so that nothing has to be stored. A review returns
  // whether so much has changed that u should be solved for again.
  void reset_closure(std::span<const double> displacement);
  bool review_closure(std::span<const double> displacement);

  void commit_history();
  [[nodiscard]] std::vector<double> history() const;  // as State has it
  void set_history(std::span<const double> values);

 private:
  template <class Work>
  void for_each_block(const Work& work) {
    std::apply([&](auto&... block) { (work(block), ...); }, blocks_);
  }
  template <class Work>
  void for_each_block(const Work& work) const {
    std::apply([&](const auto&... block) { (work(block), ...); }, blocks_);
  }

  // These call `work(laws)`. The best are basic if those will do.
  template <class Element, class Work>
  void with_any_laws(const Block<Element>& /*block*/, const Work& work) const {
    if constexpr (Element::dim == 2) {
      if (is_solid_) {
        return work(SolidLaws{lane_laws_.data()});
      }
    }
    work(AnyLaws{lane_laws_.data()});
  }
  template <class Element, class Work>
  void with_best_laws(const Block<Element>& block, const Work& work) const {
    has_basic_laws_ && !is_solid_ && !is_self_stressed() ? work(BasicLaws{laws().typical().data()})
                                                         : with_any_laws(block, work);
  }
  template <class Work>
  void with_phase_laws(const Work& work) const {
    has_basic_laws_ ? work(BasicLaws{laws().typical().data()}) : work(AnyLaws{lane_laws_.data()});
  }

  template <class Laws>
  [[nodiscard]] ElasticFields<Laws> fields_with(Laws laws) const {
    return {laws, displacement_.data(), phase_field_.data(), crack_pressure_};
  }

  // The frame of both matrix updates. `held(block)` is the block's record of what the matrix holds, and
  // `update(block, from_nothing)` adds its cells.
  template <class Held, class Update>
  void update_matrix(NodalMatrix& matrix, double tolerance, const Held& held, const Update& update) {
    bool from_nothing = tolerance == 0;
    for_each_block([&](auto& block) {
      from_nothing = from_nothing || held(block).size() < block.batches.size();
      held(block).resize(tolerance > 0 ? block.batches.size() : 0);
    });
    matrix.open();
    if (from_nothing) {
      matrix.clear();
    }
    for_each_block([&](auto& block) { update(block, from_nothing); });
    matrix.close();
  }

  bool assign(std::span<const double> values, int per_node, std::vector<double>& field);
  void refresh_driving_energy();
  double integrate_cells(CellFields& means) const;  // returns this rank's elastic energy

  const Mesh& mesh_;
  Assignment assignment_;
  NodeGraph graph_;
  Halo halo_;
  std::vector<LaneLaw> lane_laws_;  // of each region, or of each batch if they vary
  bool has_basic_laws_;
  bool is_solid_;  // whether plane cells take SolidLaws
  bool uses_history_;
  double drive_factor_ = 1;
  bool has_closure_ = false;
  bool has_fluid_;
  std::optional<double> reference_temperature_;
  double thickness_;
  double depth_;
  double section_ = 0;  // the volume over the length
  double softest_ = 0;  // Young's modulus
  std::tuple<Block<Triangle>, Block<Quadrilateral>, Block<Tetrahedron>, Block<Hexahedron>, Block<Prism>,
             Block<Pyramid>>
      blocks_;
  std::vector<double> volumes_;

  std::vector<double> displacement_;
  std::vector<double> phase_field_;
  std::vector<double> temperature_;
  double largest_thermal_strain_ = 0;
  double crack_pressure_ = 0;
  std::vector<double> internal_force_;
  std::vector<double> phase_residual_;
  std::vector<double> old_ghosts_;
  bool force_is_current_ = false;
  bool driving_is_current_ = false;
};

}  // namespace cleave
