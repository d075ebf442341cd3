// All that the code outside model/ may ask of a material's elasticity. None of it assumes isotropy in its
// meaning.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "cleave/model/response.hpp"

namespace cleave {

// These are scales for tolerances, weights and estimates: a typical modulus in tension, a typical one in
// shear, and the largest stress that a unit strain can cause.
template <class Number>
Number tensile_modulus(const MaterialOf<Number>& material) {
  return material.young();
}
template <class Number>
Number shear_modulus(const MaterialOf<Number>& material) {
  return material.mu;
}
inline double largest_modulus(const Material& material) {
  return std::abs(material.lambda) + 2 * material.mu;
}

// Returns a lower bound on the eigenvalues of the intact tangent.
template <class Number>
Number least_modulus(const MaterialOf<Number>& material) {
  return material.mu - 1.5 * max(-material.lambda, 0.0);
}

// Returns the Poisson's ratio of an isotropic material that is as near to being incompressible as this one.
inline double effective_poisson(const Material& material) { return material.poisson(); }

inline bool have_same_stiffness(const Material& a, const Material& b) {
  return a.lambda == b.lambda && a.mu == b.mu;
}

// Returns the tangent of the elastic constants.
template <int Dim, class Number>
Tangent<Number, Dim> intact_tangent(const LawOf<Number>& law) {
  Tangent<Number, Dim> tangent;
  set_hooke_tangent(law.material.lambda * trace_share(law), law.material.mu, tangent);
  return tangent;
}

// Returns a factor f such that damage moves the tangent by at most f (1 - g) times the intact one, at any
// strain. Each modulus moves by 1 - g times its degraded part. That part is at most the whole modulus, except
// for the bulk modulus in compression, which a split may increase.
template <class Number>
Number sensitivity_to_damage(const LawOf<Number>& law) {
  const Number share = (3 * law.degraded.lambda_compression + 2 * law.degraded.mu_compression) /
                       (3 * law.material.lambda + 2 * law.material.mu);
  return max(magnitude(share), 1.0);
}

// The inverse of the intact stiffness. A weighted mean of compliances is the same mean of their coefficients.
struct Compliance {
  std::array<double, 2> coefficients{};  // of σ : σ and of (tr σ)² in the energy

  static Compliance of(const Material& material) {
    return {{1 / (4 * material.mu), -material.lambda / (12 * material.mu * material.bulk())}};
  }

  // Returns the strain that causes this stress.
  [[nodiscard]] Voigt<double, 3> strain(const Voigt<double, 3>& stress) const {
    Voigt<double, 3> result;
    for (int i = 0; i < 6; ++i) {
      result[i] = i < 3 ? 2 * (coefficients[0] * stress[i] + coefficients[1] * trace_of<3>(stress))
                        : 4 * coefficients[0] * stress[i];
    }
    return result;
  }

  // Returns the complementary energy σ : C⁻¹ : σ / 2.
  [[nodiscard]] double energy(const Voigt<double, 3>& s) const {
    const double trace = trace_of<3>(s);
    const double squares =
        s[0] * s[0] + s[1] * s[1] + s[2] * s[2] + 2 * (s[3] * s[3] + s[4] * s[4] + s[5] * s[5]);
    return coefficients[0] * squares + coefficients[1] * trace * trace;
  }
};

// The state of intact material under a unit tension in all directions of the model. In a plane model those
// are the two directions in its plane, even if the strain has three dimensions.
template <class Number, int Dim>
struct UnitTension {
  Voigt<Number, Dim> strain{};
  Voigt<Number, Dim> stress{};
  Number stress_zz = 0;  // if Dim is 2

  UnitTension(const LawOf<Number>& law, bool is_plane) {
    const Number lambda = law.material.lambda * trace_share(law);
    const int directions = is_plane ? 2 : 3;
    std::fill_n(strain.begin(), directions, 1.0 / (1.0 * directions * lambda + 2.0 * law.material.mu));
    stress = hooke_stress<Dim>(lambda, law.material.mu, strain);
    stress_zz = law.plane_stress ? Number(0) : lambda * trace_of<Dim>(strain);
  }
};

// A number by which the summary of a run describes the stiffness.
struct StiffnessFigure {
  const char* label;
  double (*of)(const Material&);
};

inline constexpr std::array stiffness_figures{StiffnessFigure{"E", tensile_modulus<double>},
                                              StiffnessFigure{"nu", effective_poisson}};

}  // namespace cleave
