// Decides which load drives a run, where its peak is, and whether the part has failed under it. The step
// control, the terminal and run.json all ask here, and cleave-post reads run.json.
//
// The driving load is the largest of the forces whose formulas changed last, so a preload that is held is
// passed over. A force that is only round-off is no load. Where no force is left, as under a pressure in a
// hole, t itself stands for the load.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cleave/problem/problem.hpp"
#include "cleave/record/load_changes.hpp"

namespace cleave {

struct Peak {
  static constexpr int t_column = -1;

  std::string name;                    // of its column in steps.csv
  int column = t_column;               // in Gauges::columns()
  int displacement_column = t_column;  // what the load curve draws a force against
  std::string noun = "force";          // what the terminal calls it
  double force = 0;                    // the largest in magnitude, with its sign
  int step = 0;
  double t = 0;

  // Returns the value of the same load in another state.
  [[nodiscard]] double load_in(double time, const StepValues& values) const {
    return column == t_column ? time : values.gauges[column];
  }
};

// The names of two columns. In a run without a load, `force` may be an energy and `displacement` may be t.
struct CurveColumns {
  std::string force;
  std::string displacement;

  bool operator==(const CurveColumns&) const = default;
};

class DrivingLoad {
 public:
  // `columns` are those of the gauges. Throws InputError if -load_stop_force names no force among them.
  DrivingLoad(const Problem& problem, const std::vector<std::string>& columns, const Bounds& body);

  void add(const Step& step);

  // Records that the step after the last one found no equilibrium at time t. That ends the run.
  void add_collapse(double t);

  // Returns the peaks of the loads that make the load curve: those that drive the run, and that of
  // -load_stop_force.
  [[nodiscard]] std::vector<Peak> peaks() const;

  // Returns the one of those peaks that is shown to the user.
  [[nodiscard]] std::optional<Peak> peak() const;

  // The first function returns the first peak after which that load fell by 5 %, while the part cracked and
  // the load was not taken back, or after which the part collapsed. The second returns whether such a failure
  // has followed the highest peak.
  [[nodiscard]] std::optional<Peak> first_failure() const;
  [[nodiscard]] bool has_passed_peak() const;

  // Returns the time of the collapse, if the part has carried a load before it.
  [[nodiscard]] std::optional<double> collapse() const { return collapse_; }

  // Returns whether the force of -load_stop_force has fallen below its fraction of the peak.
  [[nodiscard]] bool has_fallen() const;

  [[nodiscard]] double largest_force() const;  // in magnitude, on any condition
  [[nodiscard]] double largest_elastic_energy() const { return largest_elastic_energy_; }

  // Returns the two columns that make the load curve.
  [[nodiscard]] CurveColumns curve_columns() const;

  // Returns the forces and moments that do work, the one that does most first. There are none if a coupling
  // alone drives the run.
  [[nodiscard]] std::vector<CurveColumns> working_loads() const;

 private:
  enum class Kind { force, moment, coupled, time };

  // What moves the point at which a force acts.
  enum class Mover { nodes, moving_obstacle, fixed_obstacle };

  struct Load {
    Kind kind;
    Peak peak;
    std::string displacement;  // the name of peak.displacement_column
    LoadChanges changes;       // of the formulas that prescribe it
    int motion_column = Peak::t_column;
    int axis = 0;
    Mover mover = Mover::nodes;
    bool stands_in = false;  // whether it is a reaction that stands for a load which has no column
    double latest = 0;
    double largest_product = 0;  // of the force and its motion
    StepValues at_peak{};
    bool has_passed_peak = false;
    std::optional<Peak> first_failure{};
  };

  void watch(const Condition& condition, Kind kind, int axis, const std::vector<std::string>& columns,
             const Bounds& body);
  void find_stop_force(const std::string& name);
  void choose_coupled_curve(const Problem& problem);
  void follow(Load& load, const Step& step);
  [[nodiscard]] int last_change(const Load& load) const;
  [[nodiscard]] bool does_work(const Load& load) const;
  [[nodiscard]] bool is_real(const Load& load) const;
  [[nodiscard]] std::vector<std::size_t> curve_loads() const;  // in loads_
  [[nodiscard]] std::optional<std::size_t> main_load() const;
  [[nodiscard]] std::optional<std::string> restraining_force() const;

  double body_size_;
  double stop_fraction_;
  bool follows_path_;
  std::vector<Load> loads_;  // the last one is t, and has the changes of all loads
  std::optional<std::size_t> stop_force_;
  std::optional<CurveColumns> coupled_;  // the curve of the coupling, if that alone drives the run

  // The largest sum of each two forces along one axis, by their places in `loads_`. It is empty unless an
  // eigenstrain is all that loads the body.
  std::map<std::pair<std::size_t, std::size_t>, double> imbalances_;
  int steps_ = 0;
  double largest_elastic_energy_ = 0;
  std::optional<double> collapse_;
  bool has_collapsed_under_held_load_ = false;
};

}  // namespace cleave
