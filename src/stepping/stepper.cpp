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
      curve_(problem, simulation_->columns(), bounds_of(simulation_->mesh())),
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

RunEnd Stepper::end() const {
  return curve_.load().has_fallen() ? RunEnd::force_has_fallen : schedule_->end();
}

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
        fail(*trial);
    }
  }
  return false;
}

// A step is good only on a mesh that needs no more refinement. Returns nothing if the observer interrupts it.
std::optional<Trial> Stepper::attempt(StepTarget target, Attempt kind, const StepObserver& observer) {
  attempt_sweeps_ = 0;
  double runaway = 1.5;  // the softening at which the sweeps next look ahead
  const std::optional<int> patience =
      kind == Attempt::as_configured ? schedule_->patience(target.t, usual_sweeps_) : std::nullopt;
  if (adaptivity_) {
    adaptivity_->resolve_couplings(simulation_, target.t);
  }
  for (;;) {
    Interruption interruption = Interruption::none;
    const StepOutcome outcome = sweep_on_this_mesh(target, {kind, patience, true}, observer, interruption);
    target.t = simulation_->solver().t();
    // A crack that runs under a force branches, and to refine all of it would take far more than the rest of
    // the run. So that is done only if it is needed.
    const double softer = interruption == Interruption::coarse_mesh ? softening() : 1;
    if (patience && softer > 1.25) {
      interruption = Interruption::patience;
    } else if (softer > runaway) {
      runaway = 2 * softer;
      interruption = look_ahead(target, kind, observer);
      if (interruption == Interruption::none) {
        continue;
      }
    }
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

// Returns the factor by which cracking in this attempt has raised the elastic energy under prescribed forces.
double Stepper::softening() {
  const bool is_forced = schedule_->prescribes_loads() && diagnosis().has_dead_loads() && first_energy_ > 0;
  return is_forced ? simulation_->solver().elastic_energy() / first_energy_ : 1;
}

// Goes on without refining. Coarse cells make a crack tougher, so a part that collapses here would do so on a
// finer mesh too. If it does not, the attempt is put back to where it was, and this returns `none`.
Stepper::Interruption Stepper::look_ahead(const StepTarget& target, Attempt kind,
                                          const StepObserver& observer) {
  constexpr int most_sweeps = 200;
  const Handover before = simulation_->solver().hand_over();
  const int sweeps_before = attempt_sweeps_;
  Interruption interruption = Interruption::none;
  const StepOutcome outcome =
      sweep_on_this_mesh(target, {kind, sweeps_before + most_sweeps, false}, observer, interruption);
  if (interruption == Interruption::by_observer) {
    return interruption;
  }
  if (trial_of(outcome, interruption).verdict == Verdict::collapsed) {
    return Interruption::collapse;
  }
  simulation_->solver().take_over(before);
  attempt_sweeps_ = sweeps_before;
  return Interruption::none;
}

StepOutcome Stepper::sweep_on_this_mesh(const StepTarget& target, const Manner& manner,
                                        const StepObserver& observer, Interruption& interruption) {
  const auto reason_to_stop = [&](SweepReport report) {
    const int sweep = std::exchange(report.sweep, ++sweeps_);
    if (!observer.sweep(report)) {
      return Interruption::by_observer;
    }
    const bool is_outrun = manner.may_refine && adaptivity_ && adaptivity_->is_due(*simulation_);
    if (is_collapsing(target.t, sweep, is_outrun)) {
      return Interruption::collapse;
    }
    if (manner.patience && sweep >= *manner.patience) {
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
  StepOutcome outcome = attempt_sweeps_ == 0 ? solver.solve(target, manner.kind, watch)
                                             : solver.resume(target, manner.kind, watch, attempt_sweeps_);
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

void Stepper::fail(const Trial& trial) {
  const bool has_collapsed = trial.verdict == Verdict::collapsed;
  std::string message = concat("step ", curve_.steps() + 1, " (t = ", trial.t, ") ") +
                        (has_collapsed ? "has no equilibrium. " : "did not converge: " + trial.detail + ". ");
  const bool prescribes_loads = schedule_->prescribes_loads();
  if (has_collapsed || (prescribes_loads && diagnosis().was_collapsing(trial.t))) {
    curve_.add_collapse(trial.t);
    throw Collapse(trial.t, message + diagnosis().explain_collapse());
  }
  if (const auto cause = prescribes_loads ? diagnosis().explain_failure() : std::nullopt) {
    message += *cause;
  } else if (trial.verdict == Verdict::broken_down) {
    message += schedule_->cure_for_breakdown();
  } else {
    const bool may_cut = prescribes_loads && problem_.staggered.on_failure != OnFailure::cut;
    message += concat("A running crack can take thousands of sweeps: raise -staggered_snes_max_it",
                      may_cut ? ", or allow smaller steps with -staggered_on_failure cut." : ".");
  }
  throw Error(ExitStatus::not_converged, message);
}

}  // namespace cleave
