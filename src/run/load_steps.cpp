#include "cleave/run/load_steps.hpp"

#include "cleave/base/text.hpp"
#include "cleave/measures/survey.hpp"
#include "cleave/output/results.hpp"
#include "cleave/output/terminal.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/run/process.hpp"
#include "cleave/run/set_up.hpp"
#include "cleave/run/stop.hpp"
#include "cleave/run/summary.hpp"
#include "cleave/warnings/inspector.hpp"

namespace cleave {
namespace {

class Run {
 public:
  Run(const Request& request, const std::shared_ptr<const Mesh>& start, Stepper& stepper)
      : request_(request),
        problem_(request.problem),
        comm_(start->comm),
        stepper_(stepper),
        stop_request_(comm_, problem_.output.max_wall_time),
        results_(problem_, start, stepper.simulation().columns()),
        curve_(results_.curve()),
        progress_(problem_, curve_) {
    const ModelRecord model =  // before a restart brings a later mesh
        model_record(stepper.simulation().shared_mesh(), stepper.simulation().part());
    // Nothing is changed until all that could refuse a restart has been read.
    std::vector<Step> earlier;
    StepRecord record = stepper.record();
    if (std::optional<Results::Past> past = results_.read_past(record.state.fields)) {
      stepper.restore(past->checkpoint, past->steps);
      earlier = std::move(past->steps);
      record = stepper.record();
    }
    results_.open(std::move(record), earlier, options_record(request, start->dimension), model);
  }

  ExitStatus go(std::span<const Warning> warnings) {
    const BeforeAbort recorder([this](const std::string& message) { results_.abandon(message); });
    try {
      announce(warnings);
      try {
        take_steps();
      } catch (const TooManyNodes& excess) {
        return stop("stopped by -refine_max_nodes",
                    concat("in step ", curve_.steps() + 1, ", ", excess.what()));
      }
      return is_finished() ? finish() : stop("stopped by " + stop_request_.reason());
    } catch (const Error& error) {
      if (const auto* collapse = dynamic_cast<const Collapse*>(&error)) {
        results_.add_collapse(collapse->t());
      }
      results_.close_failed(error);
      progress_.show_ending(curve_.load().collapse() ? "The part broke" : "Failed", results_.warnings());
      throw Error(error.status(), concat(error.what(),
                                         "\nFinished steps are kept. To carry on, with any options "
                                         "added or changed:\n",
                                         restart_hint(problem_.output.directory)));
    } catch (const LibraryError& error) {
      abort_process(error.what());
    }
  }

 private:
  [[nodiscard]] bool is_finished() const { return stepper_.end() != RunEnd::not_yet; }

  // Once, however often the run is restarted.
  void warn(const Warning& warning) {
    if (std::ranges::count(results_.warnings(), warning.message, &Warning::message) == 0) {
      tell("warning", warning.message);
      results_.add_warning(warning);
    }
  }

  void announce(std::span<const Warning> warnings) {
    for (const Warning& earlier : results_.warnings()) {
      tell("warning",
           concat(earlier.step > 0 ? concat("in step ", earlier.step, ", ") : "", earlier.message));
    }
    for (const Warning& warning : warnings) {
      if (std::ranges::count(results_.warnings(), warning.kind, &Warning::kind) == 0) {
        warn(warning);
      }
    }
    if (!results_.is_locked()) {
      warn({"no_locks", "this file system has no locks, so nothing keeps a second run out of the folder."});
    }
    if (problem_.output.restart) {
      say(summary_line("restart",
                       concat("after step ", curve_.steps(), " (t = ", results_.latest().state.t, ')')));
      if (is_finished()) {
        tell("note", "the checkpoint is at the end of the load. To go further, raise -load_steps.");
      }
    }
  }

  // Saving is tried after every sweep, so that a finished step does not wait for the end of a long one.
  bool should_go_on() {
    if (on_any_rank(comm_, results_.is_save_due())) {
      results_.save();
    }
    return !stop_request_.should_stop();
  }

  void take_steps() {
    const StepObserver observer{[&](const SweepReport& report) {
                                  results_.add_sweep(report);
                                  progress_.show_sweep(report);
                                  return should_go_on();
                                },
                                [&](const std::string& text) { progress_.show_setback(text); }};
    for (bool is_first = true; !is_finished() && should_go_on(); is_first = false) {
      if (!stepper_.advance(observer)) {
        return;
      }
      results_.add_step(stepper_.record());
      progress_.show_step();
      if (is_first) {
        for (const std::string& message : unused_petsc_options(comm_, request_)) {
          warn({"unused_option", message, curve_.steps()});
        }
      }
      inspect_step();
    }
  }

  void inspect_step() {
    Solver& solver = stepper_.simulation().solver();
    const warnings::SolvedStep step{results_.latest(), solver.internal_force(),
                                    solver.coupled().inner_loads().force, solver.fem().eigenstrain(), curve_};
    for (const Warning& warning :
         inspector_.inspect(stepper_.simulation().part(), step, results_.warnings())) {
      warn(warning);
    }
    for (const auto& field : solver.coupled().all()) {
      std::optional<Warning> warning = field->warning();
      if (warning && std::ranges::count(results_.warnings(), warning->kind, &Warning::kind) == 0) {
        warning->step = curve_.steps();
        warn(*warning);
      }
    }
  }

  ExitStatus finish() {
    std::string message =
        stepper_.end() == RunEnd::part_is_broken ? "the part has nothing left to dissipate" : "";
    if (stepper_.end() == RunEnd::force_has_fallen) {
      message = concat(problem_.load.stop_force, " fell below ", 100 * problem_.load.stop_fraction,
                       " % of its peak");
    }
    results_.close(RunState::finished, message);
    const Simulation& simulation = stepper_.simulation();
    if (const std::optional<std::string> piece = loose_piece(simulation.mesh(), simulation.part().conditions,
                                                             results_.latest().state.phase_field())) {
      tell("note", *piece + " Only broken material holds it, so its position means nothing.");
    }
    say(message.empty() ? "" : "\n" + message + ", which ends the run.");
    progress_.show_ending("Finished", results_.warnings());
    if (curve_.unconverged_steps() == 0) {
      return ExitStatus::done;
    }
    tell("error",
         counted(curve_.unconverged_steps(), "step") +
             " did not converge, so the results from the first row with converged = 0 in steps.csv "
             "onward cannot be trusted. Raise -staggered_snes_max_it, or use -staggered_on_failure cut.");
    return ExitStatus::not_converged;
  }

  ExitStatus stop(const std::string& cause, const std::string& details = {}) {
    results_.close(RunState::stopped, details.empty() ? cause : cause + ": " + details);
    progress_.show_ending("Stopped", results_.warnings());
    tell(cause, (details.empty() ? "finished" : details + "\nFinished") + " steps are kept. To carry on:\n" +
                    restart_hint(problem_.output.directory));
    return ExitStatus::failure;
  }

  const Request& request_;
  const Problem& problem_;
  MPI_Comm comm_;
  Stepper& stepper_;
  StopRequest stop_request_;
  Results results_;
  const LoadCurve& curve_;
  Progress progress_;
  Inspector inspector_;
};

}  // namespace

ExitStatus run_load_steps(const Request& request, const std::shared_ptr<const Mesh>& start, Stepper& stepper,
                          std::span<const Warning> warnings) {
  return Run(request, start, stepper).go(warnings);
}

}  // namespace cleave
