#include "cleave/acceleration/anderson.hpp"

#include <algorithm>
#include <utility>

#include "cleave/base/lanes.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

// a · b and a · c in one pass.
CLEAVE_KERNEL std::pair<double, double> products(const double* a, const double* b, const double* c,
                                                 std::size_t size) {
  Lanes with_b = 0;
  Lanes with_c = 0;
  for (std::size_t i = 0; i < size; i += lane_count) {
    const Lanes entries = load_lanes(a + i, size - i);
    with_b += entries * load_lanes(b + i, size - i);
    with_c += entries * load_lanes(c + i, size - i);
  }
  return {lane_sum(with_b), lane_sum(with_c)};
}

CLEAVE_KERNEL void subtract(double factor, const double* column, std::span<double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] -= factor * column[i];
  }
}

}  // namespace

void Anderson::set_weight(std::size_t count, double weight) {
  weighted_ = count;
  weight_ = weight;
  restart();
}

void Anderson::restart() {
  forget_older();
  has_record_ = false;
}

void Anderson::forget_older() {
  std::move(columns_.begin(), columns_.end(), std::back_inserter(spare_));
  columns_.clear();
}

// Overwrites the last record with this one, and keeps their difference if the last one counts.
void Anderson::add_column(std::span<const double> x, std::span<const double> image) {
  const auto for_each_increment = [&](const auto& take) {
    for (std::size_t i = 0; i < weighted_; ++i) {
      take(i, weight_ * (image[i] - x[i]));
    }
    for (std::size_t i = weighted_; i < x.size(); ++i) {
      take(i, image[i] - x[i]);
    }
  };
  if (!has_record_) {
    increment_.resize(x.size());
    for_each_increment([&](std::size_t i, double increment) { increment_[i] = increment; });
    image_.assign(image.begin(), image.end());
    return;
  }
  if (columns_.size() == depth_) {
    spare_.push_back(std::move(columns_.back()));
    columns_.pop_back();
  }
  Column& column = columns_.emplace_front();
  if (!spare_.empty()) {
    column = std::move(spare_.back());
    spare_.pop_back();
  }
  column.increment.resize(x.size());
  column.image.resize(x.size());
  for_each_increment([&](std::size_t i, double increment) {
    column.increment[i] = increment - std::exchange(increment_[i], increment);
  });
  for (std::size_t i = 0; i < x.size(); ++i) {
    column.image[i] = image[i] - std::exchange(image_[i], image[i]);
  }
}

void Anderson::record(std::span<const double> x, std::span<const double> image) {
  if (depth_ == 0) {
    return;
  }
  static const Event event("AndersonRecord");
  const Timed timed(event);
  add_column(x, image);
  has_record_ = true;

  std::vector<double> sums;
  for (const Column& column : columns_) {
    const auto [product, overlap] =
        products(column.increment.data(), columns_.front().increment.data(), increment_.data(), x.size());
    sums.insert(sums.end(), {product, overlap});
  }
  global_sum(comm_, sums);
  for (std::size_t j = 0; j < columns_.size(); ++j) {
    columns_.front().products.resize(columns_.size());
    columns_.front().products[j] = sums[2 * j];
    columns_[j].overlap = sums[2 * j + 1];
  }
}

// The normal equations by elimination from the newest column on. A column that the newer ones all but span
// would only amplify noise, and is left out.
std::vector<double> Anderson::coefficients() const {
  constexpr double least_share = 1e-10;
  const std::size_t count = columns_.size();
  std::vector<std::vector<double>> rows;  // the upper triangle: rows[i][j - i]
  std::vector<double> solution;
  for (const Column& column : columns_) {
    rows.push_back(column.products);
    solution.push_back(column.overlap);
  }
  const auto independent = [&](std::size_t k) { return rows[k][0] > least_share * columns_[k].products[0]; };
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t i = k + 1; i < count && independent(k); ++i) {
      const double factor = rows[k][i - k] / rows[k][0];
      for (std::size_t j = i; j < count; ++j) {
        rows[i][j - i] -= factor * rows[k][j - k];
      }
      solution[i] -= factor * solution[k];
    }
  }
  for (std::size_t k = count; k-- > 0;) {
    for (std::size_t j = k + 1; j < count; ++j) {
      solution[k] -= rows[k][j - k] * solution[j];
    }
    solution[k] = independent(k) ? solution[k] / rows[k][0] : 0;
  }
  return solution;
}

void Anderson::mix(std::span<double> image) const {
  static const Event event("AndersonMix");
  const Timed timed(event);
  const std::vector<double> factors = coefficients();
  for (std::size_t j = 0; j < factors.size(); ++j) {
    subtract(factors[j], columns_[j].image.data(), image);
  }
}

}  // namespace cleave
