// The SNES for the phase field at a fixed displacement: one linear solve, or a variational inequality.
#pragma once

#include "cleave/fem/discretisation.hpp"
#include "cleave/solver/field_snes.hpp"

namespace cleave {

// Whether φ needs bounds: to be irreversible, or because w'(0) > 0 would push it below zero.
bool phase_field_is_bounded(const Discretisation& fem, Irreversibility irreversibility);

class PhaseSolver {
 public:
  PhaseSolver(Discretisation& fem, Irreversibility irreversibility, LinearMethod method,
              std::shared_ptr<const Dissection>& dissection);
  PhaseSolver(const PhaseSolver&) = delete;
  PhaseSolver& operator=(const PhaseSolver&) = delete;
  ~PhaseSolver() = default;

  // `start` is the last accepted phase field with this step's prescribed values.
  void begin_step(std::span<const double> start);

  // Moves the values into their bounds.
  void project(std::span<double> phase_field) const;

  // From `phase_field`; if the problem is not linear, until the residual has shrunk by `rtol`.
  // Says why if it fails.
  std::optional<std::string> solve(std::span<const double> phase_field, double rtol);
  [[nodiscard]] Vec solution() const { return solution_; }

  // The projected residual of the discretisation's current fields, scaled by the matrix's diagonal to be a
  // change of φ, in the L² norm.
  double residual_norm();

  FieldSnes& linear() { return linear_; }

 private:
  void compute_residual(Vec residual);

  Discretisation& fem_;

  Irreversibility irreversibility_;
  bool bounded_;
  SnesHandle snes_;
  FieldSnes linear_;
  VecHandle solution_;
  VecHandle residual_;
  VecHandle diagonal_;
  VecHandle lower_;
  VecHandle upper_;
  bool owns_tolerance_;
};

}  // namespace cleave
