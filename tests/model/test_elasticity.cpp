#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

#include "cleave/model/catalogue.hpp"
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
  if (law.form == SplitForm::hybrid) {
    return;  // its damage is not driven by the energy that it releases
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

// The solid at the ε_zz that leaves no σ_zz.
Response<double, 3> with_free_faces(const Law& solid, double g, const Voigt<double, 2>& strain) {
  Response<double, 3> response{};
  double low = -20;
  double high = 20;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    response = respond<3, Derivative::no>(solid, g, {strain[0], strain[1], middle, strain[2], 0, 0});
    (response.stress[2] > 0 ? high : low) = middle;
  }
  return response;
}

TEST(Elasticity, PlanesAreSectionsOfTheSolid) {
  for (const Split& split : splits()) {
    SCOPED_TRACE(split.name);
    const Law solid = law_of(split.name, 3);
    for (const auto& strain : random_strains<2>()) {
      const auto thick = respond<3, Derivative::no>(solid, 0.2, {strain[0], strain[1], 0, strain[2], 0, 0});
      const auto held = respond<2, Derivative::no>(law_of(split.name, 2), 0.2, strain);
      EXPECT_NEAR(held.energy, thick.energy, 1e-12);
      EXPECT_NEAR(held.stress_zz, thick.stress[2], 1e-12);
      const auto thinned = with_free_faces(solid, 0.2, strain);
      const auto free = respond<2, Derivative::no>(law_of(split.name, 2, true), 0.2, strain);
      EXPECT_NEAR(free.energy, thinned.energy, 1e-11);
      EXPECT_NEAR(free.driving_energy, thinned.driving_energy, 1e-11);
    }
  }
}

TEST(Elasticity, HybridHasTheStressOfNoSplitAndTheSpectralDrivingEnergy) {
  for (const auto& strain : random_strains<3>()) {
    const auto with = [&](std::string_view split) {
      return respond<3, Derivative::no>(law_of(split, 3), 0.2, strain);
    };
    EXPECT_NEAR(with("hybrid").driving_energy, with("spectral").driving_energy, 1e-13);
    for (int i = 0; i < 6; ++i) {
      EXPECT_NEAR(with("hybrid").stress[i], with("none").stress[i], 1e-13);
    }
  }
}

// Against a search for the least Ψ(ε - η) over η >= 0, one principal value at a time.
TEST(Elasticity, NoTensionKeepsTheLeastEnergyThatOpeningCanLeave) {
  for (const double first : {-0.4, 0.0, lambda, 20.0}) {
    const Law law = make_law({.lambda = first, .mu = mu, .gc = 1, .ell = 1}, {.split = "no_tension"}, 3);
    for (const auto& values : random_strains<2>()) {
      auto left = values;
      for (int step = 0; step < 3000; ++step) {
        const double others = left[(step + 1) % 3] + left[(step + 2) % 3];
        left[step % 3] = std::min(values[step % 3], -first * others / (first + 2 * mu));
      }
      const double kept = first / 2 * std::pow(left[0] + left[1] + left[2], 2) +
                          mu * (left[0] * left[0] + left[1] * left[1] + left[2] * left[2]);
      const auto broken = respond<3, Derivative::no>(law, 0.0, {values[0], values[1], values[2], 0, 0, 0});
      EXPECT_NEAR(broken.energy, kept, 1e-11);
    }
  }
}

TEST(Elasticity, NoTensionHoldsInASheetAtAnyPoissonsRatio) {
  for (const double first : {-0.4, 0.0, 20.0}) {
    const Material material{.lambda = first, .mu = mu, .gc = 1, .ell = 1};
    const ModelChoice choice{.split = "no_tension", .plane_stress = true};
    const Law sheet = make_law(material, choice, 2);
    const Law solid = make_law(material, choice, 3);
    for (const auto& strain : random_strains<2>()) {
      expect_derivatives<2>(sheet, 0.3, strain);
      for (const double g : {1e-8, 0.3, 1.0}) {
        EXPECT_NEAR((respond<2, Derivative::no>(sheet, g, strain).energy),
                    with_free_faces(solid, g, strain).energy, 1e-11);
      }
    }
  }
}

