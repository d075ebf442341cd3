// A piecewise linear function of time.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace cleave {

class LoadTable {
 public:
  // At least two rising times, and a value for each. `file` and `reading` are for messages.
  LoadTable(std::string name, std::string file, std::string reading, std::vector<double> times,
            std::vector<double> values)
      : name_(std::move(name)),
        file_(std::move(file)),
        reading_(std::move(reading)),
        times_(std::move(times)),
        values_(std::move(values)) {}

  [[nodiscard]] const std::string& name() const { return name_; }

  // Whether t lies between the first row and the last, but for round-off.
  [[nodiscard]] bool covers(double t) const;

  // For messages: "load.csv goes from 0 to 5".
  [[nodiscard]] std::string extent() const;

  // "3 points, time in column 2 ('Time'), value in column 1"
  [[nodiscard]] std::string reading() const { return std::to_string(times_.size()) + " points, " + reading_; }

  double operator()(double t) const;

 private:
  std::string name_;
  std::string file_;
  std::string reading_;
  std::vector<double> times_;
  std::vector<double> values_;
};

}  // namespace cleave
