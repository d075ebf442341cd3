// One front of a Cholesky factor: a dense symmetric matrix, whose first unknowns are eliminated.
#pragma once

#include <cstddef>

namespace cleave::dense {

inline constexpr int tile = 4;
inline constexpr int wide_tile = 8;  // for AVX-512

// Whether this processor can eliminate fronts in strips of `wide_tile` rows.
bool has_wide_vectors();

// A front is held in strips of `height` rows, each of them column after column, so that the elimination reads
// whole vectors in sequence. Only the lower triangle counts. Both numbers of unknowns are whole strips.
struct Shape {
  int height = tile;
  int pivots = 0;
  int border = 0;

  // The strips that suit so many unknowns, which are padded to fill them.
  static Shape holding(int pivots, int border, bool wide_vectors) {
    const int height = wide_vectors && pivots >= 3 * wide_tile ? wide_tile : tile;
    const auto padded = [&](int count) { return (count + height - 1) / height * height; };
    return {height, padded(pivots), padded(border)};
  }

  [[nodiscard]] int size() const { return pivots + border; }

  // Where an entry of the pivots' columns is. A spare column keeps the strips off multiples of the page size,
  // where they would compete for the same places in the cache.
  [[nodiscard]] std::ptrdiff_t in_columns(std::ptrdiff_t row, std::ptrdiff_t column) const {
    const std::ptrdiff_t within = row & (height - 1);
    return (row - within) * (pivots + 1) + column * height + within;
  }
  [[nodiscard]] std::size_t columns_length() const { return in_columns(size(), 0); }

  // Where an entry of the update is, counted from the border's first unknown. Its strips end at the diagonal.
  [[nodiscard]] std::ptrdiff_t in_update(std::ptrdiff_t row, std::ptrdiff_t column) const {
    const std::ptrdiff_t within = row & (height - 1);
    return (row - within) * (row - within + height) / 2 + column * height + within;
  }
  [[nodiscard]] std::size_t update_length() const { return in_update(border, 0); }
};

// Turns the pivots' columns into those of L, and sets the update to -L Lᵀ on the border. False unless every
// pivot is positive. It is fastest if both begin at a cache line.
bool eliminate(const Shape& shape, double* columns, double* update);

}  // namespace cleave::dense
