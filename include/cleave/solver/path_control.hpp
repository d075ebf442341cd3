// Path following finds the load factor inside each sweep.
//
// At a fixed φ, u is proportional to the load. So the sweeps work on the u of one reference load, and only
// the energy that drives φ is scaled, by the square of the factor. With a goal of dissipation each sweep
// lowers the energy on the surface of that fracture energy, so the sweeps converge on a branch that snaps
// back too.
#pragma once

#include <cmath>

#include "cleave/measures/gauges.hpp"
#include "cleave/record/step.hpp"
#include "cleave/solver/phase_solver.hpp"

namespace cleave {

// All functions are collective.
class PathControl {
 public:
  struct Start {
    double t;                       // the reference load
    std::span<double> phase_field;  // the accepted one, with its prescribed values
    bool is_first_step;
    bool is_resumed;
  };

  // The arguments must outlive this.
  PathControl(const Problem& problem, const Gauges& gauges, Discretisation& fem, const CoupledFields& coupled,
              PhaseSolver& phase)
      : problem_(problem), gauges_(gauges), fem_(fem), coupled_(coupled), phase_(phase) {}

  // Sets the goal. The discretisation holds the accepted fields. In the first step the start's phase field
  // is replaced by the one that has settled on the initial cracks.
  void aim(const PathStep& step, const Start& start);

  // Solves for φ as PhaseSolver::solve does, at the load that meets the goal.
  std::optional<std::string> solve(std::span<const double> phase_field, double rtol);

  // Returns the load that was found, as a factor on the reference load.
  [[nodiscard]] double factor() const { return std::exp(level_ / 2); }

 private:
  struct Trial {
    double level = 0;
    double excess = 0;  // of the fracture energy over the goal
    std::vector<double> phase_field;
  };

  [[nodiscard]] double opening();
  double settle(std::vector<double>& phase_field, double tolerance);
  std::optional<std::string> solve_for_dissipation(std::span<const double> start, double rtol);
  std::optional<std::string> try_level(double level, std::span<const double> start, double rtol,
                                       Trial& trial);
  double excess_of(std::span<const double> phase_field);
  void settle_between(const Trial& a, const Trial& b);

  const Problem& problem_;
  const Gauges& gauges_;
  Discretisation& fem_;
  const CoupledFields& coupled_;
  PhaseSolver& phase_;
  double t_ = 0;
  bool by_dissipation_ = false;
  double goal_ = 0;
  double first_opening_ = 0;
  bool is_near_ = false;  // whether the reference load is near the one sought
  double level_ = 0;      // ln of the factor's square
  double slope_ = 0;      // of the fracture energy by the level, at a fixed u
};

}  // namespace cleave
