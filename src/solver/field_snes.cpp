#include "cleave/solver/field_snes.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/model/hydrostatic.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/options.hpp"
#include "cleave/petsc/shell.hpp"

namespace cleave {

void read_options(SNES snes, const std::string& prefix) {
  try {
    check(SNESSetFromOptions(snes));
  } catch (const LibraryError& error) {
    throw InputError(concat("PETSc refuses one of the ", prefix, " options: ", error.cause(),
                            ". Correct it or leave it out."));
  }
}

FieldSnes::FieldSnes(SNES snes, const std::string& prefix, const Discretisation& fem,
                     const Equation& equation, LinearMethod method,
                     std::shared_ptr<const Dissection>& dissection)
    : snes_(snes),
      prefix_("-" + prefix),
      type_(preconditioner_type(prefix_, method)),
      matrix_(fem.graph(), equation.is_elastic ? fem.mesh().dimension : 1,
              is_one_of(type_, {PCSHELL, own_multigrid}) ? NodalMatrix::Storage::blocks
                                                         : NodalMatrix::Storage::rows) {
  const NodeGraph& graph = fem.graph();
  const std::span<const std::uint8_t> fixed = equation.fixed;
  check(SNESSetOptionsPrefix(snes, prefix.c_str()));
  check(MatSetOptionsPrefix(matrix_.mat(), prefix.c_str()));
  check(SNESGetKSP(snes, &ksp_));
  check(KSPGetPC(ksp_, &pc_));
  set_linear_defaults(ksp_, type_, matrix_.mat());
  read_options(snes, prefix_);

  for (int unknown = 0; unknown < matrix_.block_size() * graph.size(); ++unknown) {
    if (fixed[unknown] != 0) {
      fixed_.push_back(unknown);
    }
  }
  const auto hold = [](KSP /*ksp*/, Vec rhs, Vec step, void* context) {
    return callback([&] { static_cast<const FieldSnes*>(context)->finish_step(rhs, step); });
  };
  check(KSPSetPostSolve(ksp_, hold, this));

  if (type_ == PCSHELL) {
    if (!dissection) {
      dissection = std::make_shared<const Dissection>(graph);
    }
    factor_ = std::make_unique<Cholesky>(dissection, matrix_);
    attach_shell(pc_, "cleave's updating Cholesky factor", *factor_);
  } else if (type_ == own_multigrid) {
    multigrid_ = std::make_unique<multigrid::Multigrid>(
        matrix_, fixed,
        [&fem, equation](const LinkValues& weights) { fem.add_link_weights(equation, weights); });
    if (equation.is_elastic && std::ranges::any_of(fem.laws().typical(), turns_hydrostatic<double>)) {
      with_band_ = std::make_unique<MultigridWithBand>(*multigrid_, matrix_,
                                                       [&fem] { return fem.hydrostatic_nodes(); });
      attach_shell(pc_, "cleave's multigrid, with a factor of closed cracks", *with_band_);
    } else {
      attach_shell(pc_, "cleave's multigrid", *multigrid_);
    }
  } else if (equation.is_elastic && is_one_of(type_, {PCGAMG, PCHYPRE, PCML})) {
    set_rigid_modes(graph.mesh(), matrix_.mat());
  }
  // Whoever chooses one of PETSc's solvers, or tests or scales the Jacobian, expects the true one.
  matrix_lags_ =
      (factor_ || multigrid_ || (method == LinearMethod::smoother && !option_given(prefix_ + "pc_type"))) &&
      !option_given(prefix_ + "ksp_type") && !option_given(prefix_ + "snes_test_jacobian") &&
      !option_given(prefix_ + "ksp_diagonal_scale");
  owns_krylov_tolerance_ = !option_given(prefix_ + "ksp_rtol");
  keeps_preconditioner_ = krylov_type() != KSPPREONLY &&
                          is_one_of(type_, {own_multigrid, PCGAMG, PCHYPRE, PCML, PCCHOLESKY, PCLU}) &&
                          !option_given(prefix_ + "snes_lag_preconditioner") &&
                          !option_given(prefix_ + "ksp_reuse_preconditioner") &&
                          (equation.is_elastic || multigrid_);
}

std::string FieldSnes::krylov_type() const {
  KSPType type = nullptr;
  check(KSPGetType(ksp_, &type));
  return type;
}

// Multigrid spreads corrections over all unknowns, so a Krylov solve that is cut short moves the fixed ones.
// A variational inequality solves for fewer unknowns, and has its bounds to hold them.
void FieldSnes::finish_step(Vec rhs, Vec step) const {
  const VecWriter entries(step);
  if (std::ssize(entries) == static_cast<std::ptrdiff_t>(matrix_.block_size()) * matrix_.graph().size()) {
    for (const int unknown : fixed_) {
      entries[unknown] = 0;
    }
  }
  if (finish_) {
    finish_(VecReader(rhs), entries);
  }
}

std::vector<double> FieldSnes::solve_linear(std::span<const double> rhs) {
  VecHandle given;
  VecHandle found;
  check(MatCreateVecs(matrix_.mat(), found.out(), given.out()));
  std::ranges::copy(rhs, VecWriter(given).begin());
  FinishStep finish = std::exchange(finish_, nullptr);
  check(KSPSetOperators(ksp_, matrix_.mat(), matrix_.mat()));
  check(KSPSolve(ksp_, given, found));
  finish_ = std::move(finish);
  KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(ksp_, &reason));
  const VecReader entries(found);
  return reason < 0 ? std::vector<double>(rhs.size()) : std::vector(entries.begin(), entries.end());
}

