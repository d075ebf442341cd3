// The true shape of 2D meshes, against circles and ellipses.
#include <numbers>

#include "shape/shape_probe.hpp"

namespace cleave {
namespace {

using std::numbers::pi;

const std::string cad = "SetFactory(\"OpenCASCADE\");";

const std::string frame = R"(
Point(1) = {-2, -2, 0, 1}; Point(2) = {2, -2, 0, 1}; Point(3) = {2, 2, 0, 1}; Point(4) = {-2, 2, 0, 1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1}; Curve Loop(1) = {1:4};
)";

// The frame with a hole of radius 1, in four arcs of that many edges.
std::string holed(int edges) {
  return concat(frame, R"(Point(10) = {0, 0, 0};
    For i In {1:4}
      Point(10 + i) = {Cos(i * Pi / 2), Sin(i * Pi / 2), 0};
    EndFor
    For i In {1:4}
      Circle(10 + i) = {10 + i, 10, 11 + i % 4};
    EndFor
    Curve Loop(2) = {11:14}; Plane Surface(1) = {1, 2}; Transfinite Curve{11:14} = )",
                edges + 1, ";");
}

std::string polygonal_hole(int sides, int edges) {
  return concat(frame, "n = ", sides, R"(;
    For i In {1:n}
      Point(10 + i) = {Cos(2 * i * Pi / n), Sin(2 * i * Pi / n), 0};
    EndFor
    For i In {1:n}
      Line(10 + i) = {10 + i, 11 + i % n};
    EndFor
    Curve Loop(2) = {11:10 + n}; Plane Surface(1) = {1, 2}; Transfinite Curve{11:10 + n} = )",
                edges + 1, ";");
}

// The square [-2, 1]², with `corner` as curve 3 from (1, 0) to (0, 1).
std::string cornered(const std::string& corner, int edges, int side_edges) {
  return concat(R"(Point(1) = {-2, -2, 0}; Point(2) = {1, -2, 0}; Point(3) = {1, 0, 0}; Point(4) = {0, 1, 0};
    Point(5) = {-2, 1, 0}; Point(6) = {0, 0, 0};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Line(4) = {4, 5}; Line(5) = {5, 1};)",
                corner, "Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Transfinite Curve{3} = ", edges + 1,
                "; Transfinite Curve{2, 4} = ", side_edges + 1, ";");
}

// A quarter of the unit circle in 6 edges, inside the frame.
const std::string embedded_arc = frame + R"(Plane Surface(1) = {1};
  Point(10) = {0, 0, 0}; Point(11) = {1, 0, 0}; Point(12) = {0, 1, 0}; Circle(11) = {11, 10, 12};
  Transfinite Curve{11} = 7; Curve{11} In Surface{1}; Physical Curve(1) = {11}; Physical Surface(2) = {1};)";

double from_circle(const Point& p) { return norm(p) - 1; }
double chords(int count, double angle) { return 2 * count * std::sin(angle / count / 2); }

TEST_F(Shapes, HoleOfAGeoIsExact) {
  for (const std::string& script : {holed(2), cad + holed(2), holed(2) + "Recombine Surface{1};",
                                    holed(2) + "Mesh.ElementOrder = 2;", holed(1) + "Mesh 2; RefineMesh;"}) {
    SCOPED_TRACE(script);
    const ShapedMesh shaped = read(script);
    EXPECT_LT(error(shaped, from_circle), 1e-14);
    EXPECT_NEAR(listed(shaped, 2), chords(8, 2 * pi), 1e-9);
  }
}

TEST_F(Shapes, ScalingFactorAppliesToTheGeometry) {
  EXPECT_LT(
      error(read(holed(2) + "Mesh.ScalingFactor = 1e-3;"), [](const Point& p) { return norm(p) - 1e-3; }),
      1e-17);
}

TEST_F(Shapes, CurvedCellsGiveTheirOrder) {
  // A parabola through an arc of ±α departs from it by α⁴/32 at the most.
  for (const int edges : {2, 4}) {
    const double expected = std::pow(pi / 4 / edges, 4) / 32;
    EXPECT_NEAR(error(read(holed(edges), 2), from_circle), expected, 0.1 * expected);
  }
  EXPECT_NE(notices.at(0).find("approach the curved shape"), std::string::npos);
  EXPECT_LT(error(read(holed(2) + "Recombine Surface{1};", 3), from_circle), 4e-4);
  EXPECT_LT(error(read(holed(2), 4), from_circle), 2e-6);
  EXPECT_LT(error(read(holed(2), 5), from_circle), 2e-6);
}

TEST_F(Shapes, FitFindsACircle) {
  // The cubic for an arc of θ departs from it by 2 (θ/4)⁶ / 27.
  for (const int edges : {2, 4}) {
    const ShapedMesh shaped = read(holed(edges), 1);
    EXPECT_LT(error(shaped, from_circle), 0.08 * std::pow(pi / 8 / edges, 6));
    EXPECT_NEAR(listed(shaped, 2), chords(4 * edges, 2 * pi), 1e-9);
  }
}

