// Path following: finds the load factor inside each sweep.
//
// At a fixed φ, u is proportional to the load. So the sweeps work on the u of one reference load, and only
// the energy that drives φ is scaled, by the square of the factor. With a goal of dissipation each sweep
// lowers the energy on the surface of that fracture energy, so the sweeps converge on a branch that snaps
// back too.
#pragma once

#include <cmath>
#include <functional>

#include "cleave/solver/phase_solver.hpp"

namespace cleave {

// All functions are collective.
class PathControl {
 public:
  struct Goal {
    double value;
    std::function<double()> opening;  // of the discretisation's displacement; none for the fracture energy
  };

  // The arguments must outlive this.
  PathControl(Discretisation& fem, PhaseSolver& phase) : fem_(fem), phase_(phase) {}

  // The fracture energy of the phase field that `start` settles to with no load.
  [[nodiscard]] double unloaded_energy(std::span<const double> start);

  // `is_near` if the reference load is close to the one sought.
  void aim_at(Goal goal, bool is_near);

  // As PhaseSolver::solve, at the load that meets the goal.
  std::optional<std::string> solve(std::span<const double> phase_field, double rtol);

  // Of the reference load.
  [[nodiscard]] double factor() const { return std::exp(level_ / 2); }

 private:
  struct Trial {
    double level = 0;
    double excess = 0;  // of the fracture energy over the goal
    std::vector<double> phase_field;
  };

  std::optional<std::string> solve_for_dissipation(std::span<const double> start, double rtol);
  std::optional<std::string> try_level(double level, std::span<const double> start, double rtol,
                                       Trial& trial);
  double excess_of(std::span<const double> phase_field);
  void settle_between(const Trial& a, const Trial& b);

  Discretisation& fem_;
  PhaseSolver& phase_;
  Goal goal_{};
  bool is_near_ = false;
  double level_ = 0;  // ln of the factor's square
  double slope_ = 0;  // of the fracture energy by the level, at a fixed u
};

}  // namespace cleave
