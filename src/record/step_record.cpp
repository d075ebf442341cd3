#include "cleave/record/step_record.hpp"

namespace cleave {

std::vector<StepRecord::Output> StepRecord::outputs() const {
  std::vector<Output> all;
  for (const auto& [spec, values] : state.fields) {
    if (spec.place == Place::nodes) {
      all.push_back({{spec.name, true, spec.width, spec.is_vector}, std::span<const double>(values)});
    }
  }
  all.push_back({{"stress", false, 6, false}, std::span<const float>(cell_fields.stress)});
  for (const CellMeans& means : state_means) {
    all.push_back({{means.name, false, means.width, false}, std::span<const float>(means.values)});
  }
  return all;
}

}  // namespace cleave
