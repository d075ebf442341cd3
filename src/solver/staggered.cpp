#include "cleave/solver/staggered.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "cleave/base/text.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/options.hpp"
#include "cleave/petsc/versions.hpp"

namespace cleave {
namespace {

constexpr int most_balancing_sweeps = 50;
constexpr Effort one_accurate_step{
    .step_accuracy = 0.002, .newton_atol = 1e300, .newton_rtol = 0, .phase_rtol = 0.1};

double euclidean_norm(MPI_Comm comm, std::span<const double> values) {
  return std::sqrt(global_dot(comm, values, values));
}

}  // namespace

Staggered::Staggered(const StaggeredSettings& settings, Sweep& sweep)
    : sweep_(sweep),
      hydrostatic_(sweep.fem()),
      inner_rtol_(settings.inner_rtol),
      before_(sweep.size()),
      test_{.residual_atol = settings.residual_atol,
            .residual_rtol = settings.residual_rtol,
            .increment_atol = settings.increment_atol,
            .increment_rtol = settings.increment_rtol} {
  const Mesh& mesh = sweep.mesh();
  check(VecCreateMPIWithArray(mesh.comm, 1, static_cast<PetscInt>(sweep.size()), PETSC_DETERMINE, nullptr,
                              x_.out()));
  check(SNESCreate(mesh.comm, snes_.out()));
  check(SNESSetOptionsPrefix(snes_, "staggered_"));
  check(SNESSetType(snes_, SNESSHELL));
  check(SNESSetTolerances(snes_, settings.residual_atol.value_or(0), settings.residual_rtol, 0, 10000,
                          unlimited));
  check(SNESShellSetContext(snes_, this));
  check(SNESShellSetSolve(snes_, [](SNES shell, Vec x) {
    return callback([&] {
      Staggered* self = nullptr;
      check(SNESShellGetContext(shell, &self));
      self->iterate(VecWriter(x));
    });
  }));
  read_options(snes_, "-staggered_snes_");

  PetscBool is_shell = PETSC_FALSE;
  check(PetscObjectTypeCompare(snes_.object(), SNESSHELL, &is_shell));
  if (is_shell == PETSC_FALSE) {
    throw InputError(
        "-staggered_snes_type: the outer SNES is cleave's own shell. Choose its method with "
        "-staggered_scheme.");
  }
  // PETSc's names for the two residual tolerances work as well.
  double atol = 0;
  check(SNESGetTolerances(snes_, &atol, &test_.residual_rtol, nullptr, nullptr, nullptr));
  test_.residual_atol = atol > 0 ? std::optional(atol) : std::nullopt;
  if (option_given("-staggered_snes_stol")) {
    check(SNESGetTolerances(snes_, nullptr, nullptr, &test_.increment_rtol, nullptr, nullptr));
  }

  const std::span<const double> volumes = sweep.fem().nodal_volumes();
  const double depth = sweep.fem().depth();
  const double volume = global_sum(mesh.comm, std::reduce(volumes.begin(), volumes.end())) / depth;
  const double spacing = std::pow(volume / mesh.global_nodes, 1.0 / mesh.dimension);
  const auto [softest, stiffest] = sweep.fem().laws().range(largest_modulus);
  stiffness_ = 4 * stiffest * (mesh.dimension == 2 ? depth : spacing);

  contrast_ = stiffest / softest;
  negligible_ = {.displacement = 1e-14 * spacing * std::sqrt(volume),
                 .phase_field = 1e-4 * std::sqrt(volume)};
}

StepOutcome Staggered::solve(std::vector<double>& x, const Plan& plan) {
  plan_ = plan;
  outcome_ = {};
  check(VecPlaceArray(x_, x.data()));
  check(SNESSolve(snes_, nullptr, x_));
  check(VecResetArray(x_));
  return outcome_;
}

// Returns the residual at the start of the step.
double Staggered::set_references(std::span<const double> x) {
  sweep_.load(x);
  const double residual = sweep_.displacement_solver().residual_norm();
  // Under a held load that residual is next to nothing, and the forces in the part take its place.
  const double forces = euclidean_norm(sweep_.mesh().comm, sweep_.fem().internal_force());
  test_.reference_residual = std::max(residual, (sweep_.is_controlled() ? 0.1 : 1e-3) * forces);
  // φ starts from zero, and u may be unloaded to it.
  const FieldNorms size = sweep_.norms(x);
  test_.reference_size = {std::max(1e-2 * size.displacement, negligible_.displacement),
                          std::max(size.phase_field, negligible_.phase_field)};
  scale_references(x, false);
  return residual;
}

void Staggered::scale_references(std::span<const double> x, bool first_sweep) {
  const double nodal_inner_force =
      sweep_.coupled().inner_loads().force / std::sqrt(sweep_.mesh().global_nodes);
  test_.reference_residual = std::max(test_.reference_residual, nodal_inner_force);
  test_.round_off = 4 * std::numeric_limits<double>::epsilon() * stiffness_ *
                    euclidean_norm(sweep_.mesh().comm, sweep_.displacement(x));
  if (first_sweep) {
    const FieldNorms size = sweep_.norms(x);
    test_.reference_size.displacement = std::max(test_.reference_size.displacement, size.displacement);
    // Along a path even the first step damages.
    test_.reference_size.phase_field =
        std::max(test_.reference_size.phase_field, sweep_.is_controlled() ? size.phase_field : 0);
  }
}

// A loose sweep is mostly one Newton step for each field: the next sweep changes the problem anyway.
// A step's first residual may be that of a stiff part, and then has to fall further before the soft one is
// right. The same holds for the residual of an eigenstrain, most of which causes no stress at all.
// Mixing is no help with the kink in the stiffness of a closed hydrostatic crack, so Newton's method resolves
// that.
Effort Staggered::effort(bool first_sweep) const {
  const double softness = std::min(1.0, 100 / contrast_);
  const double first_rtol = softness * (sweep_.coupled().inner_loads().are_mostly_free ? 1e-3 : 0.5);
  const double newton_atol = std::max(softness * inner_rtol_ * test_.reference_residual, test_.round_off);
  if (plan_.loose && !hydrostatic_.are_mostly_closed()) {
    return {.step_accuracy = 0.2,
            .newton_atol = newton_atol,
            .newton_rtol = first_sweep ? first_rtol : 0.5,
            .phase_rtol = 0.1};
  }
  // Where a crack is about to jump, mixing magnifies the inner solves' errors; at 1 % it can go in circles.
  return {.step_accuracy = 0.002, .newton_atol = newton_atol, .newton_rtol = 0, .phase_rtol = inner_rtol_};
}

// An inexact or bounded solve for φ leaves a residual of its own, and so does mixing.
bool Staggered::is_phase_field_solved() {
  return sweep_.phase_solver().residual_norm() <=
         std::max(test_.residual_rtol, test_.increment_rtol) * test_.reference_size.phase_field;
}

// A part that is cut through, or strains itself, may never have carried any force. Then that of its soft
// material in this step's first residual gives the scale.
double Staggered::force_scale() const {
  const double inner_force = sweep_.coupled().inner_loads().force;
  const bool is_cracked = std::ranges::any_of(sweep_.fem().phase_field(),
                                              [](double phi) { return phi > damage_level::exhausted; });
  const bool may_be_idle = on_any_rank(sweep_.mesh().comm, is_cracked) || inner_force > 0;
  return std::max({force_scale_, inner_force, may_be_idle ? 0.1 * test_.reference_residual / contrast_ : 0});
}

void Staggered::report(int sweep, double residual) {
  outcome_.sweeps = sweep;
  check(SNESSetIterationNumber(snes_, sweep));
  check(SNESSetFunctionNorm(snes_, std::isfinite(residual) ? residual : std::numeric_limits<double>::max()));
  check(SNESMonitor(snes_, sweep, residual));
}

void Staggered::finish(Ending ending, SNESConvergedReason reason, std::string detail) {
  outcome_.ending = ending;
  outcome_.detail = std::move(detail);
  check(SNESSetConvergedReason(snes_, reason));
}

void Staggered::iterate(std::span<double> x) {
  PetscInt most_sweeps = 0;
  check(SNESGetTolerances(snes_, nullptr, nullptr, nullptr, &most_sweeps, nullptr));
  Accelerator& accelerator = *plan_.accelerator;
  double residual = set_references(x);
  report(plan_.sweeps_spent, residual);
  if (!std::isfinite(residual)) {
    return finish(Ending::not_finite, diverged_not_finite, "the forces under this load are not finite");
  }
  std::copy(plan_.guess.begin(), plan_.guess.end(), x.begin());
  sweep_.load(x);
  accelerator.begin_step();

  FieldNorms increment;
  // Mixing and relaxation magnify a stiff part's residual. So if only the balance is wanting, a plain sweep
  // follows.
  int balancing = 0;  // such sweeps in a row
  for (int sweep = plan_.sweeps_spent + 1; sweep <= most_sweeps; ++sweep) {
    const bool first_sweep = sweep == plan_.sweeps_spent + 1;
    const std::string_view mode = balancing > 0 ? "plain" : accelerator.mode();
    std::copy(x.begin(), x.end(), before_.begin());
    if (const auto failure = balancing > 0 ? sweep_.apply(x, 1, one_accurate_step)
                                           : sweep_.apply(x, accelerator.omega(), effort(first_sweep))) {
      outcome_.sweeps = sweep;
      return finish(Ending::inner_failure, SNES_DIVERGED_INNER, concat(*failure, " in sweep ", sweep));
    }
    if (balancing == 0) {
      accelerator.improve(before_, x);
    }
    sweep_.phase_solver().project(sweep_.phase_field(x));
    sweep_.load(x);
    residual = sweep_.displacement_solver().residual_norm();
    hydrostatic_.ignore_flow(before_);
    increment = sweep_.norms(x, before_);
    scale_references(x, first_sweep);
    report(sweep, residual);

    if (!std::isfinite(residual + increment.sum())) {
      return finish(Ending::not_finite, diverged_not_finite,
                    concat("the fields are not finite after sweep ", sweep));
    }
    const bool go_on = (*plan_.observer)({sweep, mode, residual, increment.sum()});
    if (test_.met(residual, increment) && is_phase_field_solved()) {
      const Balance balance = sweep_.displacement_solver().balance();
      if (test_.is_balanced(balance, force_scale())) {
        return finish(Ending::converged, SNES_CONVERGED_FNORM_RELATIVE);
      }
      // Loose tolerances can be met while a crack moves. That is no fault of the solves, and mixing goes on.
      const bool is_moving = increment.phase_field > 1e-6 * test_.reference_size.phase_field;
      balancing = is_moving && balancing == most_balancing_sweeps ? 0 : balancing + 1;
      if (balancing > most_balancing_sweeps) {
        return finish(
            Ending::inner_failure, SNES_DIVERGED_INNER,
            concat("the solves for the displacement leave ", 100 * balance.unbalanced / balance.forces,
                   " % of the forces out of balance; the materials' stiffnesses may be too far apart"));
      }
    } else {
      balancing = 0;
    }
    if (!go_on) {
      return finish(Ending::interrupted, SNES_DIVERGED_MAX_IT, concat("interrupted after sweep ", sweep));
    }
    accelerator.observe(residual);
  }
  std::string detail = concat("after ", most_sweeps, " sweeps (-staggered_snes_max_it) ");
  detail += most_sweeps > plan_.sweeps_spent && test_.met(residual, increment)
                ? "the phase field's equation is still not solved; check the -phi_ options"
                : concat("the residual is ", residual, " where ", test_.residual_target(),
                         " is needed, and the relative increment is ", test_.relative(increment));
  finish(Ending::too_many_sweeps, SNES_DIVERGED_MAX_IT, detail);
}

}  // namespace cleave
