#include "cleave/run/load_steps.hpp"

#include "cleave/base/text.hpp"
#include "cleave/measures/survey.hpp"
#include "cleave/output/results.hpp"
#include "cleave/output/terminal.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/run/process.hpp"
#include "cleave/run/stop.hpp"
#include "cleave/run/summary.hpp"
#include "cleave/stepping/stepper.hpp"

namespace cleave {
namespace {

class Run {
 public:
  Run(const Request& request, const Mesh& mesh, const Conditions& conditions, Solver& solver,
      LoadCurve& curve)
      : request_(request),
        problem_(request.problem),
        mesh_(mesh),
        conditions_(conditions),
        curve_(curve),
        watch_(mesh.comm, problem_.output.max_wall_time),
        results_(problem_, mesh, solver, curve, conditions.cell_materials(),
                 options_record(request, mesh.dimension)),
        stepper_(problem_, mesh, conditions, solver, curve, results_.latest().load),
        resolution_(problem_, mesh, conditions),
        progress_(problem_, curve) {}

  ExitStatus go() {
    try {
      announce();
      take_steps();
      return stepper_.finished() ? finish() : stop();
    } catch (const Error& error) {
      results_.close_failed(error);
      progress_.show_ending("Failed");
      throw Error(error.status(), concat(error.what(),
                                         "\nFinished steps are kept. To carry on, with any options "
                                         "added or changed:\n",
                                         restart_hint(problem_.output.directory)));
    } catch (const LibraryError& error) {
      results_.abandon(error.what());
      abort_process(error.what());
    }
  }

 private:
  void announce() const {
    if (!results_.is_locked()) {
      tell("warning", "this file system has no locks, so nothing keeps a second run out of the folder.");
    }
    if (problem_.output.restart) {
      say(summary_line("restart", concat("after step ", curve_.steps(), " (t = ", stepper_.state().t, ')')));
      if (stepper_.finished()) {
        tell("note", "the checkpoint is at the end of the load. To go further, raise -load_steps.");
      }
    }
  }

  // Saving is tried after every sweep, so that a finished step does not wait for the end of a long one.
  bool should_go_on() {
    if (on_any_rank(mesh_.comm, results_.is_save_due())) {
      results_.save();
    }
    return !watch_.should_stop();
  }

  void take_steps() {
    const StepObserver observer{[&](const SweepReport& report) {
                                  results_.add_sweep(report);
                                  progress_.show_sweep(report);
                                  return should_go_on();
                                },
                                [&](const std::string& text) { progress_.show_setback(text); }};
    for (bool is_first = true; !stepper_.finished() && should_go_on(); is_first = false) {
      const std::optional<Step> step = stepper_.advance(observer);
      if (!step) {
        return;
      }
      if (is_first) {
        for (const std::string& warning : unused_petsc_options(mesh_.comm, request_)) {
          tell("warning", warning);
        }
      }
      results_.add_step(*step, stepper_.state());
      progress_.show_step();
      if (const std::optional<std::string> warning =
              resolution_.warning(results_.latest().state.phase_field)) {
        tell("warning", *warning);
      }
    }
  }

  ExitStatus finish() {
    const std::string message = curve_.has_fallen()
                                    ? concat(problem_.load.stop_force, " fell below ",
                                             100 * problem_.load.stop_fraction, " % of its peak")
                                    : "";
    results_.close(RunState::finished, message);
    if (const std::optional<std::string> piece =
            loose_piece(mesh_, conditions_, results_.latest().state.phase_field)) {
      tell("note", *piece + " Only broken material holds it, so its position means nothing.");
    }
    say(message.empty() ? "" : "\n" + message + ", which ends the run.");
    progress_.show_ending("Finished");
    if (curve_.unconverged_steps() == 0) {
      return ExitStatus::done;
    }
    tell("error",
         counted(curve_.unconverged_steps(), "step") +
             " did not converge, so the results from the first row with converged = 0 in steps.csv "
             "onward cannot be trusted. Raise -staggered_snes_max_it, or use -staggered_on_failure cut.");
    return ExitStatus::not_converged;
  }

  ExitStatus stop() {
    const std::string message = "stopped by " + watch_.reason();
    results_.close(RunState::stopped, message);
    progress_.show_ending("Stopped");
    tell(message, "finished steps are kept. To carry on:\n" + restart_hint(problem_.output.directory));
    return ExitStatus::failure;
  }

  const Request& request_;
  const Problem& problem_;
  const Mesh& mesh_;
  const Conditions& conditions_;
  const LoadCurve& curve_;
  StopWatch watch_;
  Results results_;
  Stepper stepper_;
  ResolutionWatch resolution_;
  Progress progress_;
};

}  // namespace

ExitStatus run_load_steps(const Request& request, const Mesh& mesh, const Conditions& conditions,
                          Solver& solver, LoadCurve& curve) {
  return Run(request, mesh, conditions, solver, curve).go();
}

}  // namespace cleave
