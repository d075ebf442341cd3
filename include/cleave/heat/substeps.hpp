// Divides a load step into the substeps of heat conduction.
#pragma once

#include <numbers>
#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/problem/expression.hpp"

namespace cleave {

// A substep has two stages. The first ends at this share of it, and the second at its end.
inline constexpr double first_stage = 1 - std::numbers::sqrt2 / 2;

// A substep sees the boundary conditions only at the ends of its two stages. So a load step has four substeps
// where that is enough to integrate the conditions over time, and shorter ones around a pulse or a jump.
class Substeps {
 public:
  explicit Substeps(MPI_Comm comm) : comm_(comm) {}

  // Collective. Adds a formula of a condition, and the local nodes at which it acts.
  void watch(const Expression& value, const Mesh& mesh, std::span<const int> nodes);

  // Collective. Returns the ends of the substeps, as shares of the step. Throws InputError for a value that
  // is not finite.
  [[nodiscard]] std::vector<double> ends(double from, double to) const;

 private:
  struct Signal {
    Expression value;
    std::vector<Point> places;  // this rank's
  };
  class Division;

  MPI_Comm comm_;
  std::vector<Signal> signals_;
};

}  // namespace cleave
