// The load curve of the accepted steps, with its peaks and totals. A restart rebuilds it by adding the rows
// of steps.csv again.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "cleave/problem/problem.hpp"
#include "cleave/record/step.hpp"

namespace cleave {

struct Peak {
  int column = 0;    // in Gauges::columns()
  double force = 0;  // the largest in magnitude, with its sign
  int step = 0;
  double t = 0;
  int displacement_column = 0;  // of the same condition, along the same axis
  std::string noun = "force";   // what the terminal calls it
};

// Returns the value of the column that -load_control names, or the difference of its two columns.
double opening_in(const LoadSettings& load, const std::vector<std::string>& columns,
                  const std::vector<double>& gauges);

// Returns the load factor t and its work conjugate 2 W / t, where W is the elastic energy.
inline std::array<double, 2> path_point(double t, const StepValues& values) {
  return {t, 2 * values.elastic_energy / t};
}

class LoadCurve {
 public:
  // Throws InputError if -load_stop_force names no force among the gauges' columns.
  LoadCurve(const Problem& problem, std::vector<std::string> columns);

  void add(const Step& step);

  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }
  [[nodiscard]] int column(const std::string& name) const;  // throws std::out_of_range if there is none
  [[nodiscard]] int steps() const { return recent_.empty() ? 0 : recent_.back().number; }
  [[nodiscard]] long sweeps() const { return sweeps_; }
  [[nodiscard]] int unconverged_steps() const { return unconverged_steps_; }
  [[nodiscard]] double largest_elastic_energy() const { return largest_elastic_energy_; }
  [[nodiscard]] double largest_force() const;  // in magnitude, on any condition

  // Returns the largest value of each coordinate of path_point.
  [[nodiscard]] const std::array<double, 2>& path_extent() const { return path_extent_; }

  // Returns the secant stiffness or the secant compliance of the path, whichever is less, relative to that of
  // the first step.
  [[nodiscard]] double stiffness_left(double t, const StepValues& values) const;

  // Returns up to four of the last steps, in their order.
  [[nodiscard]] const std::deque<Step>& recent() const { return recent_; }

  // Returns the peaks of the forces that make the load curve: those that drive the load, and that of
  // -load_stop_force.
  [[nodiscard]] std::vector<Peak> peaks() const;

  // Returns the one of those peaks that is shown to the user.
  [[nodiscard]] std::optional<Peak> main_peak() const;

  // The first function returns the first peak after which that force fell by 5 %, while the part cracked and
  // the load was not taken back. The second returns whether such a fall has followed the main peak.
  [[nodiscard]] std::optional<Peak> first_failure() const;
  [[nodiscard]] bool has_passed_main_peak() const;

  // Returns whether the force of -load_stop_force has fallen below its fraction of the peak.
  [[nodiscard]] bool has_fallen() const;

 private:
  enum class Kind { force, moment, coupled };

  struct Force {
    Peak peak;
    bool drives;
    Kind kind;
    StepValues at_peak{};
    bool has_passed_peak = false;
    std::optional<Peak> first_failure{};
  };

  void watch(const Peak& columns, bool drives, Kind kind, const std::string& stop_force);
  [[nodiscard]] const Force* main_force() const;

  std::vector<std::string> columns_;
  std::vector<Force> forces_;
  std::optional<std::size_t> stop_force_;  // in forces_
  double stop_fraction_;
  bool follows_path_;
  std::array<double, 2> path_extent_{};
  double first_slope_ = 0;
  std::deque<Step> recent_;
  long sweeps_ = 0;
  int unconverged_steps_ = 0;
  double largest_elastic_energy_ = 0;
};

}  // namespace cleave
