#include "cleave/output/tables.hpp"

#include <fcntl.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <map>

#include "cleave/base/error.hpp"
#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/output/folder.hpp"

namespace cleave {
namespace {

constexpr std::array energy_columns{std::pair{"elastic_energy", &StepValues::elastic_energy},
                                    std::pair{"fracture_energy", &StepValues::fracture_energy},
                                    std::pair{"external_work", &StepValues::external_work},
                                    std::pair{"crack_size", &StepValues::crack_size}};
constexpr const char* sweep_header = "step,sweep,mode,residual,increment\n";

// As far as the line holds numbers.
std::vector<double> numbers_in(std::string_view line) {
  std::vector<double> numbers;
  while (!line.empty()) {
    const std::string_view cell = line.substr(0, line.find(','));
    double number = 0;
    const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), number);
    if (error != std::errc{} || end != cell.data() + cell.size()) {
      break;
    }
    numbers.push_back(number);
    line.remove_prefix(std::min(line.size(), cell.size() + 1));
  }
  return numbers;
}

// A line without its end was cut off by a kill.
bool read_whole_line(std::istream& file, std::string& line) {
  return std::getline(file, line) && !file.eof();
}

void cut_table(const Path& path, int step, std::string_view header) {
  std::ifstream file(path, std::ios::binary);
  std::string line;
  if (!read_whole_line(file, line)) {
    replace_file(path, header);
    return;
  }
  std::size_t length = line.size() + 1;
  while (read_whole_line(file, line)) {
    const std::vector<double> numbers = numbers_in(line);
    if (numbers.empty() || numbers.front() > step) {
      break;
    }
    length += line.size() + 1;
  }
  std::error_code error;
  std::filesystem::resize_file(path, length, error);
  if (error) {
    fail_to_write(path, error.value());
  }
}

void append(const Path& path, std::string_view text) {
  File file(path, 0);
  file.append(text);
  file.close();
}

}  // namespace

Tables::Tables(const Path& folder, const std::vector<std::string>& gauge_columns, bool counts_nodes,
               std::vector<std::string> later_columns)
    : steps_(folder / names::steps),
      iterations_(folder / names::iterations),
      gauge_columns_(gauge_columns),
      counts_nodes_(counts_nodes),
      later_columns_(std::move(later_columns)),
      columns_{"step", "t", "iterations", "converged"} {
  for (const auto& [name, member] : energy_columns) {
    columns_.emplace_back(name);
  }
  columns_.insert(columns_.end(), gauge_columns.begin(), gauge_columns.end());
  if (counts_nodes) {
    columns_.emplace_back("nodes");
  }
  header_ = join(columns_, ",") + '\n';
}

void Tables::create() const {
  replace_file(steps_, header_);
  replace_file(iterations_, sweep_header);
}

bool Tables::has_steps() const {
  std::ifstream file(steps_, std::ios::binary);
  std::string line;
  std::getline(file, line);  // the header
  return read_whole_line(file, line);
}

std::string Tables::older_header() const {
  Words older = columns_;
  std::erase_if(older, [&](const std::string& column) { return contains(later_columns_, column); });
  return join(older, ",") + '\n';
}

std::string Tables::with_later_columns(const std::string& line) const {
  Words cells = split(line, ',');
  for (std::size_t place = 0; place < columns_.size() && place <= cells.size(); ++place) {
    if (contains(later_columns_, columns_[place])) {
      cells.insert(cells.begin() + static_cast<std::ptrdiff_t>(place), "nan");
    }
  }
  return join(cells, ",");
}

std::string Tables::read_steps(int steps) const {
  std::ifstream file(steps_, std::ios::binary);
  std::string line;
  const bool is_other = read_whole_line(file, line) && line + '\n' != header_;
  if (is_other && line + '\n' != older_header()) {
    throw InputError(concat("-restart: the columns of ", steps_.string(),
                            " are not this run's. Keep -bcs, -probes, -contours and all other options that "
                            "add columns as they are in options.petscrc there; their values may change."));
  }
  std::string lines;
  for (int step = 1; step <= steps; ++step) {
    line = read_whole_line(file, line) ? line : "";
    line = is_other ? with_later_columns(line) : line;
    const std::vector<double> numbers = numbers_in(line);
    if (numbers.size() != columns_.size() || numbers.front() != step) {
      throw InputError(concat("-restart: ", steps_.string(), " lacks a whole row for step ", step,
                              ", though the checkpoint is at step ", steps,
                              ". Restore that file, or start afresh with -overwrite."));
    }
    lines += line + '\n';
  }
  return lines;
}

void Tables::cut_after(int step) const {
  if (const std::string older = older_header();
      older != header_ && read_start(steps_, older.size()) == older) {
    replace_file(steps_, header_ + read_steps(step));
  }
  cut_table(steps_, step, header_);
  cut_table(iterations_, step, sweep_header);
}

void Tables::add_sweep(int step, const SweepReport& report) {
  sweeps_ += std::to_string(step) + ',' + std::to_string(report.sweep) + ',';
  sweeps_ += report.mode;
  sweeps_ += ',' + number_text(report.residual) + ',' + number_text(report.increment) + '\n';
}

void Tables::write_sweeps() { append(iterations_, std::exchange(sweeps_, {})); }

void Tables::write_step(const Step& step) {
  write_sweeps();
  const StepValues& values = step.values;
  std::string row = concat(step.number, ',', number_text(step.t), ',', step.sweeps, ',', step.converged);
  for (const auto& [name, member] : energy_columns) {
    row += ',' + number_text(values.*member);
  }
  for (const double value : values.gauges) {
    row += ',' + number_text(value);
  }
  append(steps_, row + (counts_nodes_ ? concat(',', step.nodes) : "") + '\n');
}

std::vector<Step> Tables::parse_steps(std::string_view lines) const {
  std::map<std::string, std::size_t> places;
  for (std::size_t place = 0; place < columns_.size(); ++place) {
    places[columns_[place]] = place;
  }
  std::vector<Step> steps;
  while (!lines.empty()) {
    const std::size_t end = lines.find('\n');
    const std::vector<double> row = numbers_in(lines.substr(0, end));
    const auto in = [&](const std::string& column) { return row[places.at(column)]; };
    Step step{static_cast<int>(in("step")), in("t"), static_cast<int>(in("iterations")),
              in("converged") != 0};
    for (const auto& [name, member] : energy_columns) {
      step.values.*member = in(name);
    }
    std::ranges::transform(gauge_columns_, std::back_inserter(step.values.gauges), in);
    step.nodes = counts_nodes_ ? static_cast<long>(in("nodes")) : 0;
    steps.push_back(std::move(step));
    lines.remove_prefix(end + 1);
  }
  return steps;
}

}  // namespace cleave
