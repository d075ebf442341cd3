// One load step at a time: solve it, then accept it or roll it back. All functions are collective.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "cleave/measures/gauges.hpp"
#include "cleave/record/state.hpp"
#include "cleave/record/step.hpp"

namespace cleave {

// Called after each sweep. Returning false, on all ranks together, interrupts the step.
// It may look at the iterate through the solver's state(), cell_fields() and the cheap functions.
using SweepObserver = std::function<bool(const SweepReport&)>;

// `safe` is the plain scheme from the last accepted state: no prediction, and no loose inner solves.
enum class Attempt { as_configured, safe };

enum class Ending { converged, too_many_sweeps, not_finite, inner_failure, interrupted };

struct StepOutcome {
  Ending ending;
  int sweeps;
  std::string detail;  // unless converged: what went wrong, with figures
};

class Solver {
 public:
  // The arguments must outlive this. Reads PETSc's -staggered_, -u_ and -phi_ options; throws InputError
  // if PETSc refuses one.
  Solver(const Problem& problem, const Mesh& mesh, const Conditions& conditions, const Gauges& gauges);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  ~Solver();

  // Goes from the last accepted state to time t. An attempt that is not accepted leaves no trace.
  StepOutcome solve(double t, Attempt attempt, const SweepObserver& observer);

  // The temperature, with ghosts, that an attempt to time t will have. It becomes the latest attempt.
  [[nodiscard]] std::span<const double> temperature_at(double t);

  // Goes on from the iterate of `take_over`, as if `sweeps_spent` sweeps had led there.
  StepOutcome resume(double t, Attempt attempt, const SweepObserver& observer, int sweeps_spent);

  // From now on attempts follow the path by this step. Their t is only a guess of the load factor, and not 0.
  void follow(const PathStep& step);
  [[nodiscard]] double t() const;  // of the latest attempt

  // The most that the part has carried. Once it is broken or unloaded, its balance is judged against that.
  void set_force_scale(double force);

  // Makes the latest attempt, converged or not, the accepted state, and commits its history.
  void accept();

  // Of the latest attempt, or of the accepted state after `accept` and `restore`.
  [[nodiscard]] StepValues values();
  [[nodiscard]] State state();
  [[nodiscard]] CellFields cell_fields();

  // The latest attempt's phase field, ghosts included, its nodal forces and its energy. These are cheap.
  [[nodiscard]] std::span<const double> phase_field() const;
  [[nodiscard]] std::span<const double> internal_force();
  [[nodiscard]] double elastic_energy();
  [[nodiscard]] double self_force() const;  // see Discretisation
  [[nodiscard]] double fluid_work() const;  // p V

  void restore(const State& state);

  // The accepted state and the latest attempt, from one solver to another.
  [[nodiscard]] Handover hand_over();
  void take_over(const Handover& handover);

  // The linear solvers in use, in a few words.
  [[nodiscard]] std::string description() const;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace cleave
