// What is kept of an eliminated front, and the substitutions with it.
#pragma once

#include <cstddef>

#include "cleave/linear/elimination.hpp"

namespace cleave::dense {

// The pivots' columns of L in single precision, each from its diagonal tile down, with those tiles inverted.
// They are dealt in turn to `tile` planes that lie far apart. A substitution so reads several streams at
// once, which one core fetches from memory up to twice as fast as a single stream.
struct Panel {
  float* first;           // its place in the first plane
  std::ptrdiff_t stride;  // from plane to plane
};

// In each plane.
constexpr std::size_t panel_length(int size, int pivots) {
  return static_cast<std::size_t>(pivots / tile) * (2 * size - pivots + tile) / 2;
}

void pack(const Shape& shape, const double* columns, double scale, Panel panel);

// The unknowns of one front within the whole vector.
struct Unknowns {
  float* pivots;  // consecutive, padding included
  int pivot_count;
  float* all;
  const int* border;  // the others, as places in `all`; padding points at a place that stays zero
  int border_count;
};

// The substitutions with L and with its transpose. `work` holds the front's size in values.
void forward(Panel panel, Unknowns unknowns, float* work);
void backward(Panel panel, Unknowns unknowns, float* work);

}  // namespace cleave::dense
