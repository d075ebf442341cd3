#include "cleave/stepping/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/stepping/load_turns.hpp"

namespace cleave {
namespace {

bool is_finite(const StepValues& values) {
  return std::isfinite(values.elastic_energy + values.fracture_energy + values.external_work) &&
         std::ranges::all_of(values.gauges, [](double value) { return std::isfinite(value); });
}

}  // namespace

Stepper::Stepper(const Problem& problem, const Mesh& mesh, const Conditions& conditions, Solver& solver,
                 const LoadCurve& curve, const LoadState& state)
    : problem_(problem),
      solver_(solver),
      curve_(curve),
      schedule_(problem.load, curve, state, turn_finder(problem.load, mesh, conditions)),
      diagnosis_(problem, mesh, conditions, solver, curve) {}

std::optional<Step> Stepper::advance(const StepObserver& observer) {
  const StaggeredSettings& staggered = problem_.staggered;
  sweeps_ = 0;
  while (true) {
    const double t = schedule_.next();
    Trial trial = attempt(t, Attempt::as_configured, observer);
    const auto failed = [&] {
      return trial.verdict != Verdict::good && trial.verdict != Verdict::interrupted;
    };
    if (failed() && schedule_.back_off(t)) {
      continue;
    }
    // Tighter inner solves alone can only cure a breakdown.
    const bool may_help = staggered.scheme != Scheme::plain || trial.verdict == Verdict::broken_down;
    if (failed() && staggered.retry && may_help) {
      observer.setback(concat("t = ", t, ": ", trial.detail, "; trying the safe plain scheme"));
      trial = attempt(t, Attempt::safe, observer);
    }
    if (trial.verdict == Verdict::interrupted) {
      return std::nullopt;
    }
    if (trial.verdict == Verdict::good) {
      if (!schedule_.reject(t, trial.values)) {
        return accept(t, trial);
      }
    } else if (staggered.on_failure == OnFailure::cut && schedule_.cut(t)) {
      observer.setback(concat("t = ", t, ": ", trial.detail, "; halving the load step"));
    } else if (staggered.on_failure == OnFailure::carry_on && trial.verdict == Verdict::unfinished) {
      observer.setback(concat("t = ", t, ": ", trial.detail, "; keeping the step as not converged"));
      return accept(t, trial);
    } else {
      throw Error(ExitStatus::not_converged, failure_message(t, trial));
    }
  }
}

Stepper::Trial Stepper::attempt(double t, Attempt kind, const StepObserver& observer) {
  // A crack that starts to run shows in the sweeps. Finishing it would be wasted on a step that is then
  // rejected for passing the peak.
  const bool may_give_up =
      kind == Attempt::as_configured && schedule_.may_hide_peak(t) && schedule_.can_back_off(t);
  const int patience = 30 + 4 * usual_sweeps_;
  Verdict if_interrupted = Verdict::interrupted;
  const StepOutcome outcome = solver_.solve(t, kind, [&](SweepReport report) {
    const int sweep = std::exchange(report.sweep, ++sweeps_);
    if (!observer.sweep(report)) {
      return false;
    }
    // After a collapse, round-off can keep the sweeps from ever converging.
    if (sweep % 32 == 0 && diagnosis_.has_collapsed(t)) {
      if_interrupted = Verdict::collapsed;
    } else if (may_give_up && sweep >= patience) {
      if_interrupted = Verdict::too_long;
    }
    return if_interrupted == Verdict::interrupted;
  });
  attempt_sweeps_ = outcome.sweeps;

  const std::string collapse = "the part broke through under a prescribed force";
  if (outcome.ending == Ending::interrupted) {
    return {if_interrupted, if_interrupted == Verdict::collapsed ? collapse : outcome.detail};
  }
  if (outcome.ending == Ending::not_finite || outcome.ending == Ending::inner_failure) {
    return {Verdict::broken_down, outcome.detail};
  }
  StepValues values = solver_.values();
  if (!is_finite(values)) {
    return {Verdict::broken_down, "the energies or forces are not finite"};
  }
  if (diagnosis_.has_collapsed(t)) {
    return {Verdict::collapsed, collapse};
  }
  return {outcome.ending == Ending::converged ? Verdict::good : Verdict::unfinished, outcome.detail,
          std::move(values)};
}

Step Stepper::accept(double t, const Trial& trial) {
  solver_.accept();
  schedule_.accept(t, trial.values);
  usual_sweeps_ = attempt_sweeps_;
  return {curve_.steps() + 1, t, sweeps_, trial.verdict == Verdict::good, trial.values};
}

std::string Stepper::failure_message(double t, const Trial& trial) {
  const std::string start = concat("step ", curve_.steps() + 1, " (t = ", t, ") ");
  if (trial.verdict == Verdict::collapsed) {
    return start + "has no equilibrium. " + diagnosis_.explain_collapse();
  }
  std::string message = start + "did not converge: " + trial.detail + ". ";
  if (const std::optional<std::string> cause = diagnosis_.explain_failure(t)) {
    return message + *cause;
  }
  if (trial.verdict == Verdict::broken_down) {
    return message +
           "Check any -u_ and -phi_ options, and that -kappa is not 0; -u_ksp_converged_reason and "
           "-u_snes_converged_reason (or -phi_) show the inner solves.";
  }
  message += "A running crack can take thousands of sweeps: raise -staggered_snes_max_it";
  if (problem_.staggered.on_failure != OnFailure::cut) {
    message += ", or allow smaller steps with -staggered_on_failure cut";
  }
  return message + ".";
}

}  // namespace cleave
