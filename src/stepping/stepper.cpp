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

// The energy of a crack that is a fiftieth of ℓ deep, or of the part's width if that is less.
double least_crack(const Problem& problem, const Simulation& simulation) {
  const Mesh& mesh = simulation.mesh();
  const Material& material = simulation.conditions().laws().typical()[0].material;
  const Bounds bounds = bounds_of(mesh);
  const Point sides = difference(bounds.upper(), bounds.lower());
  const double width = *std::min_element(sides.begin(), sides.begin() + mesh.dimension);
  const double depth = std::min(material.ell, width);
  return material.gc * depth / 50 * (mesh.dimension == 2 ? typical_depth(problem, mesh) : width);
}

}  // namespace

Stepper::Stepper(const Problem& problem, std::unique_ptr<Simulation> simulation,
                 std::unique_ptr<Adaptivity> adaptivity)
    : problem_(problem),
      simulation_(std::move(simulation)),
      adaptivity_(std::move(adaptivity)),
      curve_(problem, simulation_->columns()),
      schedule_(problem.load, curve_, {}, [this](double from, double to) {
        return find_turn(problem_.load, simulation_->mesh(), simulation_->conditions(), from, to);
      }) {
  if (problem.load.control) {
    path_.emplace(problem.load, curve_, least_crack(problem, *simulation_));
  }
}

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
  schedule_.restore(checkpoint.load);
  if (path_) {
    path_->restore(checkpoint.load);
  }
}

RunEnd Stepper::end() const {
  if (curve_.has_fallen()) {
    return RunEnd::force_has_fallen;
  }
  if (path_ && (is_spent_ || (path_->is_spent() && problem_.load.stop_force.empty()))) {
    return RunEnd::part_is_broken;
  }
  return (path_ ? curve_.steps() >= problem_.load.steps : schedule_.at_end()) ? RunEnd::final_load
                                                                              : RunEnd::not_yet;
}

StepRecord Stepper::record() {
  return simulation_->record(curve_.recent().empty() ? Step{} : curve_.recent().back(),
                             path_ ? path_->state() : schedule_.state());
}

bool Stepper::advance(const StepObserver& observer) {
  sweeps_ = 0;
  return path_ ? advance_along_path(*path_, observer) : advance_in_time(observer);
}

bool Stepper::advance_along_path(PathSchedule& path, const StepObserver& observer) {
  constexpr int most_failures = 4;
  constexpr int most_halvings = 6;
  while (true) {
    const double reference = path.state().t > 0 ? path.state().t : 1;
    Trial trial = attempt(reference, Attempt::as_configured, observer);
    if (trial.verdict == Verdict::too_long) {
      trial = attempt(reference, Attempt::safe, observer);
    }
    const double t = simulation_->solver().t();
    if (trial.verdict == Verdict::interrupted) {
      return false;
    }
    const bool is_kept =
        trial.verdict == Verdict::unfinished && problem_.staggered.on_failure == OnFailure::carry_on;
    if (trial.verdict != Verdict::good && !is_kept) {
      if (!path.halve(most_failures)) {
        throw Error(ExitStatus::not_converged, failure_message(t, trial));
      }
      observer.setback(trial.detail + "; halving the step");
      continue;
    }
    if (path.is_leading_in()) {
      simulation_->solver().accept();
      path.accept_lead_in(t);
      continue;
    }
    if (path.is_too_long(t, trial.values)) {
      if (path.halve(most_halvings)) {
        continue;
      }
      // The path itself jumps, as where a crack breaks into a hole; or it has ended.
      is_spent_ = path.is_spent(t, trial.values);
    }
    if (!is_spent_) {
      path.accept(t, trial.values);
      accept(t, trial);
    }
    return !is_spent_;
  }
}

bool Stepper::advance_in_time(const StepObserver& observer) {
  const StaggeredSettings& staggered = problem_.staggered;
  while (true) {
    const double t = schedule_.next();
    Trial trial = attempt(t, Attempt::as_configured, observer);
    const auto failed = [&] {
      return trial.verdict != Verdict::good && trial.verdict != Verdict::interrupted;
    };
    if (failed() && schedule_.back_off(t)) {
      continue;
    }
    if (failed() && staggered.retry && may_plain_sweeps_help(trial.verdict)) {
      observer.setback(concat("t = ", t, ": ", trial.detail, "; trying the safe plain scheme"));
      trial = attempt(t, Attempt::safe, observer);
    }
    if (trial.verdict == Verdict::interrupted) {
      return false;
    }
    if (trial.verdict == Verdict::good) {
      if (!schedule_.reject(t, trial.values)) {
        accept(t, trial);
        return true;
      }
    } else if (staggered.on_failure == OnFailure::cut && schedule_.cut(t)) {
      observer.setback(concat("t = ", t, ": ", trial.detail, "; halving the load step"));
    } else if (staggered.on_failure == OnFailure::carry_on && trial.verdict == Verdict::unfinished) {
      observer.setback(concat("t = ", t, ": ", trial.detail, "; keeping the step as not converged"));
      accept(t, trial);
      return true;
    } else {
      throw Error(ExitStatus::not_converged, failure_message(t, trial));
    }
  }
}

