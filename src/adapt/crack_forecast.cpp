#include "cleave/adapt/crack_forecast.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "cleave/petsc/exchange.hpp"

namespace cleave {
namespace {

// In widths. A shorter advance than the least is a crack that widens, and tells no direction.
constexpr double least_advance = 0.7;
constexpr double shortest_path = 2;
constexpr double longest_path = 20;

constexpr double doubt = 0.05;  // of a path's direction, in radians

}  // namespace

// The mean of the points in each box that had none before, the same on all ranks.
std::vector<Point> CrackForecast::newly_cracked(std::span<const Point> cracked) {
  struct Sum {
    Box box;
    Point points;
    double count;
  };
  std::map<Box, Sum> sums;
  const auto add = [&](const Sum& term) {
    Sum& sum = sums.try_emplace(term.box, Sum{term.box, {}, 0}).first->second;
    add_scaled(sum.points, 1, term.points);
    sum.count += term.count;
  };
  for (const Point& point : cracked) {
    Box box{};
    std::ranges::transform(point, box.begin(), [&](double x) { return std::lround(x / width_); });
    if (!boxes_.contains(box)) {
      add({box, point, 1});
    }
  }
  std::vector<Sum> own;
  for (const auto& [box, sum] : std::exchange(sums, {})) {
    own.push_back(sum);
  }
  std::ranges::for_each(from_all_ranks(comm_, own), add);

  std::vector<Point> means;
  for (const auto& [box, sum] : sums) {
    boxes_.insert(box);
    add_scaled(means.emplace_back(), 1 / sum.count, sum.points);
  }
  return means;
}

void CrackForecast::update(std::span<const Point> cracked, double reach) {
  const std::vector<Point> fresh = newly_cracked(cracked);
  std::vector<Path> advances;
  for (std::size_t k = 0; k < fresh.size() && !known_.empty(); ++k) {
    const Point from =
        std::ranges::min(known_, {}, [&](const Point& old) { return distance(old, fresh[k]); });
    Path& advance = advances.emplace_back(Path{fresh[k], {}, distance(from, fresh[k])});
    add_scaled(advance.direction, 1 / advance.length, difference(fresh[k], from));
  }
  known_.insert(known_.end(), fresh.begin(), fresh.end());

  paths_.clear();
  for (const Path& advance : advances) {
    const bool is_tip = std::ranges::none_of(advances, [&](const Path& other) {
      return other.length > advance.length + width_ / 2 && distance(other.start, advance.start) < 3 * width_;
    });
    if (is_tip && advance.length > least_advance * width_) {
      paths_.push_back({advance.start, advance.direction,
                        std::clamp(reach * advance.length, shortest_path * width_, longest_path * width_)});
    }
  }
}

double CrackForecast::distance_to(const Point& point) const {
  double least = std::numeric_limits<double>::infinity();
  for (const Path& path : paths_) {
    Point offset = difference(point, path.start);
    const double along = std::clamp(dot(offset, path.direction), 0.0, path.length);
    add_scaled(offset, -along, path.direction);
    least = std::min(least, norm(offset) - doubt * along);
  }
  return least;
}

}  // namespace cleave
