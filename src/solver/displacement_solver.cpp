#include "cleave/solver/displacement_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cleave/model/damage_levels.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/options.hpp"
#include "cleave/petsc/versions.hpp"

namespace cleave {
namespace {

// The energy is convex, so along the Newton step its slope rises through zero. The step is cut back until
// little of that rise lies beyond the minimum. Slopes, unlike energies, stay accurate for the smallest steps.
void search_line(SNESLineSearch search) {
  SNES snes = nullptr;
  Vec x = nullptr;
  Vec residual = nullptr;
  Vec step = nullptr;
  check(SNESLineSearchGetSNES(search, &snes));
  check(SNESLineSearchGetVecs(search, &x, &residual, &step, nullptr, nullptr));
  double descent = 0;
  check(VecDot(residual, step, &descent));

  double low = 0;
  double high = 1;
  double low_descent = descent;
  double high_descent = 0;
  double length = 1;
  double taken = 0;
  for (int trial = 0; trial < 12; ++trial) {
    check(VecAXPY(x, taken - length, step));
    taken = length;
    check(SNESComputeFunction(snes, x, residual));
    double left = 0;
    check(VecDot(residual, step, &left));
    if (!(descent > 0 && (left < -0.5 * descent || (trial > 0 && left > 0.5 * descent)))) {
      break;
    }
    (left < 0 ? high : low) = length;
    (left < 0 ? high_descent : low_descent) = left;
    length = low + (high - low) * std::clamp(low_descent / (low_descent - high_descent), 0.2, 0.8);
  }
  check(SNESLineSearchSetLambda(search, taken));
  check(SNESLineSearchComputeNorms(search));
  check(SNESLineSearchSetReason(search, SNES_LINESEARCH_SUCCEEDED));
}

SnesHandle create_newton(MPI_Comm comm) {
  SnesHandle snes;
  check(SNESCreate(comm, snes.out()));
  check(SNESSetType(snes, SNESNEWTONLS));
  check(SNESSetTolerances(snes, 0, 1e-8, 0, 50, unlimited));
  check(SNESSetDivergenceTolerance(snes, unlimited));
  // Otherwise the inner tolerance would stall the outer residual.
  check(SNESSetForceIteration(snes, PETSC_TRUE));
  return snes;
}

}  // namespace

SnesHandle DisplacementSolver::with_line_search(SnesHandle snes) {
  SNESLineSearch search = nullptr;
  check(SNESGetLineSearch(snes, &search));
  check(SNESLineSearchSetType(search, SNESLINESEARCHSHELL));
  const auto apply = [](SNESLineSearch shell, void* context) {
    return callback([&] {
      if (auto& self = *static_cast<DisplacementSolver*>(context); self.multiplier_ != nullptr) {
        self.border_step(shell);
      }
      search_line(shell);
    });
  };
#if PETSC_VERSION_GE(3, 21, 0)
  check(SNESLineSearchShellSetApply(search, apply, this));
#else
  check(SNESLineSearchShellSetUserFunc(search, apply, this));
#endif
  return snes;
}

DisplacementSolver::DisplacementSolver(Discretisation& fem, const Conditions& conditions,
                                       Multiplier* multiplier, LinearMethod method,
                                       std::shared_ptr<const Dissection>& dissection)
    : fem_(fem),
      conditions_(conditions),
      multiplier_(multiplier),
      external_force_(fem.graph().mesh().dimension * fem.graph().size()),
      snes_(with_line_search(create_newton(fem.graph().mesh().comm))),
      linear_(snes_, "u_", fem, fem.displacement_equation(), method, dissection),
      owns_tolerances_(!option_given("-u_snes_atol") && !option_given("-u_snes_rtol")) {
  Mat matrix = linear_.matrix().mat();
  check(MatCreateVecs(matrix, solution_.out(), residual_.out()));
  const auto function = [](SNES /*snes*/, Vec x, Vec residual, void* context) {
    return callback([&] {
      auto& self = *static_cast<DisplacementSolver*>(context);
      self.fem_.set_displacement(VecReader(x));
      self.compute_residual(residual);
    });
  };
  const auto jacobian = [](SNES /*snes*/, Vec x, Mat /*operator*/, Mat /*matrix*/, void* context) {
    return callback([&] {
      auto& self = *static_cast<DisplacementSolver*>(context);
      self.fem_.set_displacement(VecReader(x));
      self.fem_.update_stiffness(self.linear_.matrix(), self.linear_.matrix_tolerance());
      self.linear_.review_preconditioner();
      if (self.constrained_) {
        self.constrained_->follow_matrix();
      }
    });
  };
  check(SNESSetFunction(snes_, residual_, function, this));
  check(SNESSetJacobian(snes_, matrix, matrix, jacobian, this));
  if (const Constraints* constraints = conditions.constraints()) {
    constrained_ = std::make_unique<ConstrainedStep>(fem, *constraints, linear_);
    linear_.finish_steps_with(
        [this](auto residual, auto step) { constrained_->complete(t_, residual, step); });
  }
}

void DisplacementSolver::set_time(double t) {
  t_ = t;
  conditions_.external_force(t, external_force_);
}

void DisplacementSolver::reset() {
  linear_.discard_preconditioner();
  if (constrained_) {
    constrained_->reset();
  }
}

void DisplacementSolver::subtract_loads(std::span<double> residual) {
  std::ranges::transform(fem_.internal_force(), external_force_, residual.begin(), std::minus{});
}

void DisplacementSolver::keep_free_part(std::span<double> forces) const {
  if (constrained_) {
    conditions_.constraints()->keep_free_part(constrained_->active(), forces);
  }
  conditions_.clear_fixed(forces);
}

void DisplacementSolver::compute_residual(Vec residual) {
  const VecWriter entries(residual);
  subtract_loads(entries);
  keep_free_part(entries);
}

void DisplacementSolver::compute_unbalanced(Vec residual) {
  const VecWriter entries(residual);
  subtract_loads(entries);
  conditions_.keep_unbalanced_part(t_, fem_.displacement(), entries);
}

double DisplacementSolver::residual_norm() {
  compute_unbalanced(residual_);
  double norm = 0;
  check(VecNorm(residual_, NORM_2, &norm));
  return norm;
}

Balance DisplacementSolver::balance() {
  Balance sums{};
  compute_unbalanced(residual_);
  check(VecNorm(residual_, NORM_1, &sums.unbalanced));
  check(MatGetDiagonal(linear_.matrix().mat(), residual_));
  const VecReader diagonal(residual_);
  const std::span<const double> internal = fem_.internal_force();
  for (std::size_t i = 0; i < internal.size(); ++i) {
    sums.forces += std::abs(internal[i]);
    sums.round_off +=
        4 * std::numeric_limits<double>::epsilon() * std::abs(diagonal[i] * fem_.displacement()[i]);
  }
  MPI_Comm comm = fem_.graph().mesh().comm;
  return {sums.unbalanced, global_sum(comm, sums.forces), global_sum(comm, sums.round_off)};
}

void DisplacementSolver::set_tolerances(double atol, double rtol) {
  if (owns_tolerances_) {
    check(
        SNESSetTolerances(snes_, std::max(atol, 1e-300), rtol, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  }
}

// Holds the nodes that are to touch, and puts them on their obstacles. Returns whether they are others than
// before.
bool DisplacementSolver::seek_contact(std::span<double> displacement) {
  fem_.set_displacement(displacement);
  const VecWriter residual(residual_);
  subtract_loads(residual);
  const bool has_changed =
      constrained_->set_active(conditions_.constraints()->active(t_, displacement, residual));
  for (const NodalConstraint& constraint : constrained_->active()) {
    for (const NodalConstraint::Direction& held : constraint.directions()) {
      add_at_node(displacement, constraint.node(), fem_.graph().mesh().dimension, -held.gap, held.dual);
    }
  }
  return has_changed;
}

// In a part that is breaking, the guesses change for other reasons, and holding on to one does harm.
bool DisplacementSolver::is_release_doubtful() {
  const bool is_cracked =
      std::ranges::any_of(fem_.phase_field(), [](double phi) { return phi > damage_level::core; });
  if (on_any_rank(fem_.graph().mesh().comm, is_cracked)) {
    return false;
  }
  compute_residual(residual_);
  double norm = 0;
  check(VecNorm(residual_, NORM_2, &norm));
  const VecWriter forces(residual_);
  subtract_loads(forces);
  return constrained_->is_release_doubtful(forces, norm);
}

// A primal-dual active set method: one Newton step for each guess of what touches. The force that bends a
// slender part can be less than the error of that step, and then its sign takes further steps to be known.
std::optional<std::string> DisplacementSolver::solve_with_contact(std::span<const double> displacement,
                                                                  double atol, double rtol) {
  constexpr int most_steps = 50;
  constexpr int usual_steps = 20;  // after these, the guesses are taken to go in circles
  constexpr int most_steps_in_doubt = 4;
  int steps_in_doubt = 0;
  const double target = std::max(atol, rtol * residual_norm());
  std::vector<double> iterate(displacement.begin(), displacement.end());
  seek_contact(iterate);
  set_tolerances(std::numeric_limits<double>::max(), 0);
  for (int step = 0; step < most_steps; ++step) {
    if (std::optional<std::string> failure = linear_.solve(iterate, solution_)) {
      return failure;
    }
    std::ranges::copy(VecReader(solution_), iterate.begin());
    fem_.set_displacement(iterate);
    if (step >= usual_steps && ++steps_in_doubt <= most_steps_in_doubt && is_release_doubtful()) {
      continue;
    }
    steps_in_doubt = 0;
    const double residual = residual_norm();
    const bool has_changed = seek_contact(iterate);
    if (residual <= (has_changed ? std::min(atol, target / 100) : target)) {
      break;
    }
  }
  return std::nullopt;
}

// Borders the Newton step with the multiplier as one more unknown. This adds the motion that a rise of the
// multiplier causes, so that its constraint will be met. A crack that has cut the part leaves the matrix
// nearly singular, but not the bordered matrix, so this must come before the step is tried.
void DisplacementSolver::border_step(SNESLineSearch search) {
  Vec x = nullptr;
  Vec residual = nullptr;
  Vec step = nullptr;  // to be subtracted
  check(SNESLineSearchGetVecs(search, &x, &residual, &step, nullptr, nullptr));
  MPI_Comm comm = fem_.graph().mesh().comm;
  const auto [shortfall, gradient, slope] = multiplier_->constraint();
  std::vector<double> forces = gradient;
  keep_free_part(forces);
  std::vector<double> motion = linear_.solve_linear(forces);
  if (constrained_) {
    constrained_->add_free_motion(forces, motion);
  }
  const double rise = (shortfall + global_dot(comm, gradient, VecReader(step))) /
                      (global_dot(comm, gradient, motion) + slope);
  is_bordered_ = std::isfinite(rise);
  if (is_bordered_) {
    const VecWriter entries(step);
    std::ranges::transform(entries, motion, entries.begin(),
                           [&](double entry, double per_unit) { return entry - rise * per_unit; });
    multiplier_->set_value(multiplier_->value() + rise);
    compute_residual(residual);
  }
}

// While a multiplier is 0, there may be no force to judge the residual by. So one step is taken first, and
// the residual that it leaves serves instead.
std::optional<std::string> DisplacementSolver::solve(std::span<const double> displacement, double atol,
                                                     double rtol) {
  if (multiplier_ == nullptr || multiplier_->value() != 0) {
    return take_steps(displacement, atol, rtol);
  }
  std::optional<std::string> failure = take_steps(displacement, std::numeric_limits<double>::max(), rtol);
  return failure || multiplier_->value() == 0 ? failure : take_steps(fem_.owned_displacement(), atol, 1e-6);
}

std::optional<std::string> DisplacementSolver::take_steps(std::span<const double> displacement, double atol,
                                                          double rtol) {
  is_bordered_ = false;
  std::optional<std::string> failure;
  if (constrained_ && conditions_.constraints()->has_contact()) {
    failure = solve_with_contact(displacement, atol, rtol);
  } else {
    set_tolerances(atol, rtol);
    failure = linear_.solve(displacement, solution_);
  }
  if (!failure && multiplier_ != nullptr && !is_bordered_) {
    return multiplier_->failure();
  }
  return failure;
}

}  // namespace cleave
