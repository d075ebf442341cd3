#include "cleave/record/load_curve.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace cleave {

double opening_in(const LoadSettings& load, const std::vector<std::string>& columns,
                  const std::vector<double>& gauges) {
  double opening = 0;
  double sign = 1;
  for (const std::string& name : load.control ? load.control->columns : std::vector<std::string>{}) {
    opening += std::exchange(sign, -1) * gauges[std::ranges::find(columns, name) - columns.begin()];
  }
  return opening;
}

LoadCurve::LoadCurve(const Problem& problem, std::vector<std::string> columns, const Bounds& body)
    : columns_(std::move(columns)), load_(problem, columns_, body) {}

int LoadCurve::column(const std::string& name) const {
  const auto found = std::ranges::find(columns_, name);
  if (found == columns_.end()) {
    throw std::out_of_range("there is no column " + name);
  }
  return static_cast<int>(found - columns_.begin());
}

void LoadCurve::add(const Step& step) {
  load_.add(step);
  sweeps_ += step.sweeps;
  unconverged_steps_ += step.converged ? 0 : 1;
  path_.push_back(path_point(step.t, step.values));
  recent_.push_back(step);
  if (recent_.size() > 4) {
    recent_.pop_front();
  }
}

std::optional<Peak> LoadCurve::main_peak() const {
  const std::optional<Peak> peak = load_.peak();
  return peak && peak->column != Peak::t_column ? peak : std::nullopt;
}

}  // namespace cleave
