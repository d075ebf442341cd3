// Transient heat conduction, with lumped capacities.
//
// A load step is four steps of Alexander's two-stage SDIRK method, which is of second order and damps a
// sudden change at once. All stages have one matrix. Neither that method nor obtuse cells keep the maximum
// principle exactly, so the temperature is cut off at the range that the data allow, which only moves it
// nearer the truth.
#pragma once

#include "cleave/conditions/heat.hpp"
#include "cleave/solver/field_snes.hpp"

namespace cleave {

// All functions are collective.
class HeatSolver {
 public:
  // The first two must outlive this. Reads PETSc's -heat_ options.
  HeatSolver(const Discretisation& fem, const HeatConditions& conditions, LinearMethod method,
             std::shared_ptr<const Dissection>& dissection);
  HeatSolver(const HeatSolver&) = delete;
  HeatSolver& operator=(const HeatSolver&) = delete;
  ~HeatSolver() = default;

  // Takes the owned nodes' temperatures from one time to the other. Throws Error if a solve fails.
  void advance(double from, double to, std::vector<double>& temperature);

 private:
  // Solves capacity (T - base) / span = the heat that flows in at time t, from the guess in `temperature`.
  void solve_stage(double t, double span, std::span<const double> base, std::vector<double>& temperature);
  void compute_residual(Vec temperature, Vec residual);
  void update_matrix();

  const NodeGraph& graph_;
  const HeatConditions& conditions_;
  Halo halo_;
  Discretisation::Conduction conduction_;
  SnesHandle snes_;
  FieldSnes linear_;
  VecHandle solution_;
  VecHandle residual_;

  // A node's equation is diagonal T - source + what it conducts away = 0.
  std::vector<double> diagonal_;
  std::vector<double> source_;
  std::vector<double> matrix_diagonal_;  // as of the last assembly
  double lowest_ = 0;                    // of this rank's data so far
  double highest_ = 0;
};

}  // namespace cleave
