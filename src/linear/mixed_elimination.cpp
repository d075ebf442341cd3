#include "cleave/linear/mixed_elimination.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/lanes.hpp"
#include "cleave/linear/tiles.hpp"

namespace cleave::dense {
namespace {

// L in single precision, whose strips are twice as high. The border begins a new one.
Shape work_shape(const Shape& shape) {
  const int height = 2 * shape.height;
  const auto padded = [&](int count) { return (count + height - 1) / height * height; };
  return {height, padded(shape.pivots), padded(shape.border)};
}

// Makes the border's rows of L and the update, once the pivots' rows are done. `Half` is the height of the
// front's own strips. Rows, and the update's columns, are counted from the border's first.
template <int Half>
class BorderElimination {
 public:
  BorderElimination(const Shape& shape, double* columns, double* update, double scale, float* work)
      : shape_{Half, shape.pivots, shape.border},
        singles_(work_shape(shape_)),
        columns_(columns),
        update_(update),
        scale_(scale),
        root_(std::sqrt(scale)),
        work_(work) {}

  void run() {
    copy_pivots();
    constexpr int group = most_strips * height;
    for (int top = 0; top < singles_.border; top += group) {
      const int bottom = std::min(singles_.border, top + group);
      for (int column = 0; column < shape_.pivots; column += Half) {
        with_strips((bottom - top) / height, [&](auto strips) { solve<strips()>(top, column); });
      }
      for (int column = 0; column < std::min(bottom, shape_.border); column += Half) {
        const int row = std::max(top, column / height * height);
        with_strips((bottom - row) / height, [&](auto strips) { multiply<strips()>(row, column); });
      }
    }
  }

 private:
  static constexpr int height = 2 * Half;
  using Vector = typename Column<float, height>::Vector;
  using Singles = typename Column<float, Half>::Vector;
  using Doubles = typename Column<double, Half>::Vector;

  // Each converts a square tile of the front, times `factor`, to or from half a strip.
  static void narrow(const double* from, double factor, float* to) {
    for (std::ptrdiff_t j = 0; j < Half; ++j) {
      store(__builtin_convertvector(load<Doubles>(from + j * Half) * factor, Singles), to + j * height);
    }
  }
  static void widen(const float* from, double factor, double* to) {
    for (std::ptrdiff_t j = 0; j < Half; ++j) {
      store(__builtin_convertvector(load<Singles>(from + j * height), Doubles) * factor, to + j * Half);
    }
  }

  [[nodiscard]] double* doubles_at(int row, int column) const {
    return columns_ + shape_.in_columns(shape_.pivots + row, column);
  }
  [[nodiscard]] float* singles_at(int row, int column) const {
    return work_ + singles_.in_columns(singles_.pivots + row, column);
  }
  [[nodiscard]] std::ptrdiff_t stride() const { return singles_.in_columns(height, 0); }

  void copy_pivots() {
    for (int row = 0; row < shape_.pivots; row += Half) {
      for (int column = 0; column <= row; column += Half) {
        narrow(columns_ + shape_.in_columns(row, column), 1 / root_,
               work_ + singles_.in_columns(row, column));
      }
    }
  }

  // The small products are summed before they meet the entry, which rounds less.
  template <int Strips>
  void solve(int row, int column) {
    constexpr std::array<double, std::size_t{Half} * Half> padding{};
    const int end = row + Strips * height;
    for (int top = row; top < end; top += Half) {
      narrow(top < shape_.border ? doubles_at(top, column) : padding.data(), 1 / scale_,
             singles_at(top, column));
    }
    float* const first = singles_at(row, column);
    const std::ptrdiff_t below = stride();
    const float* const corner = work_ + singles_.in_columns(column, column);
    Tiles<float, height, Half, Strips> tiles;
    tiles.clear();
    tiles.subtract_products(singles_at(row, 0), below, work_ + singles_.in_columns(column, 0), 0, column);
    tiles.for_each([&](auto j, auto s, Vector& sum) { sum += load<Vector>(first + s * below + j * height); });
#pragma GCC unroll 8
    for (std::ptrdiff_t j = 0; j < Half; ++j) {
      tiles.solve_column(j, 1 / corner[j * (height + 1)], corner, [&](auto s) { return first + s * below; });
    }
    for (int top = row; top < std::min(end, shape_.border); top += Half) {
      widen(singles_at(top, column), root_, doubles_at(top, column));
    }
  }

  template <int Strips>
  void multiply(int row, int column) {
    Tiles<float, height, Half, Strips> tiles;
    tiles.clear();
    tiles.subtract_products(singles_at(row, 0), stride(), singles_at(column, 0), 0, shape_.pivots);
    std::array<std::array<float, std::size_t{Half} * height>, Strips> sums;
    tiles.store_all([&](auto s) { return sums[s].data(); });
    for (int top = std::max(row, column); top < std::min(row + Strips * height, shape_.border); top += Half) {
      widen(&sums[(top - row) / height][top % height], scale_, update_ + shape_.in_update(top, column));
    }
  }

  Shape shape_;
  Shape singles_;
  double* columns_;
  double* update_;
  double scale_;
  double root_;  // of the scale
  float* work_;
};

CLEAVE_KERNEL void run_narrow(BorderElimination<tile> elimination) { elimination.run(); }

CLEAVE_WIDE_KERNEL void run_wide(BorderElimination<wide_tile> elimination) { elimination.run(); }

}  // namespace

std::size_t work_length(const Shape& shape) { return work_shape(shape).columns_length(); }

bool eliminate_mixed(const Shape& shape, double* columns, double* update, double scale, float* work) {
  if (!eliminate({shape.height, shape.pivots, 0}, columns, nullptr)) {
    return false;
  }
  if (shape.height == wide_tile) {
    run_wide({shape, columns, update, scale, work});
  } else {
    run_narrow({shape, columns, update, scale, work});
  }
  return true;
}

}  // namespace cleave::dense
