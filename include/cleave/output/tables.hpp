// steps.csv and iterations.csv. Nothing here communicates.
#pragma once

#include "cleave/output/files.hpp"
#include "cleave/record/load_curve.hpp"

namespace cleave {

class Tables {
 public:
  Tables(const Path& folder, const std::vector<std::string>& gauge_columns);

  void create() const;
  [[nodiscard]] bool has_steps() const;

  // The lines of steps 1 to `steps`, for `parse_steps`. Throws InputError unless the table has them all,
  // under this run's columns.
  [[nodiscard]] std::string read_steps(int steps) const;

  // Drops the rows beyond that step.
  void cut_after(int step) const;

  // A step's sweeps wait in memory for the step's end, so that an interrupted step leaves no rows.
  void add_sweep(int step, const SweepReport& report);
  void write_sweeps();
  void write_step(const Step& step);

 private:
  Path steps_;
  Path iterations_;
  std::string header_;
  std::size_t gauge_count_;
  std::string sweeps_;
};

std::vector<Step> parse_steps(std::string_view lines);

}  // namespace cleave