void FieldSnes::set_accuracy(double accuracy) {
  accuracy_ = accuracy;
  if (owns_krylov_tolerance_) {
    // CG judges its error through the preconditioner, so a poorer one needs a wider margin.
    const double margin = multigrid_ ? 4 : 10;
    check(KSPSetTolerances(ksp_, accuracy / margin, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
  }
}

// A preconditioner is kept until the iterations that its age has added would have paid for a new one.
void FieldSnes::review_preconditioner() {
  if (!keeps_preconditioner_) {
    if (multigrid_) {
      multigrid_->discard_coarse_levels();
    }
    return;
  }
  const PetscInt set_up_in_iterations = multigrid_ ? 6 : 40;
  if (solves_with_preconditioner_ > 0) {
    PetscInt iterations = 0;
    check(KSPGetIterationNumber(ksp_, &iterations));
    fewest_iterations_ = solves_with_preconditioner_ == 1 ? iterations : fewest_iterations_;
    wasted_iterations_ = std::max<PetscInt>(0, wasted_iterations_ + iterations - fewest_iterations_ - 1);
    if (wasted_iterations_ > set_up_in_iterations) {
      discard_preconditioner();
    }
  }
  const bool renews = solves_with_preconditioner_++ == 0;
  if (!multigrid_) {
    check(SNESSetLagPreconditioner(snes_, renews ? -2 : -1));
  } else if (renews) {
    multigrid_->discard_coarse_levels();
  }
}

void FieldSnes::discard_preconditioner() {
  solves_with_preconditioner_ = 0;
  wasted_iterations_ = 0;
  check(PCSetFailedReason(pc_, PC_NOERROR));
}

std::string FieldSnes::description() const {
  const std::string preconditioner = factor_ ? "updating Cholesky factor" : type_;
  return krylov_type() == KSPPREONLY ? preconditioner : concat(krylov_type(), " with ", preconditioner);
}

std::optional<std::string> FieldSnes::solve(std::span<const double> start, Vec solution) {
  std::copy(start.begin(), start.end(), VecWriter(solution).begin());
  check(SNESSolve(snes_, nullptr, solution));
  // A kept preconditioner can stop being positive definite for a matrix that has moved on. Newton's method
  // then goes on from where it stands, with a new one.
  for (int renewal = 0; renewal < 10 && solves_with_preconditioner_ > 1 && failure(); ++renewal) {
    discard_preconditioner();
    check(SNESSolve(snes_, nullptr, solution));
  }
  return failure();
}

std::optional<std::string> FieldSnes::failure() const {
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  check(SNESGetConvergedReason(snes_, &reason));
  if (reason >= 0 || reason == SNES_DIVERGED_MAX_IT) {
    return std::nullopt;
  }
  if (reason != SNES_DIVERGED_LINEAR_SOLVE) {
    return concat("ended with ", SNESConvergedReasons[reason]);
  }
  KSPConvergedReason linear = KSP_CONVERGED_ITERATING;
  check(KSPGetConvergedReason(ksp_, &linear));
  if (linear == KSP_DIVERGED_PC_FAILED) {
    return "failed in its factorisation or preconditioner (DIVERGED_PC_FAILED)";
  }
  return concat("failed in its linear solve (", KSPConvergedReasons[linear], ")");
}

}  // namespace cleave
