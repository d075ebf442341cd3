// Makes a first guess for a load step, from the steps before it.
#pragma once

#include <array>
#include <vector>

#include "cleave/acceleration/extrapolation.hpp"
#include "cleave/solver/sweep.hpp"

namespace cleave {

// Where the load and the phase field have been changing smoothly, both fields are extrapolated. Elsewhere φ
// stays as it is and u is scaled with the load; predictor_rules.hpp decides. All functions are collective.
class Predictor {
 public:
  Predictor(Sweep& sweep, const Conditions& conditions);

  void clear();

  // Takes an accepted step; the sweep holds its loads.
  void record(double t, std::span<const double> x);

  // `start` is the last accepted step with the prescribed values of time t, whose loads the sweep holds.
  std::span<const double> guess(double t, std::span<const double> start);

 private:
  [[nodiscard]] std::array<double, 2> load_norms() const;
  [[nodiscard]] double load_ratio() const;
  [[nodiscard]] double load_on(std::size_t unknown, std::span<const double> force) const;
  void prescribe(double t);

  Sweep& sweep_;
  const Conditions& conditions_;
  Extrapolation fields_;
  Extrapolation loads_;             // the norms of the prescribed displacements and of the other loads
  std::vector<double> prescribed_;  // displacements, and 0 where they are free
  std::vector<double> last_prescribed_;
  std::vector<double> last_force_;
  std::vector<double> guess_;
};

}  // namespace cleave
