// What the accepted steps add up to. A restart rebuilds it by adding the rows of steps.csv again.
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
};

// The column of -load_control, or the difference of its two.
double opening_in(const LoadSettings& load, const std::vector<std::string>& columns,
                  const std::vector<double>& gauges);

// The load factor t, and what does work on it: 2 W / t, with the elastic energy W.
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
  [[nodiscard]] const std::array<double, 2>& path_extent() const {
    return path_extent_;
  }  // the largest path_point

  // The secant stiffness or compliance of the path, whichever is less, as a share of the first step's.
  [[nodiscard]] double stiffness_left(double t, const StepValues& values) const;

  // Up to four steps, the latest last.
  [[nodiscard]] const std::deque<Step>& recent() const { return recent_; }

  // Of the forces that make the load curve: those that drive the load, and that of -load_stop_force.
  [[nodiscard]] std::vector<Peak> peaks() const;

  // The one among them to show to the user.
  [[nodiscard]] std::optional<Peak> main_peak() const;

  // The first peak of that force from which it fell by 5 %, as the part cracked under a load that was not
  // taken back; and whether the main peak has been followed by such a fall.
  [[nodiscard]] std::optional<Peak> first_failure() const;
  [[nodiscard]] bool has_passed_main_peak() const;

  // Whether the force of -load_stop_force has fallen below its fraction of the peak.
  [[nodiscard]] bool has_fallen() const;

 private:
  enum class Kind { force, moment, pressure };

  struct Force {
    Peak peak;
    bool drives;
    Kind kind;
    StepValues at_peak{};
    bool has_passed_peak = false;
    std::optional<Peak> first_failure{};
  };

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
