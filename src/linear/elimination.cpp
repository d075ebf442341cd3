#include "cleave/linear/elimination.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "cleave/linear/floats.hpp"
#include "cleave/model/lanes.hpp"

#if defined(__x86_64__) && defined(__GNUC__)
#define CLEAVE_WIDE_KERNEL __attribute__((flatten, target("avx512f")))
#else
#define CLEAVE_WIDE_KERNEL
#endif

namespace cleave::dense {
namespace {

// One column of a strip.
template <int Height>
struct alignas(Height * sizeof(double)) Column {
  typedef double Vector __attribute__((vector_size(Height * sizeof(double))));  // NOLINT(modernize-use-using)
  Vector v;
};

constexpr int most_strips = 3;  // whose sums fill three quarters of the registers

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
          const bool definite = bottom - row == group    ? advance<most_strips>(row, column)
                                : bottom - row == Height ? advance<1>(row, column)
                                                         : advance<2>(row, column);
          if (!definite) {
            return false;
          }
        }
      }
    }
    return true;
  }

 private:
  using Vector = typename Column<Height>::Vector;
  template <int Strips>
  using Tiles = std::array<std::array<Column<Height>, Strips>, Height>;

  // From a copy: handing `store` the sum itself would move the sums from their registers to the stack.
  static void store_sum(const Column<Height>& sum, double* to) { store(Vector(sum.v), to); }

  // Calls `use(j, s)` for column j of strip s, unrolled so that the tiles stay in registers.
  template <int Strips, class Use>
  static void for_each_column(const Use& use) {
#pragma GCC unroll 8
    for (std::ptrdiff_t j = 0; j < Height; ++j) {
#pragma GCC unroll 3
      for (std::ptrdiff_t s = 0; s < Strips; ++s) {
        use(j, s);
      }
    }
  }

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
    Tiles<Strips> sums;
    if (in_update && begin_ == 0) {
      for_each_column<Strips>([&](auto j, auto s) { sums[j][s].v = Vector{}; });
    } else {
      for_each_column<Strips>([&](auto j, auto s) { sums[j][s].v = load<Vector>(targets[s] + j * Height); });
    }
    const double* const strip = columns_ + shape_.in_columns(row, 0);
    const double* const across = columns_ + shape_.in_columns(column, 0);
    const std::ptrdiff_t stride = shape_.in_columns(Height, 0);
    const std::ptrdiff_t end = shape_.in_columns(0, std::min(column, end_));
    for (std::ptrdiff_t k = shape_.in_columns(0, begin_); k < end; k += Height) {
      for_each_column<Strips>(
          [&](auto j, auto s) { sums[j][s].v -= load<Vector>(strip + s * stride + k) * across[k + j]; });
    }
    if (column < end_) {
      return solve<Strips>(sums, targets, across + end);
    }
    for_each_column<Strips>([&](auto j, auto s) { store_sum(sums[j][s], targets[s] + j * Height); });
    return true;
  }

  // Solves with the diagonal tile at `corner`, which may be the first of these tiles, and stores them.
  template <int Strips>
  static bool solve(Tiles<Strips>& sums, const std::array<double*, Strips>& targets, const double* corner) {
    const bool on_diagonal = targets[0] == corner;
#pragma GCC unroll 8
    for (std::ptrdiff_t j = 0; j < Height; ++j) {
      const double pivot = on_diagonal ? sums[j][0].v[j] : corner[j * (Height + 1)];
      if (!(pivot > 0)) {
        return false;
      }
      const double inverse = 1 / (on_diagonal ? std::sqrt(pivot) : pivot);
#pragma GCC unroll 3
      for (std::ptrdiff_t s = 0; s < Strips; ++s) {
        sums[j][s].v *= inverse;
        store_sum(sums[j][s], targets[s] + j * Height);
      }
      for_each_column<Strips>([&](auto later, auto s) {
        if (later > j) {
          sums[later][s].v -= sums[j][s].v * corner[j * Height + later];
        }
      });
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
