// A coarse square or cube of side 1 with a round hole through it, and its refinement around a point.
#pragma once

#include "cleave/adapt/bisection.hpp"
#include "cleave/mesh/geometry.hpp"
#include "support/meshed.hpp"

namespace cleave {

inline constexpr double hole_radius = 0.25;
inline constexpr Point on_the_hole{0.75, 0.5, 0};

// Its one group is the hole's wall.
inline RefinableMesh holed(int dimension) {
  return loaded_by(load_refinable_mesh,
                   concat("SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 0.25;\n",
                          "Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.5, 0.5, 0, 0.25};\n",
                          "BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };\n",
                          dimension == 3 ? "Extrude {0, 0, 1} { Surface{3}; }\n" : "",
                          dimension == 3 ? "Physical Surface(1) = Surface" : "Physical Curve(1) = Curve",
                          " In BoundingBox{0.2, 0.2, -1, 0.8, 0.8, 2};\n"));
}

inline double wanted_size(const Point& centre) { return 0.02 + 0.5 * distance(centre, on_the_hole); }

inline std::optional<Refinement> refined(const Mesh& mesh, const TrueShape* shape,
                                         long most_nodes = 1000000) {
  return bisect(
      mesh,
      {[](int, double size, const Point& centre) { return size > wanted_size(centre); },
       [&](int index, const Point& a, const Point& b) { return shape->midpoint(index, a, b); }, most_nodes});
}

}  // namespace cleave
