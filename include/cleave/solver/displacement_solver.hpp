// The SNES for the displacement at a fixed phase field: Newton's method with a line search on the energy.
#pragma once

#include <vector>

#include "cleave/acceleration/stopping.hpp"
#include "cleave/conditions/conditions.hpp"
#include "cleave/fem/discretisation.hpp"
#include "cleave/solver/field_snes.hpp"

namespace cleave {

class DisplacementSolver {
 public:
  DisplacementSolver(Discretisation& fem, const Conditions& conditions, LinearMethod method,
                     std::shared_ptr<const Dissection>& dissection);
  DisplacementSolver(const DisplacementSolver&) = delete;
  DisplacementSolver& operator=(const DisplacementSolver&) = delete;
  ~DisplacementSolver() = default;

  void set_time(double t) { conditions_.external_force(t, external_force_); }
  [[nodiscard]] std::span<const double> external_force() const { return external_force_; }

  // Of the discretisation's current fields, over the free unknowns.
  double residual_norm();
  Balance balance();  // once a solve has made the matrix

  // Takes at least one step from `displacement`, until the residual is below `atol` or has shrunk by `rtol`.
  // Says why if it fails.
  std::optional<std::string> solve(std::span<const double> displacement, double atol, double rtol);
  [[nodiscard]] Vec solution() const { return solution_; }

  FieldSnes& linear() { return linear_; }

 private:
  void compute_residual(Vec residual);

  Discretisation& fem_;
  const Conditions& conditions_;
  std::vector<double> external_force_;

  SnesHandle snes_;
  FieldSnes linear_;
  VecHandle solution_;
  VecHandle residual_;
  bool owns_tolerances_;
};

}  // namespace cleave
