#include "cleave/heat/substeps.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr int usual_substeps = 4;
constexpr int samples_in_step = 4096;  // a shorter pulse may be missed
constexpr int fewest_samples = 16;     // in a substep
constexpr int most_halvings = 16;

// A substep is halved if it misses this share of a signal's variation in the load step. The second value
// applies to its parts.
constexpr double first_tolerance = 5e-3;
constexpr double later_tolerance = 2e-4;

}  // namespace

// The division of one load step. Its times are shares of that step.
class Substeps::Division {
 public:
  Division(const Substeps& owner, double from, double to) : owner_(owner), from_(from), to_(to) {
    scales_ = sum_over_places([&](const auto& value) {
      const std::vector<double> values = sample(value, 0, 1, samples_in_step);
      const auto [least, most] = std::ranges::minmax(values);
      const double mean = std::reduce(values.begin(), values.end()) / samples_in_step;
      return std::min(mean - least, most - mean) + 1e-6 * std::max(std::abs(least), std::abs(most));
    });
  }

  void add_ends(double start, double end, int halvings, std::vector<double>& ends) const {
    if (halvings < most_halvings &&
        is_too_long(start, end, halvings == 0 ? first_tolerance : later_tolerance)) {
      add_ends(start, (start + end) / 2, halvings + 1, ends);
      add_ends((start + end) / 2, end, halvings + 1, ends);
    } else {
      ends.push_back(end);
    }
  }

 private:
  // Returns the values at the middles of that many equal parts of an interval.
  template <class Value>
  static std::vector<double> sample(const Value& value, double start, double end, int count) {
    std::vector<double> values(count);
    for (int k = 0; k < count; ++k) {
      values[k] = value(std::lerp(start, end, (k + 0.5) / count));
    }
    return values;
  }

  // Returns for each signal the sum of `measure(value)` over its places on all ranks, where `value` is a
  // function of time.
  template <class Measure>
  [[nodiscard]] std::vector<double> sum_over_places(const Measure& measure) const {
    std::vector<double> sums;
    agree(owner_.comm_, [&] {
      for (const Signal& signal : owner_.signals_) {
        double& sum = sums.emplace_back(0);
        for (const Point& place : signal.places) {
          sum += measure([&](double share) { return signal.value(place, std::lerp(from_, to_, share)); });
        }
      }
    });
    global_sum(owner_.comm_, sums);
    return sums;
  }

  [[nodiscard]] bool is_too_long(double start, double end, double tolerance) const {
    const int count = std::max(fewest_samples, static_cast<int>(samples_in_step * (end - start)));
    const std::vector<double> errors = sum_over_places([&](const auto& value) {
      const std::vector<double> values = sample(value, start, end, count);
      const double seen =
          (1 - first_stage) * value(std::lerp(start, end, first_stage)) + first_stage * value(end);
      return (end - start) * std::abs(seen - std::reduce(values.begin(), values.end()) / count);
    });
    return !std::ranges::equal(errors, scales_,
                               [&](double error, double scale) { return error <= tolerance * scale; });
  }

  const Substeps& owner_;
  double from_;
  double to_;
  std::vector<double> scales_;  // the area of each signal's variation
};

// A formula of the position is watched at about two dozen nodes. Their ids choose them, so the ranks do not
// matter.
void Substeps::watch(const Expression& value, const Mesh& mesh, std::span<const int> nodes) {
  if (!value.uses_time()) {
    return;
  }
  Signal& signal = signals_.emplace_back(Signal{value, {}});
  if (!value.uses_position()) {
    signal.places.resize(rank_of(comm_) == 0 ? 1 : 0);
    return;
  }
  const auto owned = nodes.first(std::ranges::lower_bound(nodes, mesh.owned_nodes) - nodes.begin());
  const double share = 24 / global_sum(comm_, static_cast<double>(owned.size()));
  for (const int node : owned) {
    if (std::fmod(std::numbers::phi * static_cast<double>(mesh.node_ids[node]), 1.0) < share) {
      signal.places.push_back(mesh.coordinates[node]);
    }
  }
}

std::vector<double> Substeps::ends(double from, double to) const {
  const Division division(*this, from, to);
  std::vector<double> found;
  for (int k = 0; k < usual_substeps; ++k) {
    division.add_ends(1.0 * k / usual_substeps, (k + 1.0) / usual_substeps, 0, found);
  }
  return found;
}

}  // namespace cleave
