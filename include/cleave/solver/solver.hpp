// One load step at a time: solve it, then accept it or roll it back. All functions are collective.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/measures/gauges.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

struct SweepReport {
  int sweep;              // from 1 in each attempt
  std::string_view mode;  // plain, anderson or relaxation
  double residual;
  double increment;
};

// Called after each sweep. Returning false, on all ranks together, interrupts the step.
// It may look at the iterate through the solver's state(), cell_fields() and values().elastic_energy.
using SweepObserver = std::function<bool(const SweepReport&)>;

// `safe` is the plain scheme from the last accepted state: no prediction, and no loose inner solves.
enum class Attempt { as_configured, safe };

enum class Ending { converged, too_many_sweeps, not_finite, inner_failure, interrupted };

struct StepOutcome {
  Ending ending;
  int sweeps;
  std::string detail;  // unless converged: what went wrong, with figures
};

struct StepValues {
  double elastic_energy;
  double fracture_energy;
  double external_work;
  double crack_size;           // the integral of the crack density: a length in 2D, an area in 3D
  std::vector<double> gauges;  // as Gauges::columns()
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

  // Makes the latest attempt, converged or not, the accepted state, and commits its history.
  void accept();

  // Of the latest attempt, or of the accepted state after `accept` and `restore`.
  [[nodiscard]] StepValues values();
  [[nodiscard]] State state();
  [[nodiscard]] CellFields cell_fields();

  void restore(const State& state);

  // The linear solvers in use, in a few words.
  [[nodiscard]] std::string description() const;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

// Bytes that a run is expected to need at its peak, over all ranks.
double expected_memory(const Mesh& mesh);

}  // namespace cleave
