// The accepted steps, with their totals and the load that drives them. A restart rebuilds this by adding the
// rows of steps.csv again.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/record/driving_load.hpp"

namespace cleave {

// Returns the value of the column that -load_control names, or the difference of its two columns.
double opening_in(const LoadSettings& load, const std::vector<std::string>& columns,
                  const std::vector<double>& gauges);

// The load factor t and its work conjugate 2 W / t, where W is the elastic energy.
using PathPoint = std::array<double, 2>;

inline PathPoint path_point(double t, const StepValues& values) { return {t, 2 * values.elastic_energy / t}; }

class LoadCurve {
 public:
  // Throws InputError if -load_stop_force names no force among the gauges' columns.
  LoadCurve(const Problem& problem, std::vector<std::string> columns, const Bounds& body);

  void add(const Step& step);
  void add_collapse(double t) { load_.add_collapse(t); }

  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] int column(const std::string& name) const;  // throws std::out_of_range if there is none
  [[nodiscard]] int steps() const { return recent_.empty() ? 0 : recent_.back().number; }
  [[nodiscard]] long sweeps() const { return sweeps_; }
  [[nodiscard]] int unconverged_steps() const { return unconverged_steps_; }
  [[nodiscard]] double largest_elastic_energy() const { return load_.largest_elastic_energy(); }
  [[nodiscard]] double largest_force() const { return load_.largest_force(); }

  // Returns the point of each step.
  [[nodiscard]] std::span<const PathPoint> path() const { return path_; }

  // Returns up to four of the last steps, in their order.
  [[nodiscard]] const std::deque<Step>& recent() const { return recent_; }

  [[nodiscard]] const DrivingLoad& load() const { return load_; }

  // Returns the peak of the driving load if that is one of the gauges, and nothing if it is t.
  [[nodiscard]] std::optional<Peak> main_peak() const;

 private:
  std::vector<std::string> columns_;
  DrivingLoad load_;
  std::vector<PathPoint> path_;
  std::deque<Step> recent_;
  long sweeps_ = 0;
  int unconverged_steps_ = 0;
};

}  // namespace cleave