// Tighter inner solves alone can only cure a breakdown. And `auto` keeps within a trust region, so unlike
// fixed relaxation it does not overshoot into a collapse.
bool Stepper::may_plain_sweeps_help(Verdict verdict) const {
  const Scheme scheme = problem_.staggered.scheme;
  return verdict == Verdict::broken_down ||
         (scheme != Scheme::plain && (scheme != Scheme::automatic || verdict != Verdict::collapsed));
}

// A step is good only on a mesh that asks for no more refinement.
Stepper::Trial Stepper::attempt(double t, Attempt kind, const StepObserver& observer) {
  attempt_sweeps_ = 0;
  if (adaptivity_) {
    adaptivity_->resolve_temperature(simulation_, t);
  }
  while (true) {
    Trial trial = sweep_on_this_mesh(t, kind, observer);
    t = simulation_->solver().t();
    const bool is_outrun = trial.verdict == Verdict::outrun;
    if (!adaptivity_ || (trial.verdict != Verdict::good && !is_outrun)) {
      return trial;
    }
    if (!adaptivity_->adapt(simulation_, curve_.largest_elastic_energy()) && !is_outrun) {
      return trial;
    }
  }
}

Stepper::Trial Stepper::sweep_on_this_mesh(double t, Attempt kind, const StepObserver& observer) {
  // A crack that starts to run shows in the sweeps. Finishing it would be wasted on a step that is then
  // rejected for passing the peak.
  // Along a path no crack runs, and a long step is one in which mixing goes in circles.
  const bool may_give_up = kind == Attempt::as_configured &&
                           (path_ ? problem_.staggered.retry && problem_.staggered.scheme != Scheme::plain
                                  : schedule_.may_hide_peak(t) && schedule_.can_back_off(t));
  const int patience = path_ ? 1000 : 30 + 4 * usual_sweeps_;
  Verdict if_interrupted = Verdict::interrupted;
  const SweepObserver watch = [&](SweepReport report) {
    const int sweep = std::exchange(report.sweep, ++sweeps_);
    if (!observer.sweep(report)) {
      return false;
    }
    const bool is_outrun = adaptivity_ && adaptivity_->is_due(*simulation_);
    // After a collapse, round-off can keep the sweeps from ever converging, and damage spreads without end.
    if (!path_ &&
        (((sweep % 32 == 0 || is_outrun) && diagnosis().has_collapsed(t)) || is_running_away(t, sweep))) {
      if_interrupted = Verdict::collapsed;
    } else if (may_give_up && sweep >= patience) {
      if_interrupted = Verdict::too_long;
    } else if (is_outrun) {
      if_interrupted = Verdict::outrun;
    }
    return if_interrupted == Verdict::interrupted;
  };
  Solver& solver = simulation_->solver();
  solver.set_force_scale(curve_.largest_force());
  if (path_) {
    solver.follow(path_->next());
  }
  const StepOutcome outcome =
      attempt_sweeps_ == 0 ? solver.solve(t, kind, watch) : solver.resume(t, kind, watch, attempt_sweeps_);
  attempt_sweeps_ = outcome.sweeps;

  const std::string collapse = "the part broke through under a prescribed force";
  if (outcome.ending == Ending::interrupted) {
    return {if_interrupted, if_interrupted == Verdict::collapsed ? collapse : outcome.detail};
  }
  if (outcome.ending == Ending::not_finite || outcome.ending == Ending::inner_failure) {
    return {Verdict::broken_down, outcome.detail};
  }
  StepValues values = solver.values();
  if (!is_finite(values)) {
    return {Verdict::broken_down, "the energies or forces are not finite"};
  }
  if (!path_ && diagnosis().has_collapsed(t)) {
    return {Verdict::collapsed, collapse};
  }
  return {outcome.ending == Ending::converged ? Verdict::good : Verdict::unfinished, outcome.detail,
          std::move(values)};
}

// The first sweep of an attempt finds the energy of the new load on the old crack.
bool Stepper::is_running_away(double t, int sweep) {
  if (!simulation_->conditions().has_dead_loads()) {
    return false;
  }
  if (sweep == 1) {
    first_energy_ = std::max(simulation_->solver().elastic_energy(), curve_.largest_elastic_energy());
  }
  return diagnosis().is_running_away(t, first_energy_);
}

void Stepper::accept(double t, const Trial& trial) {
  simulation_->solver().accept();
  if (!path_) {
    schedule_.accept(t, trial.values);
  }
  usual_sweeps_ = attempt_sweeps_;
  curve_.add({curve_.steps() + 1, t, sweeps_, trial.verdict == Verdict::good, trial.values});
}

std::string Stepper::failure_message(double t, const Trial& trial) const {
  const std::string start = concat("step ", curve_.steps() + 1, " (t = ", t, ") ");
  if (trial.verdict == Verdict::collapsed) {
    return start + "has no equilibrium. " + diagnosis().explain_collapse();
  }
  std::string message = start + "did not converge: " + trial.detail + ". ";
  if (const std::optional<std::string> cause = path_ ? std::nullopt : diagnosis().explain_failure(t)) {
    return message + *cause;
  }
  if (trial.verdict == Verdict::broken_down && path_) {
    return message +
           "Control an opening across the crack, or use -load_control dissipation with loads that depend on "
           "t.";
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
