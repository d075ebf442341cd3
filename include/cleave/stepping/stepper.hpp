// Load stepping: attempts a step, and retries, shortens or gives up when it fails. All is collective.
#pragma once

#include "cleave/stepping/diagnosis.hpp"
#include "cleave/stepping/schedule.hpp"

namespace cleave {

struct StepObserver {
  SweepObserver sweep;  // with sweeps counted through all of the step's attempts
  std::function<void(const std::string&)> setback;
};

class Stepper {
 public:
  // The arguments but `state` must outlive this. The caller adds each step to the curve.
  Stepper(const Problem& problem, const Mesh& mesh, const Conditions& conditions, Solver& solver,
          const LoadCurve& curve, const LoadState& state);

  [[nodiscard]] bool finished() const { return schedule_.at_end() || curve_.has_fallen(); }
  [[nodiscard]] const LoadState& state() const { return schedule_.state(); }

  // The next step, which the solver has accepted; nothing if the observer interrupted it.
  // Throws Error, with a diagnosis, if nothing makes the step succeed.
  std::optional<Step> advance(const StepObserver& observer);

 private:
  enum class Verdict { good, unfinished, collapsed, broken_down, too_long, interrupted };
  struct Trial {
    Verdict verdict;
    std::string detail;
    StepValues values{};
  };

  Trial attempt(double t, Attempt kind, const StepObserver& observer);
  Step accept(double t, const Trial& trial);
  [[nodiscard]] std::string failure_message(double t, const Trial& trial);

  const Problem& problem_;
  Solver& solver_;
  const LoadCurve& curve_;
  Schedule schedule_;
  Diagnosis diagnosis_;
  int sweeps_ = 0;          // spent on this step
  int attempt_sweeps_ = 0;  // of the latest attempt
  int usual_sweeps_ = 0;    // of the last accepted attempt
};

}  // namespace cleave
