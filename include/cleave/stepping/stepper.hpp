// Load stepping: attempts a step, and refines, retries, shortens or gives up. All is collective.
#pragma once

#include "cleave/stepping/adaptivity.hpp"
#include "cleave/stepping/diagnosis.hpp"
#include "cleave/stepping/path_schedule.hpp"
#include "cleave/stepping/schedule.hpp"

namespace cleave {

struct StepObserver {
  SweepObserver sweep;  // with sweeps counted through all of the step's attempts
  std::function<void(const std::string&)> setback;
};

enum class RunEnd { not_yet, final_load, force_has_fallen, part_is_broken };

class Stepper {
 public:
  // The problem must outlive this. With no adaptivity the mesh stays as it is.
  Stepper(const Problem& problem, std::unique_ptr<Simulation> simulation,
          std::unique_ptr<Adaptivity> adaptivity = nullptr);
  Stepper(const Stepper&) = delete;
  Stepper& operator=(const Stepper&) = delete;
  ~Stepper() = default;

  // Carries on an earlier run, which took these steps. Call it before the first `advance`.
  void restore(const Checkpoint& checkpoint, std::span<const Step> steps);

  [[nodiscard]] const Simulation& simulation() const { return *simulation_; }
  [[nodiscard]] RunEnd end() const;

  // Of the last step, or of the unloaded part before the first. Not after an interrupted step.
  [[nodiscard]] StepRecord record();
  [[nodiscard]] std::span<const double> internal_force() { return simulation_->solver().internal_force(); }
  [[nodiscard]] double self_force() const { return simulation_->solver().self_force(); }

  // Takes the next step; false if the observer interrupted it, or the path has none. Throws Error, with a
  // diagnosis, if nothing makes the step succeed, and TooManyNodes.
  bool advance(const StepObserver& observer);

 private:
  enum class Verdict { good, unfinished, collapsed, broken_down, too_long, interrupted, outrun };
  struct Trial {
    Verdict verdict;
    std::string detail;
    StepValues values{};
  };

  [[nodiscard]] Diagnosis diagnosis() const { return {problem_, *simulation_, curve_}; }
  bool advance_in_time(const StepObserver& observer);
  bool advance_along_path(PathSchedule& path, const StepObserver& observer);
  Trial attempt(double t, Attempt kind, const StepObserver& observer);
  Trial sweep_on_this_mesh(double t, Attempt kind, const StepObserver& observer);
  [[nodiscard]] bool may_plain_sweeps_help(Verdict verdict) const;
  bool is_running_away(double t, int sweep);
  void accept(double t, const Trial& trial);
  [[nodiscard]] std::string failure_message(double t, const Trial& trial) const;

  const Problem& problem_;
  std::unique_ptr<Simulation> simulation_;
  std::unique_ptr<Adaptivity> adaptivity_;
  LoadCurve curve_;
  Schedule schedule_;
  std::optional<PathSchedule> path_;  // takes its place under -load_control
  bool is_spent_ = false;
  double first_energy_ = 0;  // of the latest attempt
  int sweeps_ = 0;           // spent on this step
  int attempt_sweeps_ = 0;   // of the latest attempt, on all its meshes
  int usual_sweeps_ = 0;     // of the last accepted attempt
};

}  // namespace cleave
