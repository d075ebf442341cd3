// The dense work on one front of a Cholesky factor.
//
// A front is a symmetric matrix of order `size`, held by columns in its lower triangle, whose first `pivots`
// unknowns are eliminated. Both numbers are multiples of `tile`.
#pragma once

#include <cstddef>

namespace cleave::dense {

inline constexpr int tile = 4;

// From this many pivots on, both numbers are best padded to pairs of tiles.
inline constexpr int wide_from = 24;

// The length that `count` unknowns take up in a front of that many pivots.
constexpr int padded(int count, int pivots) {
  const int unit = pivots >= wide_from ? 2 * tile : tile;
  return (count + unit - 1) / unit * unit;
}

// Leaves L in the pivots' columns and the Schur complement behind them. False unless every pivot is positive.
bool eliminate(double* front, int size, int pivots);

// A panel is the pivots' columns of L in single precision, as tiles in the order that `forward` reads them,
// with the diagonal tiles inverted.
constexpr std::size_t panel_length(int size, int pivots) {
  return static_cast<std::size_t>(pivots) * (2 * size - pivots + tile) / 2;
}
void pack(const double* front, int size, int pivots, double scale, float* panel);

// The unknowns of one front within the whole vector.
struct Unknowns {
  float* pivots;  // consecutive, padding included
  int pivot_count;
  float* all;
  const int* border;  // the others, as places in `all`; padding points at a place that stays zero
  int border_count;
};

// The substitutions with L and with its transpose. `work` holds the front's size in values.
void forward(const float* panel, Unknowns unknowns, float* work);
void backward(const float* panel, Unknowns unknowns, float* work);

}  // namespace cleave::dense