// The lagging matrices rely on this.
TEST(Elasticity, TangentsStayBetweenTheDegradedAndTheIntactOne) {
  constexpr double g = 0.4;
  const auto strains = random_strains<3>();
  for (const char* split : {"spectral", "hybrid", "no_tension"}) {
    SCOPED_TRACE(split);
    const Law law = law_of(split, 3);
    for (const auto& strain : strains) {
      const auto tangent = respond<3, Derivative::yes>(law, g, strain).tangent;
      for (const auto& probe : {strains[0], strains[1], axial(1, 1), axial(2, -1)}) {
        double energy = 0;
        for (int k = 0; k < 36; ++k) {
          energy += probe[k / 6] * tangent(k / 6, k % 6) * probe[k % 6] / 2;
        }
        const double share = energy / respond<3, Derivative::no>(law, 1.0, probe).energy;
        ASSERT_GT(share, g - 1e-12);
        ASSERT_LT(share, 1 + 1e-12);
      }
    }
  }
}

TEST(Elasticity, RankineIsDrivenByTheLargestStressOfTheIntactMaterial) {
  constexpr double young = mu * (3 * lambda + 2 * mu) / (lambda + mu);
  constexpr double poisson = lambda / (2 * (lambda + mu));
  for (const Split& split : splits()) {
    SCOPED_TRACE(split.name);
    const auto law = [&](int dimension, bool plane_stress) {
      Law made = law_of(split.name, dimension, plane_stress);
      made.driving_force = DrivingForce::rankine;
      return made;
    };
    for (const auto& [a, b] : {std::pair{2.0, 0.0}, {2.0, 2.0}, {2.0, -5.0}, {-1.0, 3.0}, {-1.0, -2.0}}) {
      const double expected = std::pow(std::max({a, b, 0.0}), 2) / (2 * young);
      const auto solid = axial((a - 2 * poisson * b) / young, (b - poisson * (a + b)) / young);
      EXPECT_NEAR((respond<3, Derivative::no>(law(3, false), 0.3, solid).driving_energy), expected, 1e-13);
      for (const bool plane_stress : {false, true}) {
        // The principal stresses a and b, at 45°.
        const double across = plane_stress ? 0 : poisson * (a + b);
        const double mean = ((1 - poisson) * (a + b) / 2 - poisson * across) / young;
        const auto flat =
            respond<2, Derivative::no>(law(2, plane_stress), 0.3, {mean, mean, (a - b) / (2 * mu)});
        EXPECT_NEAR(flat.driving_energy, expected, 1e-13);
      }
    }
  }
}

TEST(Elasticity, LanesGiveWhatNumbersGive) {
  const std::array strains{random_strains<3>()[0], axial(1, -1), Voigt<double, 3>{}, axial(-1, -1)};
  Voigt<Lanes, 3> packed{};
  for (int i = 0; i < 6; ++i) {
    packed[i] = Lanes::Vector{strains[0][i], strains[1][i], strains[2][i], strains[3][i]};
  }
  for (const Split& split : splits()) {
    const Law law = law_of(split.name, 3);
    const auto together = respond<3, Derivative::yes>(law, Lanes(0.3), packed);
    for (int lane = 0; lane < lane_count; ++lane) {
      const auto alone = respond<3, Derivative::yes>(law, 0.3, strains[lane]);
      for (std::size_t k = 0; k < alone.tangent.entries.size(); ++k) {
        EXPECT_NEAR(together.tangent.entries[k][lane], alone.tangent.entries[k], 1e-13) << split.name;
      }
    }
  }
}

}  // namespace
}  // namespace cleave
