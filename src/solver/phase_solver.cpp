#include "cleave/solver/phase_solver.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/options.hpp"
#include "cleave/petsc/versions.hpp"

namespace cleave {
namespace {

SnesHandle create_snes(MPI_Comm comm, bool bounded) {
  SnesHandle snes;
  check(SNESCreate(comm, snes.out()));
  check(SNESSetType(snes, bounded ? SNESVINEWTONRSLS : SNESKSPONLY));
  if (bounded) {
    check(SNESSetTolerances(snes, 1e-300, 1e-8, 1e-12, 50, unlimited));
    check(SNESSetDivergenceTolerance(snes, unlimited));
    // PETSc would leave a node up to 1e-8 above its bound, which the staggered test never accepts.
    set_default_option("-phi_snes_vi_zero_tolerance", "0");
    // Whole steps: the residual's norm may rightly grow while the active set moves.
    SNESLineSearch search = nullptr;
    check(SNESGetLineSearch(snes, &search));
    check(SNESLineSearchSetType(search, SNESLINESEARCHNONE));
  }
  return snes;
}

}  // namespace

bool phase_field_is_bounded(const Discretisation& fem, Irreversibility irreversibility) {
  return irreversibility == Irreversibility::bounds ||
         std::ranges::any_of(fem.laws().typical(), [](const Law& law) { return law.shape.xi > 0; });
}

PhaseSolver::PhaseSolver(Discretisation& fem, Irreversibility irreversibility, LinearMethod method,
                         std::shared_ptr<const Dissection>& dissection)
    : fem_(fem),
      irreversibility_(irreversibility),
      bounded_(phase_field_is_bounded(fem, irreversibility)),
      snes_(create_snes(fem.graph().mesh().comm, bounded_)),
      linear_(snes_, "phi_", fem, fem.phase_equation(), method, dissection),
      owns_tolerance_(!option_given("-phi_snes_rtol")) {
  Mat matrix = linear_.matrix().mat();
  check(MatCreateVecs(matrix, solution_.out(), residual_.out()));
  diagonal_ = duplicate(solution_);
  const auto function = [](SNES /*snes*/, Vec x, Vec residual, void* context) {
    return callback([&] {
      auto& self = *static_cast<PhaseSolver*>(context);
      self.fem_.set_phase_field(VecReader(x));
      self.compute_residual(residual);
    });
  };
  const auto jacobian = [](SNES /*snes*/, Vec x, Mat /*operator*/, Mat /*matrix*/, void* context) {
    return callback([&] {
      auto& self = *static_cast<PhaseSolver*>(context);
      self.fem_.set_phase_field(VecReader(x));
      self.fem_.update_phase_matrix(self.linear_.matrix(), self.linear_.matrix_tolerance());
      self.linear_.review_preconditioner();
    });
  };
  check(SNESSetFunction(snes_, residual_, function, this));
  check(SNESSetJacobian(snes_, matrix, matrix, jacobian, this));
  if (bounded_) {
    lower_ = duplicate(solution_);
    upper_ = duplicate(solution_);
    check(VecSet(upper_, 1));
    if (const std::string type = option_value("-phi_pc_type"); is_one_of(type, {PCSHELL, own_multigrid})) {
      throw InputError(concat("-phi_pc_type ", type, ": ",
                              type == PCSHELL ? "the updating factor" : "cleave's multigrid",
                              " cannot serve a phase field with bounds, whose free nodes keep changing. "
                              "Leave the option out, or use cholesky."));
    }
    check(SNESVISetVariableBounds(snes_, lower_, upper_));
  }
}

void PhaseSolver::begin_step(std::span<const double> start) {
  if (!bounded_) {
    return;
  }
  const VecWriter lower(lower_);
  const VecWriter upper(upper_);
  if (irreversibility_ == Irreversibility::bounds) {
    std::copy(start.begin(), start.end(), lower.begin());
  }
  for (const int node : linear_.fixed()) {
    lower[node] = upper[node] = start[node];
  }
}

void PhaseSolver::project(std::span<double> phase_field) const {
  if (bounded_) {
    const VecReader lower(lower_);
    for (std::size_t node = 0; node < phase_field.size(); ++node) {
      phase_field[node] = std::clamp(phase_field[node], lower[node], 1.0);
    }
  }
}

void PhaseSolver::compute_residual(Vec residual) {
  const std::span<const double> force = fem_.phase_residual();
  const VecWriter entries(residual);
  std::copy(force.begin(), force.end(), entries.begin());
  for (const int node : linear_.fixed()) {
    entries[node] = 0;
  }
}

std::optional<std::string> PhaseSolver::solve(std::span<const double> phase_field, double rtol) {
  if (bounded_ && owns_tolerance_) {
    check(SNESSetTolerances(snes_, PETSC_DEFAULT, rtol, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  }
  return linear_.solve(phase_field, solution_);
}

double PhaseSolver::residual_norm() {
  compute_residual(residual_);
  if (bounded_) {
    fem_.update_phase_matrix(linear_.matrix(), linear_.matrix_tolerance());
  }
  check(MatGetDiagonal(linear_.matrix().mat(), diagonal_));
  const VecReader diagonal(diagonal_);
  const VecWriter moved(residual_);
  const std::span<const double> phi = fem_.phase_field();
  for (std::size_t node = 0; node < moved.size(); ++node) {
    moved[node] = phi[node] - moved[node] / diagonal[node];
  }
  project(moved);
  double sum = 0;
  for (std::size_t node = 0; node < moved.size(); ++node) {
    sum += fem_.nodal_volumes()[node] * (moved[node] - phi[node]) * (moved[node] - phi[node]);
  }
  return std::sqrt(global_sum(fem_.graph().mesh().comm, sum) / fem_.depth());
}

}  // namespace cleave
