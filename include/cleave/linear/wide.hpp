// The elimination of a large front with AVX-512, which doubles its speed where BLAS does not use it.
#pragma once

namespace cleave::dense {

inline constexpr int wide_tile = 8;

// Whether this processor can run `eliminate_wide`.
bool has_wide_vectors();

// As `eliminate`. Both numbers are multiples of `wide_tile`.
bool eliminate_wide(double* front, int size, int pivots);

}  // namespace cleave::dense
