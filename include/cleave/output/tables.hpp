// steps.csv and iterations.csv. Nothing here communicates.
#pragma once

#include <string>

#include "cleave/output/files.hpp"
#include "cleave/record/step.hpp"

namespace cleave {

class Tables {
 public:
  // A table of an earlier release may lack `later_columns`, which are among the gauges' columns.
  Tables(const Path& folder, const std::vector<std::string>& gauge_columns, bool counts_nodes,
         std::vector<std::string> later_columns = {});

  void create() const;
  [[nodiscard]] bool has_steps() const;

  // Returns the lines of steps 1 to `steps`, for `parse_steps`. Throws InputError unless the table has them
  // all, under this run's columns. A later column that the table lacks is filled with NaN.
  [[nodiscard]] std::string read_steps(int steps) const;
  [[nodiscard]] std::vector<Step> parse_steps(std::string_view lines) const;

  // Drops the rows beyond that step, and adds the later columns that the table lacks.
  void cut_after(int step) const;

  // A step's sweeps wait in memory for the step's end, so that an interrupted step leaves no rows.
  void add_sweep(int step, const SweepReport& report);
  void write_sweeps();
  void write_step(const Step& step);

 private:
  [[nodiscard]] std::string older_header() const;
  [[nodiscard]] std::string with_later_columns(const std::string& line) const;

  Path steps_;
  Path iterations_;
  std::string header_;
  std::vector<std::string> gauge_columns_;
  bool counts_nodes_;
  std::vector<std::string> later_columns_;
  std::vector<std::string> columns_;
  std::string sweeps_;
};

}  // namespace cleave
