// Solves transient heat conduction, with lumped capacities.
//
// A load step is divided into substeps of the two-stage SDIRK method of Alexander (1977), which is of second
// order and damps a sudden change at once. All stages of equal substeps have one matrix. Neither that method
// nor obtuse cells keep the maximum principle exactly, so the temperature is cut off at the range that the
// data allow, which only moves it nearer the truth.
#pragma once

#include "cleave/coupling/coupled_field.hpp"
#include "cleave/heat/conduction.hpp"
#include "cleave/heat/heat_conditions.hpp"
#include "cleave/solver/field_snes.hpp"

namespace cleave {

// All functions are collective.
class HeatSolver {
 public:
  // It reads PETSc's options with the prefix -heat_.
  explicit HeatSolver(const CouplingSite& site);
  HeatSolver(const HeatSolver&) = delete;
  HeatSolver& operator=(const HeatSolver&) = delete;
  ~HeatSolver() = default;

  // Throws InputError if a condition has a faulty value at time t.
  void try_conditions(double t) const;

  // Takes the owned nodes' temperatures from one time to the other. Throws Error if a solve fails.
  void advance(double from, double to, std::vector<double>& temperature);

  // Returns the heat that takes the body from one temperature of the owned nodes to the other.
  [[nodiscard]] double heat_between(std::span<const double> before, std::span<const double> after) const;

 private:
  // Finds the T at which capacity (T - base) / span equals the heat that flows in at time t. `temperature`
  // holds the first guess.
  void solve_stage(double t, double span, std::span<const double> base, std::vector<double>& temperature);
  void compute_residual(Vec temperature, Vec residual);
  void update_matrix();

  const NodeGraph& graph_;
  HeatConditions conditions_;
  const Halo& halo_;
  Conduction conduction_;
  SnesHandle snes_;
  FieldSnes linear_;
  VecHandle solution_;
  VecHandle residual_;

  // At each node, diagonal T - source + the heat that is conducted away = 0.
  std::vector<double> diagonal_;
  std::vector<double> source_;
  std::vector<double> matrix_diagonal_;  // as of the last assembly
  double lowest_ = 0;                    // of this rank's data so far
  double highest_ = 0;
};

}  // namespace cleave
