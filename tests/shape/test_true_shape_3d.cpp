// The true shape of solids, against spheres, cylinders, cones and tori.
#include <numbers>

#include "shape/shape_probe.hpp"

namespace cleave {
namespace {

using std::numbers::pi;

std::string cad_solid(const std::string& script, double size) {
  return concat("SetFactory(\"OpenCASCADE\");", script, "Mesh.MeshSizeMin = ", size,
                "; Mesh.MeshSizeMax = ", size, ";");
}

const std::string ball = "Sphere(1) = {0, 0, 0, 1};";
const std::string rod = "Cylinder(1) = {0, 0, 0, 0, 0, 2, 1};";

// The square [-2, 1]² with its corner rounded to radius 1 in 4 edges, drawn out to z = 2. A last `Recombine`
// gives hexahedra, and an earlier one prisms.
std::string filleted(const std::string& how) {
  return concat(R"(Point(1) = {-2, -2, 0, 0.6}; Point(2) = {1, -2, 0, 0.6}; Point(3) = {1, 0, 0, 0.4};
    Point(4) = {0, 1, 0, 0.4}; Point(5) = {-2, 1, 0, 0.6}; Point(6) = {0, 0, 0};
    Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 6, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
    Curve Loop(1) = {1:5}; Plane Surface(1) = {1}; Transfinite Curve{3} = 5;)",
                how.ends_with("Recombine;") ? "Recombine Surface{1}; Mesh.RecombinationAlgorithm = 3;" : "",
                "Extrude{0, 0, 2}{Surface{1};", how, "}");
}

double from_sphere(const Point& p) { return norm(p) - 1; }
double from_cylinder(const Point& p) { return std::hypot(p[0], p[1]) - 1; }

TEST_F(Shapes, SphereOfAGeoIsExact) {
  const ShapedMesh shaped = read(cad_solid(ball, 0.5));
  EXPECT_LT(error(shaped, from_sphere), 1e-14);
  EXPECT_NEAR(listed(shaped, 3), 4 * pi, 0.6);
  // An eighth of it, in the built-in kernel.
  const ShapedMesh octant = read(R"(
    Point(1) = {0, 0, 0, 0.4}; Point(2) = {1, 0, 0, 0.4}; Point(3) = {0, 1, 0, 0.4}; Point(4) = {0, 0, 1, 0.4};
    Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 2};
    Line(4) = {1, 2}; Line(5) = {1, 3}; Line(6) = {1, 4};
    Curve Loop(1) = {1, 2, 3}; Surface(1) = {1} In Sphere{1}; Curve Loop(2) = {4, 1, -5}; Plane Surface(2) = {2};
    Curve Loop(3) = {5, 2, -6}; Plane Surface(3) = {3}; Curve Loop(4) = {6, 3, -4}; Plane Surface(4) = {4};
    Surface Loop(1) = {1:4}; Volume(1) = {1};)");
  EXPECT_LT(error(octant, from_sphere), 1e-14);
  EXPECT_NEAR(listed(octant, 3), pi / 2, 0.06);
}

TEST_F(Shapes, SphereOfAMshConverges) {
  // Flat triangles of size h = 0.5 are h²/6 = 0.04 off, or more.
  for (const int order : {1, 2, 3}) {
    const double coarse = error(read(cad_solid(ball, 0.5), order), from_sphere);
    EXPECT_LT(coarse, 0.01) << order;
    EXPECT_LT(error(read(cad_solid(ball, 0.25), order), from_sphere), coarse / 6) << order;
  }
}

TEST_F(Shapes, CylinderKeepsItsRimsAndFlatEnds) {
  for (const auto& [order, bound] : {std::pair{0, 1e-14}, {1, 1e-3}, {2, 1e-3}}) {
    const ShapedMesh shaped = read(cad_solid(rod, 0.4), order);
    EXPECT_LT(error(shaped, from_cylinder), bound) << order;
    EXPECT_LT(error(shaped, [](const Point& p) { return std::max({-p[2], p[2] - 2, 0.0}); }), 1e-14) << order;
    EXPECT_NEAR(listed(shaped, 3), 4 * pi, 0.1) << order;
    EXPECT_NEAR(listed(shaped, 2), 4 * pi + (order == 0 ? 2 : 0), 0.1) << order;  // the geometry has a seam
  }
}

TEST_F(Shapes, FacesStayFlatBesideAFillet) {
  for (const std::string how :
       {"", "Layers{1};", "Layers{3};", "Layers{2}; Recombine;", "Recombine; Layers{2};"}) {
    for (const auto& [order, bound] : {std::pair{0, 1e-14}, {1, 1e-3}, {2, 1e-3}}) {
      SCOPED_TRACE(concat(how, " order ", order));
      const ShapedMesh shaped = read(filleted(how), order);
      EXPECT_LT(error(shaped, from_cylinder), bound);
      EXPECT_NEAR(listed(shaped, 3), pi, 0.03);
      EXPECT_NEAR(listed(shaped, 2), pi + 4, 0.03);
    }
  }
}

