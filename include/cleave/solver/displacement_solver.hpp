// The SNES for the displacement at a fixed phase field: Newton's method with a line search on the energy.
#pragma once

#include <vector>

#include "cleave/acceleration/stopping.hpp"
#include "cleave/coupling/coupled_field.hpp"
#include "cleave/solver/constrained_step.hpp"
#include "cleave/solver/field_snes.hpp"

namespace cleave {

class DisplacementSolver {
 public:
  // The arguments must outlive this. `multiplier` is null unless a coupling has one.
  DisplacementSolver(Discretisation& fem, const Conditions& conditions, Multiplier* multiplier,
                     LinearMethod method, std::shared_ptr<const Dissection>& dissection);
  DisplacementSolver(const DisplacementSolver&) = delete;
  DisplacementSolver& operator=(const DisplacementSolver&) = delete;
  ~DisplacementSolver() = default;

  void set_time(double t);
  [[nodiscard]] std::span<const double> external_force() const { return external_force_; }

  // These measure the residual of the discretisation's current fields, on the free degrees of freedom.
  double residual_norm();
  Balance balance();  // needs the matrix of an earlier solve

  // Takes at least one step from `displacement`, until the residual is below `atol` or has shrunk by `rtol`.
  // It also finds any multiplier. Returns the reason if it fails.
  std::optional<std::string> solve(std::span<const double> displacement, double atol, double rtol);
  [[nodiscard]] Vec solution() const { return solution_; }

  // Forgets what earlier solves have left.
  void reset();

  FieldSnes& linear() { return linear_; }

 private:
  void subtract_loads(std::span<double> residual);
  void keep_free_part(std::span<double> forces) const;
  void compute_residual(Vec residual);    // with the contact as Newton's method holds it
  void compute_unbalanced(Vec residual);  // with the contact that these fields ask for
  void set_tolerances(double atol, double rtol);
  bool is_release_doubtful();
  bool seek_contact(std::span<double> displacement);
  std::optional<std::string> solve_with_contact(std::span<const double> displacement, double atol,
                                                double rtol);
  std::optional<std::string> take_steps(std::span<const double> displacement, double atol, double rtol);
  SnesHandle with_line_search(SnesHandle snes);
  void border_step(SNESLineSearch search);

  Discretisation& fem_;
  const Conditions& conditions_;
  Multiplier* multiplier_;
  double t_ = 0;
  bool is_bordered_ = false;  // whether the latest Newton step found the multiplier
  std::vector<double> external_force_;

  SnesHandle snes_;
  FieldSnes linear_;
  std::unique_ptr<ConstrainedStep> constrained_;
  VecHandle solution_;
  VecHandle residual_;
  bool owns_tolerances_;
};

}  // namespace cleave
