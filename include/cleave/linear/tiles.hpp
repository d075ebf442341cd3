// The register tiles that the eliminations in double and in single precision share.
#pragma once

#include <array>
#include <cstddef>
#include <type_traits>

#include "cleave/linear/floats.hpp"

// As CLEAVE_KERNEL, for a function that is called only if the processor has AVX-512.
#if defined(__x86_64__) && defined(__GNUC__)
#define CLEAVE_WIDE_KERNEL __attribute__((flatten, target("avx512f")))
#else
#define CLEAVE_WIDE_KERNEL
#endif

namespace cleave::dense {

// One column of a strip.
template <class Scalar, int Height>
struct alignas(Height * sizeof(Scalar)) Column {
  typedef Scalar Vector __attribute__((vector_size(Height * sizeof(Scalar))));  // NOLINT(modernize-use-using)
  Vector v;
};

inline constexpr int most_strips = 3;  // whose sums fill three quarters of the registers

// Calls `work` with the number of strips as a constant.
template <class Work>
auto with_strips(int strips, const Work& work) {
  static_assert(most_strips == 3);
  return strips == 3   ? work(std::integral_constant<int, 3>{})
         : strips == 2 ? work(std::integral_constant<int, 2>{})
                       : work(std::integral_constant<int, 1>{});
}

// `Width` columns of `Strips` strips that lie above each other.
template <class Scalar, int Height, int Width, int Strips>
struct Tiles {
  using Vector = typename Column<Scalar, Height>::Vector;
  std::array<std::array<Column<Scalar, Height>, Strips>, Width> sums;

  // Calls `use(j, s, sum)` for column j of strip s, unrolled so that the sums stay in registers.
  template <class Use>
  void for_each(const Use& use) {
#pragma GCC unroll 8
    for (std::ptrdiff_t j = 0; j < Width; ++j) {
#pragma GCC unroll 3
      for (std::ptrdiff_t s = 0; s < Strips; ++s) {
        use(j, s, sums[j][s].v);
      }
    }
  }

  void clear() {
    for_each([](auto /*j*/, auto /*s*/, Vector& sum) { sum = Vector{}; });
  }

  // Strip s goes to `place(s)`. It is stored from copies: handing `store` the sums themselves would move them
  // from their registers to the stack.
  template <class Place>
  void store_all(const Place& place) {
    for_each([&](auto j, auto s, Vector& sum) { store(Vector(sum), place(s) + j * Height); });
  }

  // Takes off the products of the strips' rows of L with `Width` rows `across`, over the columns from `begin`
  // up to `end`.
  void subtract_products(const Scalar* strips, std::ptrdiff_t stride, const Scalar* across,
                         std::ptrdiff_t begin, std::ptrdiff_t end) {
    for (std::ptrdiff_t k = begin * Height; k < end * Height; k += Height) {
      for_each(
          [&](auto j, auto s, Vector& sum) { sum -= load<Vector>(strips + s * stride + k) * across[k + j]; });
    }
  }

  // Finishes column j of L, stores it as `store_all` would, and takes it off the later columns. `corner` is
  // the diagonal tile.
  template <class Place>
  void solve_column(std::ptrdiff_t j, Scalar inverse_pivot, const Scalar* corner, const Place& place) {
#pragma GCC unroll 3
    for (std::ptrdiff_t s = 0; s < Strips; ++s) {
      sums[j][s].v *= inverse_pivot;
      store(Vector(sums[j][s].v), place(s) + j * Height);
    }
    for_each([&](auto later, auto s, Vector& sum) {
      if (later > j) {
        sum -= sums[j][s].v * corner[j * Height + later];
      }
    });
  }
};

}  // namespace cleave::dense