TEST_F(Shapes, PyramidsCarryTheirCurvedBases) {
  const std::string script = filleted("Layers{1}; QuadTriAddVerts RecombLaterals; Recombine;");
  for (const auto& [order, bound] : {std::pair{0, 1e-14}, {2, 1e-3}, {3, 1e-3}}) {
    const ShapedMesh shaped = read(script, order);
    EXPECT_NE(notices.back().find("each pyramid"), std::string::npos);
    EXPECT_LT(error(shaped, from_cylinder), bound) << order;
    EXPECT_NEAR(listed(shaped, 3), pi, 0.03) << order;
  }
}

TEST_F(Shapes, AChamferOnARodStaysACone) {
  const std::string script = cad_solid(
      rod + "Cone(2) = {0, 0, 2, 0, 0, 0.2, 1, 0.8}; BooleanUnion{Volume{1}; Delete;}{Volume{2}; Delete;}",
      0.3);
  const auto from_rod = [](const Point& p) { return from_cylinder(p) + std::max(p[2] - 2, 0.0); };
  EXPECT_LT(error(read(script), from_rod), 1e-12);
  EXPECT_LT(error(read(script, 1), from_rod), 1e-3);
}

TEST_F(Shapes, TorusIsFollowed) {
  const std::string script = cad_solid("Torus(1) = {0, 0, 0, 2, 1};", 0.5);
  const auto from_torus = [](const Point& p) { return std::hypot(std::hypot(p[0], p[1]) - 2, p[2]) - 1; };
  EXPECT_LT(error(read(script), from_torus), 1e-14);
  EXPECT_LT(error(read(script, 1), from_torus), 0.01);  // flat triangles: h²/6 = 0.04
}

TEST_F(Shapes, RoundInclusionIsFollowed) {
  const std::string script = cad_solid(ball + R"(Box(2) = {-1.5, -1.5, -1.5, 3, 3, 3};
    BooleanFragments{Volume{1, 2}; Delete;}{} Physical Volume(1) = {1}; Physical Volume(2) = {2};)",
                                       0.4);
  for (const auto& [order, bound] : {std::pair{0, 1e-14}, {1, 3e-3}, {2, 3e-3}}) {
    const ShapedMesh shaped = read(script, order);
    EXPECT_LT(error(shaped, from_sphere), bound) << order;
    EXPECT_NEAR(listed(shaped, 3), 4 * pi, 0.5) << order;
  }
}

TEST_F(Shapes, MergedCadFileIsExact) {
  read(concat(cad_solid(rod, 0.8), "Save ", path / "rod.brep", ";"));
  EXPECT_LT(error(read(cad_solid("Merge \"rod.brep\";", 0.6)), from_cylinder), 1e-14);
}

TEST_F(Shapes, AChamferedBoxListsNothing) {
  const std::string script = cad_solid("Box(1) = {0, 0, 0, 2, 2, 2}; Chamfer{1}{1}{1}{0.3}", 0.7);
  for (const int order : {0, 1, 2}) {
    EXPECT_TRUE(read(script, order).shape->elements().empty()) << order;
  }
}

TEST_F(Shapes, EmbeddedCracksAreFollowed) {
  const std::string box = "Box(1) = {-2, -2, -1, 4, 4, 3};";
  const std::string embed = "Surface{20} In Volume{1}; Physical Surface(1) = {20}; Physical Volume(2) = {1};";
  const std::string penny = cad_solid(box + "Disk(20) = {0, 0, 0, 1};" + embed, 0.5);
  const std::string arched =
      cad_solid(box + R"(Point(20) = {0, 0, 0}; Point(21) = {1, 0, 0}; Point(22) = {0, 1, 0};
    Circle(20) = {21, 20, 22}; out[] = Extrude{0, 0, 1}{Curve{20};}; Surface{out[1]} In Volume{1};
    Physical Surface(1) = {out[1]}; Physical Volume(2) = {1};)",
                0.5);
  for (const auto& [order, bound] : {std::pair{0, 1e-14}, {1, 1e-3}, {2, 1e-3}}) {
    const ShapedMesh flat = read(penny, order);
    EXPECT_LT(error(flat, from_sphere), bound) << order;
    EXPECT_NEAR(listed(flat, 2), 2 * pi, 0.1) << order;
    EXPECT_EQ(listed(flat, 3), 0) << order;
    const ShapedMesh curved = read(arched, order);
    EXPECT_LT(error(curved, from_cylinder), bound) << order;
    EXPECT_NEAR(listed(curved, 3), pi / 2, 0.02) << order;
  }
}

}  // namespace
}  // namespace cleave
