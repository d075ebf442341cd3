#include "cleave/linear/wide.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <vector>

#if defined(__x86_64__) && defined(__GNUC__)
#define CLEAVE_WIDE __attribute__((target("avx512f")))
#else
#define CLEAVE_WIDE
#endif

namespace cleave::dense {
namespace {

using Vector = double __attribute__((vector_size(wide_tile * sizeof(double))));

// One column of a strip of `wide_tile` rows.
struct alignas(sizeof(Vector)) Wide {
  Vector v;
};

constexpr int most_strips = 3;  // whose sums fill 24 of the 32 registers

struct Elimination {
  double* front;
  std::ptrdiff_t size;
  std::ptrdiff_t pivots;
  Wide* factor;  // a copy of L, strip after strip
  double* inverse_diagonal;

  // Strips are kept off multiples of the page size, where they would compete for the same places in the
  // cache.
  [[nodiscard]] Wide* strip(std::ptrdiff_t row) const { return factor + row / wide_tile * (pivots + 1); }
};

// Completes `Strips` tiles that start at (row, column). Those above them and to their left are complete.
template <int Strips>
CLEAVE_WIDE bool complete_tiles(const Elimination& work, std::ptrdiff_t row, std::ptrdiff_t column) {
  double* const target = work.front + column * work.size + row;
  const Wide* const across = work.strip(column);
  std::array<Wide*, Strips> strips;
  std::array<std::array<Wide, Strips>, wide_tile> sums;
#pragma GCC unroll 3
  for (std::ptrdiff_t s = 0; s < Strips; ++s) {
    strips[s] = work.strip(row + s * wide_tile);
#pragma GCC unroll 8
    for (int j = 0; j < wide_tile; ++j) {
      Vector entries;
      std::memcpy(&entries, target + j * work.size + s * wide_tile, sizeof entries);
      sums[j][s].v = entries;
      __builtin_prefetch(target + (j + wide_tile) * work.size + s * wide_tile);
    }
  }
  const auto* const factors = reinterpret_cast<const double*>(across);
  for (std::ptrdiff_t k = 0; k < std::min(column, work.pivots); ++k) {
#pragma GCC unroll 8
    for (int j = 0; j < wide_tile; ++j) {
#pragma GCC unroll 3
      for (int s = 0; s < Strips; ++s) {
        sums[j][s].v -= strips[s][k].v * factors[wide_tile * k + j];
      }
    }
  }
  if (column < work.pivots) {
#pragma GCC unroll 8
    for (int j = 0; j < wide_tile; ++j) {
      if (row == column) {
        if (!(sums[j][0].v[j] > 0)) {
          return false;
        }
        work.inverse_diagonal[column + j] = 1 / std::sqrt(sums[j][0].v[j]);
      }
#pragma GCC unroll 3
      for (int s = 0; s < Strips; ++s) {
        strips[s][column + j].v = sums[j][s].v *= work.inverse_diagonal[column + j];
#pragma GCC unroll 8
        for (int later = j + 1; later < wide_tile; ++later) {
          sums[later][s].v -= sums[j][s].v * across[column + j].v[later];
        }
      }
    }
  }
#pragma GCC unroll 8
  for (int j = 0; j < wide_tile; ++j) {
#pragma GCC unroll 3
    for (std::ptrdiff_t s = 0; s < Strips; ++s) {
      const Vector entries = sums[j][s].v;
      std::memcpy(target + j * work.size + s * wide_tile, &entries, sizeof entries);
    }
  }
  return true;
}

}  // namespace

bool has_wide_vectors() {
#if defined(__x86_64__) && defined(__GNUC__)
  return __builtin_cpu_supports("avx512f") != 0;
#else
  return false;
#endif
}

// A few strips of rows at a time, so that their part of L stays in the cache while the rest streams past.
bool eliminate_wide(double* front, int size, int pivots) {
  static std::vector<Wide> factor;
  factor.resize(std::max(factor.size(), static_cast<std::size_t>(size / wide_tile) * (pivots + 1)));
  std::vector<double> inverse_diagonal(pivots);
  const Elimination work{front, size, pivots, factor.data(), inverse_diagonal.data()};
  constexpr std::array kernels{complete_tiles<1>, complete_tiles<2>, complete_tiles<most_strips>};
  for (int top = 0; top < size; top += most_strips * wide_tile) {
    const int end = std::min(size, top + most_strips * wide_tile);
    for (int column = 0; column < end; column += wide_tile) {
      const int row = std::max(top, column);
      if (!kernels[(end - row) / wide_tile - 1](work, row, column)) {
        return false;
      }
    }
  }
  return true;
}

}  // namespace cleave::dense
