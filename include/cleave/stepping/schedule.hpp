// A schedule chooses each load step, and decides what becomes of each attempt at it. It never solves, so a
// made-up load curve can test it.
#pragma once

#include <optional>
#include <string>

#include "cleave/record/load_curve.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

enum class Verdict {
  good,         // the sweeps have converged
  unfinished,   // they have not converged within the allowed number
  collapsed,    // the part has broken under a load that keeps pushing
  broken_down,  // an inner solve has failed, or a number is not finite
  abandoned,    // the schedule's patience ran out
};

// The result of one attempt at a step.
struct Trial {
  Verdict verdict;
  double t;  // that it reached, or tried to reach
  StepValues values{};
  std::string detail{};   // what went wrong
  bool was_safe = false;  // whether it used the safe plain scheme
};

struct Decision {
  enum class Action {
    accept,      // the trial becomes a step
    lead_in,     // the next attempt starts from the trial, which is no step of its own
    try_again,   // the schedule has changed its next target
    try_safely,  // the same target is tried with the safe plain scheme
    end_run,     // no further step exists
    give_up,     // the run fails
  };

  Action action;
  std::string notice{};  // for the terminal
};

enum class RunEnd { not_yet, final_load, force_has_fallen, part_is_broken };

// A schedule may keep references to the Problem and the LoadCurve, which must outlive it.
class Schedule {
 public:
  virtual ~Schedule() = default;

  [[nodiscard]] virtual RunEnd end() const = 0;
  [[nodiscard]] virtual StepTarget next() const = 0;

  // Judges an attempt at the next target, and prepares the target after it. An accepted step is added to the
  // curve afterwards.
  virtual Decision judge(const Trial& trial) = 0;

  // Returns the number of sweeps after which an attempt to time t is abandoned, if there is such a limit.
  // `usual_sweeps` is the number that the last step took.
  [[nodiscard]] virtual std::optional<int> patience(double /*t*/, int /*usual_sweeps*/) const {
    return std::nullopt;
  }

  // Returns whether the loads are prescribed, so that the part may collapse under them.
  [[nodiscard]] virtual bool prescribes_loads() const = 0;

  // Returns advice for the user after a breakdown of the solves.
  [[nodiscard]] virtual std::string cure_for_breakdown() const = 0;

  // The first adds what the next target depends on to the fields of a checkpoint. The second reads it again.
  // A number is 0 if the checkpoint was written under a schedule that does not have it.
  virtual void save(FieldSet& fields) const = 0;
  virtual void load(const State& state) = 0;
};

}  // namespace cleave
