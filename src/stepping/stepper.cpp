#include "cleave/stepping/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/stepping/choose_schedule.hpp"

namespace cleave {
namespace {

bool is_finite(const StepValues& values) {
  return std::isfinite(values.elastic_energy + values.fracture_energy + values.external_work) &&
         std::ranges::all_of(values.gauges, [](double value) { return std::isfinite(value); });
}

}  // namespace

Stepper::Stepper(const Problem& problem, std::unique_ptr<Simulation> simulation,
                 std::unique_ptr<Adaptivity> adaptivity)
    : problem_(problem),
      simulation_(std::move(simulation)),
      adaptivity_(std::move(adaptivity)),
      curve_(problem, simulation_->columns()),
      schedule_(choose_schedule([this]() -> const MeshedProblem& { return simulation_->part(); }, curve_)) {}

void Stepper::restore(const Checkpoint& checkpoint, std::span<const Step> steps) {
  if (checkpoint.mesh.get() != &simulation_->mesh()) {
    simulation_ = std::make_unique<Simulation>(problem_, checkpoint.mesh, Simulation::Turn::later);
    if (adaptivity_) {
      adaptivity_->watch(*simulation_);
    }
  }
  simulation_->solver().restore(checkpoint.state);
  for (const Step& step : steps) {
    curve_.add(step);
  }
  schedule_->load(checkpoint.state);
}

RunEnd Stepper::end() const { return curve_.has_fallen() ? RunEnd::force_has_fallen : schedule_->end(); }

StepRecord Stepper::record() const {
  StepRecord record = simulation_->record(curve_.recent().empty() ? Step{} : curve_.recent().back());
  schedule_->save(record.state.fields);
  return record;
}

bool Stepper::advance(const StepObserver& observer) {
  using enum Decision::Action;
  sweeps_ = 0;
  Attempt kind = Attempt::as_configured;
  while (const std::optional<Trial> trial = attempt(schedule_->next(), kind, observer)) {
    const Decision decision = schedule_->judge(*trial);
    if (!decision.notice.empty()) {
      observer.setback(decision.notice);
    }
    kind = decision.action == try_safely ? Attempt::safe : Attempt::as_configured;
    switch (decision.action) {
      case accept:
        simulation_->solver().accept();
        usual_sweeps_ = attempt_sweeps_;
        curve_.add({curve_.steps() + 1, trial->t, sweeps_, trial->verdict == Verdict::good, trial->values});
        return true;
      case lead_in:
        simulation_->solver().accept();
        break;
      case try_again:
      case try_safely:
        break;
      case end_run:
        return false;
      case give_up:
        throw Error(ExitStatus::not_converged, failure_message(*trial));
    }
  }
  return false;
}

// A step is good only on a mesh that needs no more refinement. Returns nothing if the observer interrupts it.
std::optional<Trial> Stepper::attempt(StepTarget target, Attempt kind, const StepObserver& observer) {
  attempt_sweeps_ = 0;
  if (adaptivity_) {
    adaptivity_->resolve_couplings(simulation_, target.t);
  }
  for (;;) {
    Interruption interruption = Interruption::none;
    const StepOutcome outcome = sweep_on_this_mesh(target, kind, observer, interruption);
    target.t = simulation_->solver().t();
    if (interruption == Interruption::by_observer) {
      return std::nullopt;
    }
    if (interruption == Interruption::coarse_mesh) {
      adaptivity_->adapt(simulation_, curve_.largest_elastic_energy());
      continue;
    }
    Trial trial = trial_of(outcome, interruption);
    trial.was_safe = kind == Attempt::safe;
    if (!adaptivity_ || trial.verdict != Verdict::good ||
        !adaptivity_->adapt(simulation_, curve_.largest_elastic_energy())) {
      return trial;
    }
  }
}

StepOutcome Stepper::sweep_on_this_mesh(const StepTarget& target, Attempt kind, const StepObserver& observer,
                                        Interruption& interruption) {
  const std::optional<int> patience =
      kind == Attempt::as_configured ? schedule_->patience(target.t, usual_sweeps_) : std::nullopt;
  const auto reason_to_stop = [&](SweepReport report) {
    const int sweep = std::exchange(report.sweep, ++sweeps_);
    if (!observer.sweep(report)) {
      return Interruption::by_observer;
    }
    const bool is_outrun = adaptivity_ && adaptivity_->is_due(*simulation_);
    if (is_collapsing(target.t, sweep, is_outrun)) {
      return Interruption::collapse;
    }
    if (patience && sweep >= *patience) {
      return Interruption::patience;
    }
    return is_outrun ? Interruption::coarse_mesh : Interruption::none;
  };
  const SweepObserver watch = [&](const SweepReport& report) {
    interruption = reason_to_stop(report);
    return interruption == Interruption::none;
  };
  Solver& solver = simulation_->solver();
  solver.set_force_scale(curve_.largest_force());
  StepOutcome outcome = attempt_sweeps_ == 0 ? solver.solve(target, kind, watch)
                                             : solver.resume(target, kind, watch, attempt_sweeps_);
  attempt_sweeps_ = outcome.sweeps;
  if (outcome.ending != Ending::interrupted) {
    interruption = Interruption::none;  // the last sweep has ended the attempt in any case
  }
  return outcome;
}

Trial Stepper::trial_of(const StepOutcome& outcome, Interruption interruption) {
  const double t = simulation_->solver().t();
  Trial collapsed{Verdict::collapsed, t, {}, "the part broke through under a prescribed force"};
  if (interruption != Interruption::none) {
    return interruption == Interruption::collapse ? collapsed
                                                  : Trial{Verdict::abandoned, t, {}, outcome.detail};
  }
  if (outcome.ending == Ending::not_finite || outcome.ending == Ending::inner_failure) {
    return {Verdict::broken_down, t, {}, outcome.detail};
  }
  StepValues values = simulation_->solver().values();
  if (!is_finite(values)) {
    return {Verdict::broken_down, t, {}, "the energies or forces are not finite"};
  }
  if (schedule_->prescribes_loads() && diagnosis().has_collapsed(t)) {
    return collapsed;
  }
  return {outcome.ending == Ending::converged ? Verdict::good : Verdict::unfinished, t, std::move(values),
          outcome.detail};
}

// After a collapse, round-off can keep the sweeps from ever converging, and damage spreads without end.
bool Stepper::is_collapsing(double t, int sweep, bool is_outrun) {
  const Diagnosis found = diagnosis();
  if (!schedule_->prescribes_loads() || !found.has_dead_loads()) {
    return false;
  }
  if ((sweep % 32 == 0 || is_outrun) && found.has_collapsed(t)) {
    return true;
  }
  // The first sweep of an attempt finds the energy of the new load on the old crack.
  if (sweep == 1) {
    first_energy_ = std::max(simulation_->solver().elastic_energy(), curve_.largest_elastic_energy());
  }
  return found.is_running_away(t, first_energy_);
}

std::string Stepper::failure_message(const Trial& trial) const {
  const std::string start = concat("step ", curve_.steps() + 1, " (t = ", trial.t, ") ");
  if (trial.verdict == Verdict::collapsed) {
    return start + "has no equilibrium. " + diagnosis().explain_collapse();
  }
  std::string message = start + "did not converge: " + trial.detail + ". ";
  if (const auto cause =
          schedule_->prescribes_loads() ? diagnosis().explain_failure(trial.t) : std::nullopt) {
    return message + *cause;
  }
  if (trial.verdict == Verdict::broken_down) {
    return message + schedule_->cure_for_breakdown();
  }
  message += "A running crack can take thousands of sweeps: raise -staggered_snes_max_it";
  if (problem_.staggered.on_failure != OnFailure::cut) {
    message += ", or allow smaller steps with -staggered_on_failure cut";
  }
  return message + ".";
}

}  // namespace cleave
