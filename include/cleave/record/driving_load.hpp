// Chooses the two columns of steps.csv that make the load curve of a run.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cleave/record/load_curve.hpp"

namespace cleave {

// The names of two columns. In a run without a load, `force` may be an energy and `displacement` may be t.
struct CurveColumns {
  std::string force;
  std::string displacement;

  bool operator==(const CurveColumns&) const = default;
};

class DrivingLoad {
 public:
  // The curve must outlive this. `body_size` is the longest side of the body.
  DrivingLoad(const Problem& problem, const LoadCurve& curve, double body_size);

  // Call this after the curve has taken the step. Returns whether the step has changed `columns`.
  bool add(const Step& step);

  [[nodiscard]] const CurveColumns& columns() const { return columns_; }

  // Returns the forces and moments that do work, the one that does most first. There are none if a coupling
  // alone drives the run.
  [[nodiscard]] std::vector<CurveColumns> working_loads() const;

 private:
  // One component of the force or the moment on a condition.
  struct Load {
    CurveColumns names;
    int force_column;
    int displacement_column;
    int component;               // 0 to 2 for a force along x, y or z, and 3 to 5 for a moment
    double largest = 0;          // in magnitude, over the steps so far
    double largest_product = 0;  // of the force and its displacement
  };

  [[nodiscard]] std::optional<std::string> restraining_force() const;
  [[nodiscard]] CurveColumns choose() const;

  const LoadCurve& curve_;
  double body_size_;
  std::vector<Load> loads_;
  std::optional<CurveColumns> coupled_;  // the curve of the coupling, if that alone drives the run

  // The largest sum of each two forces along one axis, by their places in `loads_`. It is empty unless an
  // eigenstrain is all that loads the body.
  std::map<std::pair<std::size_t, std::size_t>, double> imbalances_;
  CurveColumns columns_;
};

}  // namespace cleave
