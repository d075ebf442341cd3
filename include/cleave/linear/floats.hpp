// What the single-precision kernels share.
#pragma once

#include <array>
#include <cstring>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

namespace cleave {

inline constexpr int float_lanes = 4;
using Floats = float __attribute__((vector_size(float_lanes * sizeof(float))));

template <class Vector, class Scalar>
Vector load(const Scalar* from) {
  Vector vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class Vector, class Scalar>
void store(const Vector& vector, Scalar* to) {
  std::memcpy(to, &vector, sizeof vector);
}

// The sum of each vector's entries.
inline Floats sums_of(const std::array<Floats, float_lanes>& v) {
  const auto fold = [](const Floats& a, const Floats& b) {
    return __builtin_shufflevector(a, b, 0, 2, 4, 6) + __builtin_shufflevector(a, b, 1, 3, 5, 7);
  };
  return fold(fold(v[0], v[1]), fold(v[2], v[3]));
}

// The phase field decays exponentially, through numbers so small that some processors take a hundred times
// longer over them. While this lives they count as zero.
class FlushSubnormals {
 public:
#if defined(__SSE__)
  FlushSubnormals() { _mm_setcsr(saved_ | 0x8040U); }
  ~FlushSubnormals() { _mm_setcsr(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace cleave
