#include <gtest/gtest.h>

#include "cleave/fem/element.hpp"

namespace cleave {
namespace {

template <class Element, class Function>
double integral(const Function& function) {
  double sum = 0;
  for (int q = 0; q < Element::points; ++q) {
    sum += function(Element::point(q)) * Element::reference_volume / Element::points;
  }
  return sum;
}

// The moments of the two solids about their centroids.
TEST(Element, RulesAreOfDegreeTwo) {
  constexpr std::array<Point, 3> wedge{{{1.0 / 18, -1.0 / 36, 0}, {-1.0 / 36, 1.0 / 18, 0}, {0, 0, 1.0 / 3}}};
  constexpr std::array<Point, 3> spire{{{4.0 / 15, 0, 0}, {0, 4.0 / 15, 0}, {0, 0, 1.0 / 20}}};
  for (int i = 0; i < 3; ++i) {
    const auto first = [&](const auto& xi) { return xi[i]; };
    EXPECT_NEAR(integral<Prism>(first), 0, 1e-15);
    EXPECT_NEAR(integral<Pyramid>(first), 0, 1e-15);
    for (int j = 0; j < 3; ++j) {
      const auto second = [&](const auto& xi) { return xi[i] * xi[j]; };
      EXPECT_NEAR(integral<Prism>(second), wedge[i][j], 1e-15);
      EXPECT_NEAR(integral<Pyramid>(second), spire[i][j], 1e-15);
    }
  }
}

TEST(Element, ThePyramidsRuleIsExactForItsRationalShapes) {
  const auto square = [](const Pyramid::Position& xi) {
    return Pyramid::shape(0, xi) * Pyramid::shape(0, xi);
  };
  EXPECT_NEAR(integral<Pyramid>(square), 4.0 / 45, 1e-15);  // ∫ s⁴ ds times the square's 4 / 9
}

TEST(Element, DerivativesAreThoseOfTheShapes) {
  for (const ReferenceCell& cell : reference_cells().subspan(1)) {
    with_element(cell.type, [&]<class Element>(Element /*kind*/) {
      EXPECT_EQ(Element::nodes, cell.corners);
      EXPECT_TRUE(cell.dimension == 1 || Element::strain_points == cell.strain_points);
      for (int a = 0; a < Element::nodes; ++a) {
        for (int i = 0; i < Element::dim; ++i) {
          auto ahead = Element::point(1);
          auto behind = ahead;
          ahead[i] += 1e-6;
          behind[i] -= 1e-6;
          EXPECT_NEAR(Element::derivative(a, i, Element::point(1)),
                      (Element::shape(a, ahead) - Element::shape(a, behind)) / 2e-6, 1e-8)
              << cell.name;
        }
      }
    });
  }
}

}  // namespace
}  // namespace cleave
