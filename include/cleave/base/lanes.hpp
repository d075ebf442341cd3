// Four doubles that behave as one, so that pointwise physics written for a number runs on four cells at once.
#pragma once

#include <cmath>
#include <type_traits>

// Marks a hot loop: everything in it is inlined, and on x86-64 it is compiled both for the baseline and for
// AVX2 with FMA. The loader picks, so that one binary runs on every machine. The two pass Lanes by value
// differently, so a kernel must not hand them that way to a function in another file.
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && !defined(__NO_INLINE__) && \
    !defined(__SANITIZE_ADDRESS__)
#define CLEAVE_KERNEL __attribute__((flatten, target_clones("arch=x86-64-v3", "default")))
#else
#define CLEAVE_KERNEL
#endif

namespace cleave {

inline constexpr int lane_count = 4;

struct alignas(lane_count * sizeof(double)) Lanes {
  using Vector = double __attribute__((vector_size(lane_count * sizeof(double))));
  Vector v;

  Lanes() = default;
  Lanes(double x) : v{x, x, x, x} {}          // NOLINT(google-explicit-constructor)
  Lanes(const Vector& vector) : v(vector) {}  // NOLINT(google-explicit-constructor)

  double operator[](int lane) const { return v[lane]; }
  void operator+=(const Lanes& other) { v += other.v; }
  void operator-=(const Lanes& other) { v -= other.v; }
  void operator*=(const Lanes& other) { v *= other.v; }
};

inline Lanes operator+(const Lanes& a, const Lanes& b) { return a.v + b.v; }
inline Lanes operator-(const Lanes& a, const Lanes& b) { return a.v - b.v; }
inline Lanes operator*(const Lanes& a, const Lanes& b) { return a.v * b.v; }
inline Lanes operator/(const Lanes& a, const Lanes& b) { return a.v / b.v; }
inline Lanes operator-(const Lanes& a) { return -a.v; }

// The result of a comparison, lane by lane.
struct LaneMask {
  decltype(Lanes::Vector{} < Lanes::Vector{}) v;
};

inline LaneMask operator>=(const Lanes& a, const Lanes& b) { return {a.v >= b.v}; }
inline LaneMask operator<=(const Lanes& a, const Lanes& b) { return {a.v <= b.v}; }

// Returns `yes` where the condition holds, and `no` elsewhere. Pointwise code uses it in place of a branch.
inline double select(bool condition, double yes, double no) { return condition ? yes : no; }
inline Lanes select(const LaneMask& condition, const Lanes& yes, const Lanes& no) {
  return condition.v ? yes.v : no.v;
}

inline double max(double a, double b) { return a > b ? a : b; }
inline Lanes max(const Lanes& a, const Lanes& b) { return a.v > b.v ? a.v : b.v; }

template <class Real>
Real magnitude(const Real& x) {
  return max(x, -x);
}

using std::sqrt;
inline Lanes sqrt(const Lanes& x) {
  return Lanes::Vector{std::sqrt(x[0]), std::sqrt(x[1]), std::sqrt(x[2]), std::sqrt(x[3])};
}

inline double lane_sum(const Lanes& x) { return (x[0] + x[1]) + (x[2] + x[3]); }
inline double lane_max(const Lanes& x) { return max(max(x[0], x[1]), max(x[2], x[3])); }

inline bool any_positive(double x) { return x > 0; }
inline bool any_positive(const Lanes& x) { return lane_max(x) > 0; }

// Returns whether the values differ in any lane.
template <class Real>
bool differ(const Real& a, const std::type_identity_t<Real>& b) {
  return any_positive(magnitude(a - b));
}

// Loads the next four values of an array that has `left` values left. Lanes beyond its end are zero.
inline Lanes load_lanes(const double* from, std::size_t left) {
  if (left >= lane_count) [[likely]] {
    return Lanes::Vector{from[0], from[1], from[2], from[3]};
  }
  return Lanes::Vector{from[0], left > 1 ? from[1] : 0, left > 2 ? from[2] : 0, 0};
}

}  // namespace cleave
