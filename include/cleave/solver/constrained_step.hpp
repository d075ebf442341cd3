// Makes a Newton step keep the constraints exactly, with a matrix that has the mesh's own pattern.
//
// For rollers and contact, the step is projected on the motions that they leave free. The matrix gets a stiff
// spring along each held normal, so that little is projected away.
//
// The matrix holds the nodes of rigid bodies fixed. To its step is added Y S⁻¹ Yᵀ r, where each column of Y
// is a free motion of a body with the part in balance around it, and S = Yᵀ K Y. Like the matrix, Y may lag.
#pragma once

#include "cleave/conditions/constraints.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/solver/field_snes.hpp"

namespace cleave {

// All functions are collective.
class ConstrainedStep {
 public:
  // The arguments must outlive this.
  ConstrainedStep(Discretisation& fem, const Constraints& constraints, FieldSnes& linear);

  [[nodiscard]] std::span<const NodalConstraint> active() const { return active_; }

  // Returns whether the set of nodes that touch an obstacle has changed.
  bool set_active(std::vector<NodalConstraint> constraints);

  // Call it after each update of the matrix.
  void follow_matrix();

  // The first turns the linear solver's answer for some forces into the motion that they cause. The second
  // does that for a residual, and also shortens the step so that it does not go far into an obstacle.
  void add_free_motion(std::span<const double> forces, std::span<double> motion) const;
  void complete(double t, std::span<const double> residual, std::span<double> step) const;

  // Returns whether a node would let go of an obstacle whose whole force is not well above the residual.
  // `forces` is the internal force minus the loads.
  [[nodiscard]] bool is_release_doubtful(std::span<const double> forces, double residual) const;

  void reset();

 private:
  using Nodal = std::vector<double>;

  void update_springs();
  void renew_modes();
  [[nodiscard]] bool relax_modes();
  void project(std::span<double> field) const;

  Discretisation& fem_;
  const Constraints& constraints_;
  FieldSnes& linear_;
  int dimension_;
  std::vector<NodalConstraint> active_;
  std::vector<Tensor> weak_springs_;  // for each constraint
  std::vector<Tensor> springs_;       // those that the matrix has now
  long matrix_age_ = -1;

  std::vector<Nodal> modes_;  // Y
  Spectrum schur_;
  double least_stiffness_ = 0;
  std::size_t steps_with_modes_ = 0;  // 0 if they are to be renewed
};

}  // namespace cleave