TEST_F(Shapes, FitOfAnEllipseConvergesToThirdOrderAtLeast) {
  const auto from_ellipse = [](const Point& p) { return std::hypot(p[0] / 2, p[1]) - 1; };
  const auto ellipse = [&](int edges) {
    return concat(cad, "Disk(1) = {0, 0, 0, 2, 1}; Transfinite Curve{1} = ", edges + 1, ";");
  };
  EXPECT_LT(error(read(ellipse(12)), from_ellipse), 1e-14);
  const double coarse = error(read(ellipse(40), 1), from_ellipse);
  EXPECT_LT(coarse, 1e-3);
  EXPECT_LT(error(read(ellipse(80), 1), from_ellipse), coarse / 8);
}

TEST_F(Shapes, PolygonsAndChamfersStay) {
  for (const std::string& script : {polygonal_hole(4, 1), polygonal_hole(6, 1), polygonal_hole(12, 2),
                                    cornered("Line(3) = {3, 4};", 1, 2)}) {
    for (const int order : {0, 1, 2}) {
      EXPECT_TRUE(read(script, order).shape->elements().empty()) << script << order;
    }
  }
  EXPECT_TRUE(read(polygonal_hole(12, 1)).shape->elements().empty());
}

TEST_F(Shapes, LinesStayStraightBesideAFillet) {
  for (const int edges : {2, 5}) {
    for (const int side_edges : {1, 4}) {
      const ShapedMesh shaped = read(cornered("Circle(3) = {3, 6, 4};", edges, side_edges), 1);
      EXPECT_LT(error(shaped, from_circle), 5e-6);
      EXPECT_NEAR(listed(shaped, 2), chords(edges, pi / 2), 1e-9);
    }
  }
}

TEST_F(Shapes, InclusionsAndEmbeddedCurvesAreFollowed) {
  const std::string inclusion =
      holed(3) + "Plane Surface(2) = {2}; Physical Surface(1) = {1}; Physical Surface(2) = {2};";
  for (const auto& [order, bound] : {std::pair{0, 1e-14}, {1, 1e-6}, {2, 2e-4}}) {
    const ShapedMesh included = read(inclusion, order);
    EXPECT_LT(error(included, from_circle), bound);
    EXPECT_NEAR(listed(included, 2), chords(12, 2 * pi), 1e-9);
    const ShapedMesh embedded = read(embedded_arc, order);
    EXPECT_LT(error(embedded, from_circle), bound);
    EXPECT_NEAR(listed(embedded, 2), chords(6, pi / 2), 1e-9);
  }
}

TEST_F(Shapes, LipsOfASlitStayTogether) {
  const std::string slit =
      embedded_arc +
      "Mesh 2; Plugin(Crack).Dimension = 1; Plugin(Crack).PhysicalGroup = 1; Plugin(Crack).Run;";
  for (const auto& [order, bound] : {std::pair{0, 1e-14}, {1, 1e-8}}) {
    const ShapedMesh shaped = read(slit, order);
    EXPECT_LT(error(shaped, from_circle), bound);
    std::map<Point, int> lips;
    for (const auto& [count, nodes, shape] : shaped.shape->elements()) {
      ++lips[shaped.shape->midpoint(shape, shaped.mesh.coordinates[nodes[0]],
                                    shaped.mesh.coordinates[nodes[1]])];
    }
    EXPECT_EQ(lips.size(), 6);
    EXPECT_TRUE(std::ranges::all_of(lips, [](const auto& entry) { return entry.second == 2; }));
  }
}

TEST_F(Shapes, AMergedMeshIsFitted) {
  read(holed(4), 1);
  EXPECT_LT(error(read("Merge \"part.msh\";"), from_circle), 1e-7);
}

TEST_F(Shapes, AShapeOutlivesLaterScripts) {
  const ShapedMesh first = read(holed(2));
  const ShapedMesh second = read(cad + "Disk(1) = {0, 0, 0, 3};");
  EXPECT_LT(error(first, from_circle), 1e-14);
  EXPECT_LT(error(second, [](const Point& p) { return norm(p) - 3; }), 1e-14);
  std::filesystem::remove(path / "part1.geo");
  EXPECT_LT(error(first, from_circle), 5e-6);  // the fit is left
}

TEST_F(Shapes, NumbersAreTheSameOnEachReading) {
  const auto numbers = [&] {
    const ShapedMesh shaped = read(cad + holed(3));
    std::vector<std::pair<std::array<int, 3>, int>> list;
    for (const auto& element : shaped.shape->elements()) {
      list.emplace_back(element.nodes, element.shape);
    }
    return list;
  };
  const auto first = numbers();
  EXPECT_EQ(first.size(), 12);
  EXPECT_EQ(numbers(), first);
}

}  // namespace
}  // namespace cleave
