// Principal strains, the tensile part ε₊ = Σ <ε_i>₊ n_i ⊗ n_i of a strain, and its exact derivative.
#pragma once

#include <array>

#include "cleave/base/lanes.hpp"
#include "cleave/model/voigt.hpp"

namespace cleave {

inline constexpr double tiny = 1e-300;  // keeps 0/0 from becoming a NaN

// (<a>₊ - <b>₊) / (a - b), with its limit where a = b. Zero counts as tension.
template <class Real>
Real ramp_slope(const Real& a, const Real& b) {
  const Real high = max(a, b);
  const Real low = -max(-a, -b);
  return select(low >= 0, Real(1), max(high, Real(0)) / (high - low + tiny));
}

template <class Real>
std::array<Real, 3> descending(const Real& a, const Real& b, const Real& c) {
  const Real high = max(a, b);
  const Real low = -max(-a, -b);
  return {max(high, c), max(low, -max(-high, -c)), -max(-low, -c)};
}

template <class Real, int Dim>
class Principal;

// In the plane, by Mohr's circle.
template <class Real>
class Principal<Real, 2> {
 public:
  explicit Principal(const Voigt<Real, 2>& strain)
      : half_difference_(0.5 * (strain[0] - strain[1])), shear_(0.5 * strain[2]) {
    const Real centre = 0.5 * (strain[0] + strain[1]);
    const Real radius = sqrt(half_difference_ * half_difference_ + shear_ * shear_);
    over_radius_ = 1.0 / (radius + tiny);
    major_ = centre + radius;
    minor_ = centre - radius;
    set_slope();
  }

  [[nodiscard]] std::array<Real, 2> descending() const { return {major_, minor_}; }

  // Goes on with ε + amount I.
  void shift(const Real& amount) {
    major_ += amount;
    minor_ += amount;
    set_slope();
  }

  // Σ n_i ⊗ n_i over the negative principal strains.
  [[nodiscard]] Voigt<Real, 2> compressed_axes() const {
    const Real major = select(major_ >= 0, Real(0), Real(0.5));
    const Real minor = select(minor_ >= 0, Real(0), Real(0.5));
    const Real turned = (major - minor) * over_radius_;
    return {major + minor + turned * half_difference_, major + minor - turned * half_difference_,
            turned * shear_};
  }

  [[nodiscard]] Voigt<Real, 2> tensile_part() const {
    const Real centre = 0.5 * (max(major_, Real(0)) + max(minor_, Real(0)));
    return {centre + slope_ * half_difference_, centre - slope_ * half_difference_, slope_ * shear_};
  }

  // Adds factor dε₊/dε.
  void add_derivative(const Real& factor, Tangent<Real, 2>& tangent) const {
    const Real cosine = 0.5 * half_difference_ * over_radius_;
    const Real sine = 0.5 * shear_ * over_radius_;
    tangent(0, 0) += factor * slope_;
    tangent(1, 1) += factor * slope_;
    tangent(2, 2) += 0.5 * factor * slope_;
    tangent.add_outer(factor * (select(major_ >= 0, Real(1), Real(0)) - slope_),
                      {0.5 + cosine, 0.5 - cosine, sine});
    tangent.add_outer(factor * (select(minor_ >= 0, Real(1), Real(0)) - slope_),
                      {0.5 - cosine, 0.5 + cosine, -sine});
  }

 private:
  void set_slope() { slope_ = select(minor_ >= 0, Real(1), 0.5 * max(major_, Real(0)) * over_radius_); }

  Real half_difference_;
  Real shear_;
  Real over_radius_;
  Real major_;
  Real minor_;
  Real slope_;
};

// In space. One eigenvalue always lies well apart from the other two, unless all are equal, so it and its
// axis are found accurately in closed form. One rotation in the plane across that axis gives the rest.
template <class Real>
class Principal<Real, 3> {
 public:
  explicit Principal(const Voigt<Real, 3>& strain) {
    const Symmetric tensor{strain[0],       strain[1],       strain[2],
                           0.5 * strain[3], 0.5 * strain[4], 0.5 * strain[5]};
    const Vector n = lone_axis(tensor);
    // Two unit vectors across it.
    const Real sign = select(n[2] >= 0, Real(1), Real(-1));
    const Real factor = -1.0 / (sign + n[2]);
    const Real mixed = factor * n[0] * n[1];
    const Vector a{1.0 + sign * factor * n[0] * n[0], sign * mixed, -sign * n[0]};
    const Vector b{mixed, sign + factor * n[1] * n[1], -n[1]};

    const Vector along_a = times(tensor, a);
    const Real aa = dot(along_a, a);
    const Real ab = dot(along_a, b);
    const Real bb = dot(times(tensor, b), b);
    const Real gap = 0.5 * (bb - aa);
    // The max bounds the angle by 45° even where the squares underflow.
    const Real tangent =
        select(gap >= 0, ab, -ab) / (max(magnitude(gap) + sqrt(gap * gap + ab * ab), magnitude(ab)) + tiny);
    const Real cosine = 1.0 / sqrt(1.0 + tangent * tangent);
    values_ = {aa - tangent * ab, bb + tangent * ab, dot(times(tensor, n), n)};
    for (int i = 0; i < 3; ++i) {
      axes_[0][i] = cosine * (a[i] - tangent * b[i]);
      axes_[1][i] = cosine * (b[i] + tangent * a[i]);
    }
    axes_[2] = n;
  }

