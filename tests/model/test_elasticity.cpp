#include <gtest/gtest.h>

#include <random>
#include <vector>

#include "cleave/model/elasticity.hpp"

namespace cleave {
namespace {

constexpr double lambda = 1.3;
constexpr double mu = 0.8;
constexpr double bulk = lambda + 2 * mu / 3;

Law law_of(std::string_view split, int dimension, bool plane_stress = false) {
  return make_law({.lambda = lambda, .mu = mu, .gc = 1, .ell = 1},
                  {.split = std::string(split), .gamma = 2, .plane_stress = plane_stress}, dimension);
}

template <int Dim>
std::vector<Voigt<double, Dim>> random_strains() {
  std::mt19937 random(7);
  std::normal_distribution<double> normal;
  std::vector<Voigt<double, Dim>> strains(200);
  for (auto& strain : strains) {
    for (double& component : strain) {
      component = normal(random);
    }
  }
  return strains;
}

// The strain with the principal value a along (1, 2, 2)/3, and b across it.
Voigt<double, 3> axial(double a, double b) {
  const double d = (a - b) / 9;
  return {b + d, b + 4 * d, b + 4 * d, 4 * d, 8 * d, 4 * d};
}

template <int Dim>
void expect_derivatives(const Law& law, double g, const Voigt<double, Dim>& strain) {
  constexpr double step = 1e-6;
  const auto at = respond<Dim, Derivative::yes>(law, g, strain);
  for (int j = 0; j < voigt_size<Dim>; ++j) {
    auto ahead = strain;
    auto behind = strain;
    ahead[j] += step;
    behind[j] -= step;
    const auto high = respond<Dim, Derivative::no>(law, g, ahead);
    const auto low = respond<Dim, Derivative::no>(law, g, behind);
    EXPECT_NEAR(at.stress[j], (high.energy - low.energy) / (2 * step), 2e-6);
    for (int i = 0; i < voigt_size<Dim>; ++i) {
      EXPECT_NEAR(at.tangent(i, j), (high.stress[i] - low.stress[i]) / (2 * step), 1e-7);
    }
  }
  const double by_g = respond<Dim, Derivative::no>(law, g + step, strain).energy -
                      respond<Dim, Derivative::no>(law, g - step, strain).energy;
  EXPECT_NEAR(at.driving_energy, by_g / (2 * step), 1e-7);
}

TEST(Elasticity, DerivativesMatchFiniteDifferencesAtRandomStrains) {
  for (const Split& split : splits()) {
    SCOPED_TRACE(split.name);
    for (const auto& strain : random_strains<2>()) {
      expect_derivatives<2>(law_of(split.name, 2), 0.3, strain);
      expect_derivatives<2>(law_of(split.name, 2, true), 0.3, strain);
    }
    for (const auto& strain : random_strains<3>()) {
      expect_derivatives<3>(law_of(split.name, 3), 0.3, strain);
    }
  }
}

TEST(Elasticity, DerivativesHoldAtRepeatedEigenvalues) {
  for (const Split& split : splits()) {
    SCOPED_TRACE(split.name);
    for (const double a : {-1.0, 1.0}) {
      expect_derivatives<2>(law_of(split.name, 2), 0.3, {a, a, 0});
      expect_derivatives<2>(law_of(split.name, 2, true), 0.3, {a, a, 0});
      for (const double b : {-1.0, -0.3, 0.3, 1.0}) {
        expect_derivatives<3>(law_of(split.name, 3), 0.3, axial(a, b));
        expect_derivatives<3>(law_of(split.name, 3), 0.3, {b, a, b, 0, 0, 0});
      }
    }
  }
}

// The strains are built from their principal values, on the axes of a reflection.
TEST(Elasticity, TheTensilePartIsExactHoweverCloseThePrincipalStrainsLie) {
  const std::array values{-1.0, -1 + 1e-9, -1e-7, 0.0, 1e-12, 1e-4, 0.5, 1 - 1e-15, 1.0};
  const std::size_t count = values.size();
  auto normals = random_strains<2>();
  normals.resize(20);
  normals.insert(normals.end(), {{1, 0, 0}, {0, 0, 1}, {1, 1, 0}, {1, 1, 1}, {1, 0, 1e-9}});
  for (const auto& n : normals) {
    const auto axis = [&](int k, int i) {
      return (k == i ? 1 : 0) - 2 * n[k] * n[i] / (n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    };
    for (const double size : {1e-100, 1.0, 1e100}) {
      for (std::size_t choice = 0; choice < count * count * count; ++choice) {
        const std::array principal{values[choice % count], values[choice / count % count],
                                   values[choice / count / count]};
        Voigt<double, 3> strain{};
        Voigt<double, 3> expected{};
        for (int k = 0; k < 3; ++k) {
          for (int i = 0; i < 3; ++i) {
            for (int j = 0; j < 3; ++j) {
              const double term = size * principal[k] * axis(k, i) * axis(k, j);
              strain[voigt_index<3>(i, j)] += term;
              expected[voigt_index<3>(i, j)] += principal[k] > 0 && j <= i ? term : 0;
            }
          }
        }
        const auto found = Principal<double, 3>(strain).tensile_part();
        for (int k = 0; k < 6; ++k) {
          ASSERT_NEAR(found[k], expected[k], 1e-14 * size);
        }
      }
    }
  }
}

TEST(Elasticity, ZeroStrainHasTheElasticTangentWhenIntactAndTheTensileOneWhenDamaged) {
  for (const Split& split : splits()) {
    SCOPED_TRACE(split.name);
    expect_derivatives<2>(law_of(split.name, 2), 1, {});
    expect_derivatives<2>(law_of(split.name, 2, true), 1, {});
    expect_derivatives<3>(law_of(split.name, 3), 1, {});
    const auto damaged = respond<3, Derivative::yes>(law_of(split.name, 3), 0.25, {});
    EXPECT_NEAR(damaged.tangent(0, 0), 0.25 * (lambda + 2 * mu), 1e-14);
    EXPECT_NEAR(damaged.tangent(4, 4), 0.25 * mu, 1e-14);
  }
}

TEST(Elasticity, DrivingEnergiesFollowTheirDefinitions) {
  const auto driving = [](std::string_view split) {
    return respond<3, Derivative::no>(law_of(split, 3), 0.5, axial(1, -2)).driving_energy;
  };
  // The principal strains 1, -2, -2 have tr ε = -3, |ε|² = 9 and |dev ε|² = 6.
  EXPECT_NEAR(driving("none"), lambda * 9 / 2 + mu * 9, 1e-12);
  EXPECT_NEAR(driving("spectral"), mu, 1e-12);
  EXPECT_NEAR(driving("voldev"), mu * 6, 1e-12);
  EXPECT_NEAR(driving("star_convex"), mu * 6 - 2 * bulk * 9 / 2, 1e-12);
}

TEST(Elasticity, PlanesAreSectionsOfTheSolid) {
  for (const Split& split : splits()) {
    SCOPED_TRACE(split.name);
    const Law solid = law_of(split.name, 3);
    for (const auto& strain : random_strains<2>()) {
      const auto thick = [&](double zz) {
        return respond<3, Derivative::no>(solid, 0.2, {strain[0], strain[1], zz, strain[2], 0, 0});
      };
      const auto held = respond<2, Derivative::no>(law_of(split.name, 2), 0.2, strain);
      EXPECT_NEAR(held.energy, thick(0).energy, 1e-12);
      EXPECT_NEAR(held.stress_zz, thick(0).stress[2], 1e-12);
      double low = -20;
      double high = 20;
      for (int halving = 0; halving < 60; ++halving) {
        const double middle = (low + high) / 2;
        (thick(middle).stress[2] > 0 ? high : low) = middle;
      }
      const auto free = respond<2, Derivative::no>(law_of(split.name, 2, true), 0.2, strain);
      EXPECT_NEAR(free.energy, thick(low).energy, 1e-11);
      EXPECT_NEAR(free.driving_energy, thick(low).driving_energy, 1e-11);
    }
  }
}

TEST(Elasticity, LanesGiveWhatNumbersGive) {
  const Law law = law_of("spectral", 3);
  const std::array strains{random_strains<3>()[0], axial(1, -1), Voigt<double, 3>{}, axial(-1, -1)};
  Voigt<Lanes, 3> packed{};
  for (int i = 0; i < 6; ++i) {
    packed[i] = Lanes::Vector{strains[0][i], strains[1][i], strains[2][i], strains[3][i]};
  }
  const auto together = respond<3, Derivative::yes>(law, Lanes(0.3), packed);
  for (int lane = 0; lane < lane_count; ++lane) {
    const auto alone = respond<3, Derivative::yes>(law, 0.3, strains[lane]);
    for (std::size_t k = 0; k < alone.tangent.entries.size(); ++k) {
      EXPECT_NEAR(together.tangent.entries[k][lane], alone.tangent.entries[k], 1e-13);
    }
  }
}

}  // namespace
}  // namespace cleave
