#include "cleave/output/tables.hpp"

#include <fcntl.h>

#include <charconv>
#include <fstream>

#include "cleave/base/text.hpp"
#include "cleave/output/folder.hpp"

namespace cleave {
namespace {

constexpr const char* fixed_columns =
    "step,t,iterations,converged,elastic_energy,fracture_energy,external_work,crack_size";
constexpr std::size_t fixed_count = 8;
constexpr const char* sweep_header = "step,sweep,mode,residual,increment\n";

// Spreadsheets read a cell that starts with = + - or @ as a formula.
std::string csv_text(const std::string& name) {
  std::string text = name.find_first_of("=+-@") == 0 ? "'" + name : name;
  if (text.find_first_of(",\"") == std::string::npos) {
    return text;
  }
  std::string quoted = "\"";
  for (const char letter : text) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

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

Tables::Tables(const Path& folder, const std::vector<std::string>& gauge_columns)
    : steps_(folder / names::steps),
      iterations_(folder / names::iterations),
      header_(fixed_columns),
      gauge_count_(gauge_columns.size()) {
  for (const std::string& column : gauge_columns) {
    header_ += "," + csv_text(column);
  }
  header_ += '\n';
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

std::string Tables::read_steps(int steps) const {
  std::ifstream file(steps_, std::ios::binary);
  std::string line;
  if (read_whole_line(file, line) && line + '\n' != header_) {
    throw InputError(concat("-restart: the columns of ", steps_.string(),
                            " are not this run's. Keep -bcs and -probes as they are in options.petscrc "
                            "there; their values may change."));
  }
  std::string lines;
  for (int step = 1; step <= steps; ++step) {
    const std::vector<double> numbers = numbers_in(read_whole_line(file, line) ? line : "");
    if (numbers.size() != fixed_count + gauge_count_ || numbers.front() != step) {
      throw InputError(concat("-restart: ", steps_.string(), " lacks a whole row for step ", step,
                              ", though the checkpoint is at step ", steps,
                              ". Restore that file, or start afresh with -overwrite."));
    }
    lines += line + '\n';
  }
  return lines;
}

void Tables::cut_after(int step) const {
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
  for (const double value :
       {values.elastic_energy, values.fracture_energy, values.external_work, values.crack_size}) {
    row += ',' + number_text(value);
  }
  for (const double value : values.gauges) {
    row += ',' + number_text(value);
  }
  append(steps_, row + '\n');
}

std::vector<Step> parse_steps(std::string_view lines) {
  std::vector<Step> steps;
  while (!lines.empty()) {
    const std::size_t end = lines.find('\n');
    const std::vector<double> row = numbers_in(lines.substr(0, end));
    steps.push_back({static_cast<int>(row[0]),
                     row[1],
                     static_cast<int>(row[2]),
                     row[3] != 0,
                     {row[4], row[5], row[6], row[7], {row.begin() + fixed_count, row.end()}}});
    lines.remove_prefix(end + 1);
  }
  return steps;
}

}  // namespace cleave