  [[nodiscard]] std::array<Real, 3> descending() const {
    return cleave::descending(values_[0], values_[1], values_[2]);
  }

  // Goes on with ε + amount I.
  void shift(const Real& amount) {
    for (Real& value : values_) {
      value += amount;
    }
  }

  // Σ n_i ⊗ n_i over the negative principal strains.
  [[nodiscard]] Voigt<Real, 3> compressed_axes() const {
    return map([](const Real& value) { return select(value >= 0, Real(0), Real(1)); });
  }

  [[nodiscard]] Voigt<Real, 3> tensile_part() const {
    return map([](const Real& value) { return max(value, Real(0)); });
  }

  // Adds factor dε₊/dε.
  void add_derivative(const Real& factor, Tangent<Real, 3>& tangent) const {
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      tangent.add_outer(select(values_[i] >= 0, factor, Real(0)), dyad(i, i));
      tangent.add_outer(2.0 * factor * ramp_slope(values_[i], values_[j]), dyad(i, j));
    }
  }

 private:
  using Vector = std::array<Real, 3>;
  using Symmetric = Voigt<Real, 3>;  // with the tensor's own shear components

  static Real dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

  static Vector times(const Symmetric& m, const Vector& x) {
    return {dot({m[0], m[3], m[5]}, x), dot({m[3], m[1], m[4]}, x), dot({m[5], m[4], m[2]}, x)};
  }

  static Symmetric adjugate(const Symmetric& m) {
    return {m[1] * m[2] - m[4] * m[4], m[0] * m[2] - m[5] * m[5], m[0] * m[1] - m[3] * m[3],
            m[4] * m[5] - m[2] * m[3], m[3] * m[5] - m[0] * m[4], m[3] * m[4] - m[1] * m[5]};
  }

  static Vector lone_axis(const Symmetric& tensor) {
    // From differences, so that its trace is small beside it even under pure pressure.
    const Vector gaps{tensor[0] - tensor[1], tensor[1] - tensor[2], tensor[2] - tensor[0]};
    Symmetric deviator = tensor;
    Real squares = 1e-280;
    for (int i = 0; i < 3; ++i) {
      deviator[i] = (1.0 / 3) * (gaps[i] - gaps[(i + 2) % 3]);
      squares += deviator[i] * deviator[i] + 2.0 * tensor[3 + i] * tensor[3 + i];
    }
    const Real scale = sqrt(6.0 / squares);
    for (Real& entry : deviator) {
      entry *= scale;
    }
    // Its eigenvalues now solve x³ - 3 x = det, with |det| <= 2. The largest in size is between √3 and 2.
    const Symmetric minors = adjugate(deviator);
    const Real det = dot({deviator[0], deviator[3], deviator[5]}, {minors[0], minors[3], minors[5]});
    const Real size = magnitude(det);
    Real x = 1.732185 + size * (0.165216 + size * (-0.020316 + size * 0.002344));  // a fit, within 2e-4
    for (int step = 0; step < 2; ++step) {
      x = (2.0 * x * x * x + size) / (3.0 * (x * x - 1.0));
    }
    for (int i = 0; i < 3; ++i) {
      deviator[i] -= select(det >= 0, x, -x);
    }
    // Every column of this adjugate lies along the axis. The longest has the largest diagonal entry.
    const Symmetric columns = adjugate(deviator);
    const Real first = columns[0] - max(columns[1], columns[2]);
    const Real second = columns[1] - columns[2];
    Vector axis;
    for (int i = 0; i < 3; ++i) {
      axis[i] = select(first >= 0, columns[voigt_index<3>(i, 0)],
                       select(second >= 0, columns[voigt_index<3>(i, 1)], columns[voigt_index<3>(i, 2)]));
    }
    const Real shrink = 1.0 / sqrt(dot(axis, axis));
    return {shrink * axis[0], shrink * axis[1], shrink * axis[2]};
  }

  // Σ f(ε_i) n_i ⊗ n_i
  template <class Function>
  [[nodiscard]] Symmetric map(const Function& f) const {
    Symmetric sum{};
    for (int i = 0; i < 3; ++i) {
      const Symmetric direction = dyad(i, i);
      for (int k = 0; k < 6; ++k) {
        sum[k] += f(values_[i]) * direction[k];
      }
    }
    return sum;
  }

  // The symmetric part of n_i ⊗ n_j.
  [[nodiscard]] Voigt<Real, 3> dyad(int i, int j) const {
    const auto& a = axes_[i];
    const auto& b = axes_[j];
    return {a[0] * b[0],
            a[1] * b[1],
            a[2] * b[2],
            0.5 * (a[0] * b[1] + a[1] * b[0]),
            0.5 * (a[1] * b[2] + a[2] * b[1]),
            0.5 * (a[0] * b[2] + a[2] * b[0])};
  }

  Vector values_;
  std::array<Vector, 3> axes_;
};

}  // namespace cleave
