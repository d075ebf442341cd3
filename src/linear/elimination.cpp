#include "cleave/linear/elimination.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "cleave/base/lanes.hpp"
#include "cleave/linear/tiles.hpp"

namespace cleave::dense {
namespace {

template <int Height>
class Elimination {
 public:
  Elimination(const Shape& shape, double* columns, double* update)
      : shape_{Height, shape.pivots, shape.border}, columns_(columns), update_(update) {}

  // Some hundred pivots and a few strips at a time, so that their part of L stays in the cache while the
  // rest streams past.
  bool run() {
    constexpr int most_pivots = 256;
    constexpr int group = most_strips * Height;
    for (begin_ = 0; begin_ < shape_.pivots; begin_ += most_pivots) {
      end_ = std::min(shape_.pivots, begin_ + most_pivots);
      for (int top = begin_; top < shape_.size(); top += group) {
        const int bottom = std::min(shape_.size(), top + group);
        for (int column = begin_; column < bottom; column += Height) {
          const int row = std::max(top, column);
          if (!with_strips((bottom - row) / Height,
                           [&](auto strips) { return advance<strips()>(row, column); })) {
            return false;
          }
        }
      }
    }
    return true;
  }

 private:
  using Vector = typename Column<double, Height>::Vector;

  // Applies the pivots at hand to `Strips` tiles that start at (row, column). Those above them and to their
  // left have had them.
  template <int Strips>
  bool advance(int row, int column) {
    const bool in_update = column >= shape_.pivots;
    std::array<double*, Strips> targets;
    for (int s = 0; s < Strips; ++s) {
      const int top = row + s * Height;
      targets[s] = in_update ? update_ + shape_.in_update(top - shape_.pivots, column - shape_.pivots)
                             : columns_ + shape_.in_columns(top, column);
    }
    const auto target = [&](auto s) { return targets[s]; };
    Tiles<double, Height, Height, Strips> tiles;
    if (in_update && begin_ == 0) {
      tiles.clear();
    } else {
      tiles.for_each([&](auto j, auto s, Vector& sum) { sum = load<Vector>(targets[s] + j * Height); });
    }
    tiles.subtract_products(columns_ + shape_.in_columns(row, 0), shape_.in_columns(Height, 0),
                            columns_ + shape_.in_columns(column, 0), begin_, std::min(column, end_));
    if (column >= end_) {
      tiles.store_all(target);
      return true;
    }
    // The diagonal tile may be the first of these.
    const double* const corner = columns_ + shape_.in_columns(column, column);
    const bool on_diagonal = row == column;
#pragma GCC unroll 8
    for (std::ptrdiff_t j = 0; j < Height; ++j) {
      const double pivot = on_diagonal ? tiles.sums[j][0].v[j] : corner[j * (Height + 1)];
      if (!(pivot > 0)) {
        return false;
      }
      tiles.solve_column(j, 1 / (on_diagonal ? std::sqrt(pivot) : pivot), corner, target);
    }
    return true;
  }

  Shape shape_;
  double* columns_;
  double* update_;
  int begin_ = 0;  // of the pivots at hand
  int end_ = 0;
};

CLEAVE_KERNEL bool eliminate_narrow(const Shape& shape, double* columns, double* update) {
  return Elimination<tile>(shape, columns, update).run();
}

CLEAVE_WIDE_KERNEL bool eliminate_wide(const Shape& shape, double* columns, double* update) {
  return Elimination<wide_tile>(shape, columns, update).run();
}

}  // namespace

bool has_wide_vectors() {
#if defined(__x86_64__) && defined(__GNUC__)
  return __builtin_cpu_supports("avx512f") != 0;
#else
  return false;
#endif
}

bool eliminate(const Shape& shape, double* columns, double* update) {
  return (shape.height == wide_tile ? eliminate_wide : eliminate_narrow)(shape, columns, update);
}

}  // namespace cleave::dense
