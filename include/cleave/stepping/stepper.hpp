// The loop of load stepping. It attempts each target of the schedule, refines the mesh as needed, and does
// what the schedule decides. All functions are collective.
#pragma once

#include "cleave/base/error.hpp"
#include "cleave/stepping/adaptivity.hpp"
#include "cleave/stepping/diagnosis.hpp"
#include "cleave/stepping/schedule.hpp"

namespace cleave {

struct StepObserver {
  SweepObserver sweep;  // its sweeps are counted through all attempts at the step
  std::function<void(const std::string&)> setback;
};

// Ends a run in which the prescribed forces have broken the part.
class Collapse : public Error {
 public:
  Collapse(double t, const std::string& message) : Error(ExitStatus::not_converged, message), t_(t) {}
  [[nodiscard]] double t() const { return t_; }  // at which there is no equilibrium

 private:
  double t_;
};

class Stepper {
 public:
  // The problem must outlive this. With no adaptivity the mesh stays as it is.
  Stepper(const Problem& problem, std::unique_ptr<Simulation> simulation,
          std::unique_ptr<Adaptivity> adaptivity = nullptr);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  ~Stepper() = default;

  // Continues an earlier run, which took these steps. Call it before the first `advance`.
  void restore(const Checkpoint& checkpoint, std::span<const Step> steps);

  [[nodiscard]] Simulation& simulation() { return *simulation_; }
  [[nodiscard]] RunEnd end() const;

  // Returns the record of the last step, or of the unloaded part before the first. Do not call it after an
  // interrupted step.
  [[nodiscard]] StepRecord record() const;

  // Takes the next step. Returns false if the observer interrupted it, or if no further step exists. Throws
  // TooManyNodes, Collapse, and Error with a diagnosis if nothing makes the step succeed.
  bool advance(const StepObserver& observer);

 private:
  // Why the sweeps on one mesh were interrupted.
  enum class Interruption { none, by_observer, collapse, patience, coarse_mesh };

  // How the sweeps on one mesh are made.
  struct Manner {
    Attempt kind;
    std::optional<int> patience;  // the sweep after which they are abandoned
    bool may_refine;
  };

  [[nodiscard]] Diagnosis diagnosis() const { return {problem_, *simulation_, curve_}; }
  std::optional<Trial> attempt(StepTarget target, Attempt kind, const StepObserver& observer);
  StepOutcome sweep_on_this_mesh(const StepTarget& target, const Manner& manner, const StepObserver& observer,
                                 Interruption& interruption);
  [[nodiscard]] double softening();
  Interruption look_ahead(const StepTarget& target, Attempt kind, const StepObserver& observer);
  [[nodiscard]] Trial trial_of(const StepOutcome& outcome, Interruption interruption);
  bool is_collapsing(double t, int sweep, bool is_outrun);
  [[noreturn]] void fail(const Trial& trial);

  const Problem& problem_;
  std::unique_ptr<Simulation> simulation_;
  std::unique_ptr<Adaptivity> adaptivity_;
  LoadCurve curve_;
  std::unique_ptr<Schedule> schedule_;
  double first_energy_ = 0;  // of the latest attempt
  int sweeps_ = 0;           // spent on this step
  int attempt_sweeps_ = 0;   // of the latest attempt, on all its meshes
  int usual_sweeps_ = 0;     // of the last accepted attempt
};

}  // namespace cleave
