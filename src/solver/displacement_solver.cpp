#include "cleave/solver/displacement_solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/options.hpp"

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
  check(SNESSetTolerances(snes, 0, 1e-8, 0, 50, -1));
  check(SNESSetDivergenceTolerance(snes, -1));
  // Otherwise the inner tolerance would stall the outer residual.
  check(SNESSetForceIteration(snes, PETSC_TRUE));

  SNESLineSearch search = nullptr;
  check(SNESGetLineSearch(snes, &search));
  check(SNESLineSearchSetType(search, SNESLINESEARCHSHELL));
  const auto apply = [](SNESLineSearch shell, void* /*context*/) {
    return callback([&] { search_line(shell); });
  };
#if PETSC_VERSION_GE(3, 21, 0)
  check(SNESLineSearchShellSetApply(search, apply, nullptr));
#else
  check(SNESLineSearchShellSetUserFunc(search, apply, nullptr));
#endif
  return snes;
}

}  // namespace

DisplacementSolver::DisplacementSolver(Discretisation& fem, const Conditions& conditions, LinearMethod method,
                                       std::shared_ptr<const Dissection>& dissection)
    : fem_(fem),
      conditions_(conditions),
      external_force_(fem.graph().mesh().dimension * fem.graph().size()),
      snes_(create_newton(fem.graph().mesh().comm)),
      linear_(snes_, "u_", fem, Field::displacement, method, dissection),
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
    });
  };
  check(SNESSetFunction(snes_, residual_, function, this));
  check(SNESSetJacobian(snes_, matrix, matrix, jacobian, this));
}

void DisplacementSolver::compute_residual(Vec residual) {
  const std::span<const double> internal = fem_.internal_force();
  const VecWriter entries(residual);
  std::transform(internal.begin(), internal.end(), external_force_.begin(), entries.begin(), std::minus{});
  for (const int unknown : linear_.fixed()) {
    entries[unknown] = 0;
  }
}

double DisplacementSolver::residual_norm() {
  compute_residual(residual_);
  double norm = 0;
  check(VecNorm(residual_, NORM_2, &norm));
  return norm;
}

Balance DisplacementSolver::balance() {
  const std::span<const double> internal = fem_.internal_force();
  const std::span<const std::uint8_t> fixed = fem_.fixed(Field::displacement);
  check(MatGetDiagonal(linear_.matrix().mat(), residual_));
  const VecReader diagonal(residual_);
  std::array<double, 3> sums{};
  for (std::size_t i = 0; i < internal.size(); ++i) {
    sums[0] += fixed[i] == 0 ? std::abs(internal[i] - external_force_[i]) : 0;
    sums[1] += std::abs(internal[i]);
    sums[2] += std::abs(diagonal[i] * fem_.displacement()[i]);
  }
  global_sum(fem_.graph().mesh().comm, sums);
  return {.unbalanced = sums[0],
          .forces = sums[1],
          .round_off = 4 * std::numeric_limits<double>::epsilon() * sums[2]};
}

std::optional<std::string> DisplacementSolver::solve(std::span<const double> displacement, double atol,
                                                     double rtol) {
  if (owns_tolerances_) {
    check(
        SNESSetTolerances(snes_, std::max(atol, 1e-300), rtol, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  }
  return linear_.solve(displacement, solution_);
}

}  // namespace cleave
