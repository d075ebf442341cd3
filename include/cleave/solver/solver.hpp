// Solves one load step at a time. An attempt is either accepted, or rolled back by the next one. All
// functions are collective.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "cleave/measures/gauges.hpp"
#include "cleave/record/state.hpp"
#include "cleave/record/step.hpp"

namespace cleave {

// It is called after each sweep, and may look at the solver's latest attempt. If it returns false, which all
// ranks must do together, the step is interrupted.
using SweepObserver = std::function<bool(const SweepReport&)>;

// `safe` is the plain scheme from the last accepted state, with no prediction and no loose inner solves.
enum class Attempt { as_configured, safe };

enum class Ending { converged, too_many_sweeps, not_finite, inner_failure, interrupted };

struct StepOutcome {
  Ending ending;
  int sweeps;
  std::string detail;  // what went wrong, with figures; empty if the step converged
};

class Solver {
 public:
  // The arguments must outlive this. It reads PETSc's options for all its solvers, and throws InputError if
  // PETSc refuses one.
  Solver(const MeshedProblem& part, const Gauges& gauges);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  // Goes from the last accepted state to the target. An attempt that is not accepted leaves no trace.
  StepOutcome solve(const StepTarget& target, Attempt attempt, const SweepObserver& observer);

  // Continues the latest attempt, or that of `take_over`, as if `sweeps_spent` sweeps had led there.
  StepOutcome resume(const StepTarget& target, Attempt attempt, const SweepObserver& observer,
                     int sweeps_spent);

  // Returns the cell sizes that the couplings will need in an attempt to time t, or nothing if the mesh is
  // fine enough.
  [[nodiscard]] std::optional<std::vector<double>> sizes_for_couplings(double t);

  // Sets the largest force that the part has carried. Once it is broken or unloaded, its balance is judged
  // against that.
  void set_force_scale(double force);

  // Makes the latest attempt the accepted state, whether it has converged or not, and commits the state of
  // the law.
  void accept();
  [[nodiscard]] const State& accepted() const;
  void restore(const State& state);

  // These describe the latest attempt, which is the accepted state after `accept` and `restore`.
  [[nodiscard]] double t() const;
  [[nodiscard]] StepValues values();
  [[nodiscard]] const Discretisation& fem() const;
  [[nodiscard]] const CoupledFields& coupled() const;
  [[nodiscard]] std::span<const double> internal_force();
  [[nodiscard]] double elastic_energy();

  // These pass the accepted state and the latest attempt from one solver to another.
  [[nodiscard]] Handover hand_over() const;
  void take_over(const Handover& handover);

  // Returns the names of the linear solvers in use.
  [[nodiscard]] std::string description() const;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace cleave
