// The elimination of a large front, with most of its arithmetic in single precision.
//
// The pivots are factored among themselves in double precision. Their coupling with the border is most of
// the work but a small part of the stiffness, so its rounding amounts to a weak spring to the ground. Only a
// motion that is nearly as soft comes out wrong.
#pragma once

#include <cstddef>

#include "cleave/linear/elimination.hpp"

namespace cleave::dense {

// That spring, for a whole matrix, as a share of a typical pivot. It is nearer 1e-8 in 2D.
inline constexpr double rounding_stiffness = 1e-6;

// A smaller front loses in conversions what it gains in arithmetic.
inline bool mixing_pays(const Shape& shape) { return shape.pivots >= 48 && shape.border >= 48; }

std::size_t work_length(const Shape& shape);

// As `eliminate`. `scale` is a typical pivot, so that any units fit single precision, and `work` holds
// `work_length` values.
bool eliminate_mixed(const Shape& shape, double* columns, double* update, double scale, float* work);

}  // namespace cleave::dense
