// The matrix, KSP and PC under one field's SNES. This decides how exactly they solve, and when the
// preconditioner is renewed.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "cleave/fem/discretisation.hpp"
#include "cleave/linear/band_solver.hpp"
#include "cleave/linear/cholesky.hpp"
#include "cleave/linear/multigrid/multigrid.hpp"
#include "cleave/linear/preconditioner.hpp"

namespace cleave {

// Calls SNESSetFromOptions. Throws InputError, naming the prefix, if PETSc refuses an option.
void read_options(SNES snes, const std::string& prefix);

class FieldSnes {
 public:
  // Sets the defaults on `snes`, whose options have `prefix`, and then reads the user's options into it.
  // `dissection` is made by the first solver that needs it.
  FieldSnes(SNES snes, const std::string& prefix, const Discretisation& fem, const Equation& equation,
            LinearMethod method, std::shared_ptr<const Dissection>& dissection);

  [[nodiscard]] NodalMatrix& matrix() { return matrix_; }

  // Returns the owned unknowns whose values are prescribed.
  [[nodiscard]] std::span<const int> fixed() const { return fixed_; }

  // Sets the relative error that a Newton step may have, from a matrix that lags or a Krylov method that
  // stops early.
  void set_accuracy(double accuracy);
  [[nodiscard]] double matrix_tolerance() const { return matrix_lags_ ? accuracy_ : 0; }

  // Call this whenever the SNES asks for its Jacobian.
  void review_preconditioner();

  // Makes the next solve start with a new preconditioner.
  void discard_preconditioner();

  // `finish(rhs, step)` will be called after each of the SNES's linear solves.
  using FinishStep = std::function<void(std::span<const double>, std::span<double>)>;
  void finish_steps_with(FinishStep finish) { finish_ = std::move(finish); }

  // Solves with the present matrix, apart from the SNES. Returns zeros if the solve fails.
  [[nodiscard]] std::vector<double> solve_linear(std::span<const double> rhs);

  [[nodiscard]] std::string description() const;

  // Runs the SNES from `start`, and says why if it fails. Running out of Newton steps is no failure, since
  // the staggered iteration judges both residuals itself.
  [[nodiscard]] std::optional<std::string> solve(std::span<const double> start, Vec solution);

 private:
  [[nodiscard]] std::string krylov_type() const;
  void finish_step(Vec rhs, Vec step) const;
  [[nodiscard]] std::optional<std::string> failure() const;

  SNES snes_;
  KSP ksp_ = nullptr;
  PC pc_ = nullptr;
  std::string prefix_;  // with its dash
  std::string type_;    // of the preconditioner
  NodalMatrix matrix_;
  std::vector<int> fixed_;
  std::unique_ptr<Cholesky> factor_;
  std::unique_ptr<multigrid::Multigrid> multigrid_;
  std::unique_ptr<MultigridWithBand> with_band_;
  FinishStep finish_;
  double accuracy_ = 0;
  bool matrix_lags_ = false;
  bool owns_krylov_tolerance_ = false;

  bool keeps_preconditioner_ = false;
  int solves_with_preconditioner_ = 0;
  PetscInt fewest_iterations_ = 0;
  PetscInt wasted_iterations_ = 0;
};

}  // namespace cleave
