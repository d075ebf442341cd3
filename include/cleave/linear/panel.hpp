// What is kept of an eliminated front, and the substitutions with it.
#pragma once

#include <cstddef>

#include "cleave/linear/elimination.hpp"

namespace cleave::dense {

// A panel is the pivots' columns of L in single precision, as tiles in the order that `forward` reads them,
// with the diagonal tiles inverted.
constexpr std::size_t panel_length(int size, int pivots) {
  return static_cast<std::size_t>(pivots) * (2 * size - pivots + tile) / 2;
}
void pack(const Shape& shape, const double* columns, double scale, float* panel);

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
