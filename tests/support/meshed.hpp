// Small meshes for tests, on however many ranks the test runs.
#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "cleave/base/text.hpp"
#include "cleave/loading/load.hpp"

namespace cleave {

// The mesh of a Gmsh script, as `load` gives it.
template <class Load>
auto loaded_by(Load load, const std::string& script) {
  const auto file = std::filesystem::temp_directory_path() / concat("cleave_test_", getpid(), ".geo");
  std::ofstream(file) << script;
  std::vector<std::string> notices;
  auto mesh = load(PETSC_COMM_WORLD, file, MeshOptions{}, notices);
  std::filesystem::remove(file);
  return mesh;
}

inline Mesh meshed(const std::string& script) { return loaded_by(load_mesh, script); }

// The unit square or cube, with about `cells` cells along each edge. Its boxes are distorted. Pyramids come
// with tetrahedra and hexahedra, and from a sweep: Gmsh 4.8 can make free ones only in the first session of a
// process.
inline Mesh meshed_unit(CellType type, int cells) {
  const bool solid = reference_cell(type).dimension == 3;
  const bool boxes =
      type == CellType::quadrilateral || type == CellType::hexahedron || type == CellType::pyramid;
  return meshed(concat("h = 1 / ", cells, ";\n", "Point(1) = {0, 0, 0, h}; Point(2) = {1, 0, 0, h};\n",
                       "Point(3) = {1, 1, 0, 0.7 * h}; Point(4) = {0, 1, 0, h};\n",
                       "For i In {1:4}\nLine(i) = {i, i % 4 + 1};\nEndFor\n",
                       "Curve Loop(1) = {1:4}; Plane Surface(1) = {1};\n",
                       boxes ? "Recombine Surface{1};\n" : "",
                       solid ? concat("Extrude {0, 0, 1} { Surface{1}; Layers{", cells, "}; ",
                                      type == CellType::pyramid ? "QuadTriAddVerts; " : "",
                                      type == CellType::tetrahedron ? "}\n" : "Recombine; }\n")
                             : ""));
}

}  // namespace cleave
