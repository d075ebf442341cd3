// steps.csv and iterations.csv. Nothing here communicates.
#pragma once

#include <string>

#include "cleave/output/files.hpp"
#include "cleave/record/step.hpp"

namespace cleave {

class Tables {
 public:
  Tables(const Path& folder, const std::vector<std::string>& gauge_columns, bool counts_nodes);

  void create() const;
  [[nodiscard]] bool has_steps() const;

  // The lines of steps 1 to `steps`, for `parse_steps`. Throws InputError unless the table has them all,
  // under this run's columns.
  [[nodiscard]] std::string read_steps(int steps) const;
  [[nodiscard]] std::vector<Step> parse_steps(std::string_view lines) const;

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
  std::vector<std::string> gauge_columns_;
  bool counts_nodes_;
  std::vector<std::string> columns_;
  std::string sweeps_;
};

}  // namespace cleave
