#include "cleave/mesh/reference_cell.hpp"

#include <stdexcept>

#include "cleave/base/text.hpp"

namespace cleave {
namespace {

using enum CellType;

template <class Item, std::size_t Count>
using List = std::array<Item, Count>;
using Edge = ReferenceCell::Edge;
using Frame = ReferenceCell::Frame;
using Side = ReferenceCell::Side;
using GmshType = ReferenceCell::GmshType;

constexpr List<GmshType, 1> point_types{{{15, 1}}};

constexpr List<Edge, 1> line_edges{{{0, 1}}};
constexpr List<GmshType, 5> line_types{{{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}}};

constexpr List<Frame, 1> simplex_frames{{{0, 1, 2, 3}}};

constexpr List<Edge, 3> triangle_edges{{{0, 1}, {1, 2}, {2, 0}}};
constexpr List<Side, 3> triangle_sides{{{line, {0, 1}}, {line, {1, 2}}, {line, {2, 0}}}};
constexpr List<GmshType, 8> triangle_types{
    {{2, 3}, {9, 6}, {20, 9}, {21, 10}, {22, 12}, {23, 15}, {24, 15}, {25, 21}}};

constexpr List<Edge, 4> quadrilateral_edges{{{0, 1}, {1, 2}, {2, 3}, {3, 0}}};
constexpr List<Frame, 4> quadrilateral_frames{{{0, 1, 3}, {1, 2, 0}, {2, 3, 1}, {3, 0, 2}}};
constexpr List<Side, 4> quadrilateral_sides{{{line, {0, 1}}, {line, {1, 2}}, {line, {2, 3}}, {line, {3, 0}}}};
constexpr List<GmshType, 9> quadrilateral_types{
    {{3, 4}, {10, 9}, {16, 8}, {36, 16}, {37, 25}, {38, 36}, {39, 12}, {40, 16}, {41, 20}}};

constexpr List<Edge, 6> tetrahedron_edges{{{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}};
constexpr List<Edge, 6> tetrahedron_gmsh_edges{{{0, 1}, {1, 2}, {2, 0}, {3, 0}, {3, 2}, {3, 1}}};
constexpr List<Side, 4> tetrahedron_faces{
    {{triangle, {0, 2, 1}}, {triangle, {0, 1, 3}}, {triangle, {0, 3, 2}}, {triangle, {1, 2, 3}}}};
constexpr List<Side, 4> tetrahedron_sides{
    {{triangle, {0, 1, 2}}, {triangle, {0, 3, 1}}, {triangle, {0, 2, 3}}, {triangle, {2, 1, 3}}}};
constexpr List<GmshType, 8> tetrahedron_types{
    {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}, {32, 22}, {33, 28}, {137, 16}}};

constexpr List<Edge, 12> hexahedron_edges{
    {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7}}};
constexpr List<Edge, 12> hexahedron_gmsh_edges{
    {{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 5}, {2, 3}, {2, 6}, {3, 7}, {4, 5}, {4, 7}, {5, 6}, {6, 7}}};
constexpr List<Side, 6> hexahedron_faces{{{quadrilateral, {0, 3, 2, 1}},
                                          {quadrilateral, {4, 5, 6, 7}},
                                          {quadrilateral, {0, 1, 5, 4}},
                                          {quadrilateral, {1, 2, 6, 5}},
                                          {quadrilateral, {2, 3, 7, 6}},
                                          {quadrilateral, {3, 0, 4, 7}}}};
constexpr List<Frame, 8> hexahedron_frames{{{0, 1, 3, 4},
                                            {1, 2, 0, 5},
                                            {2, 3, 1, 6},
                                            {3, 0, 2, 7},
                                            {4, 7, 5, 0},
                                            {5, 4, 6, 1},
                                            {6, 5, 7, 2},
                                            {7, 6, 4, 3}}};
constexpr List<Side, 6> hexahedron_sides{{{quadrilateral, {0, 1, 2, 3}},
                                          {quadrilateral, {4, 5, 6, 7}},
                                          {quadrilateral, {0, 3, 5, 4}},
                                          {quadrilateral, {2, 1, 7, 6}},
                                          {quadrilateral, {3, 2, 6, 5}},
                                          {quadrilateral, {0, 4, 7, 1}}}};
constexpr List<GmshType, 9> hexahedron_types{
    {{5, 8}, {12, 27}, {17, 20}, {92, 64}, {93, 125}, {94, 216}, {99, 32}, {100, 44}, {101, 56}}};

constexpr List<Edge, 9> prism_edges{{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 4}, {2, 5}, {3, 4}, {3, 5}, {4, 5}}};
constexpr List<Side, 5> prism_faces{{{triangle, {0, 2, 1}},
                                     {triangle, {3, 4, 5}},
                                     {quadrilateral, {0, 1, 4, 3}},
                                     {quadrilateral, {1, 2, 5, 4}},
                                     {quadrilateral, {2, 0, 3, 5}}}};
constexpr List<Frame, 6> prism_frames{
    {{0, 1, 2, 3}, {1, 2, 0, 4}, {2, 0, 1, 5}, {3, 5, 4, 0}, {4, 3, 5, 1}, {5, 4, 3, 2}}};
constexpr List<Side, 5> prism_sides{{{triangle, {0, 1, 2}},
                                     {triangle, {3, 4, 5}},
                                     {quadrilateral, {0, 2, 4, 3}},
                                     {quadrilateral, {2, 1, 5, 4}},
                                     {quadrilateral, {1, 0, 3, 5}}}};
constexpr List<GmshType, 9> prism_types{
    {{6, 6}, {13, 18}, {18, 15}, {90, 40}, {91, 75}, {106, 126}, {111, 24}, {112, 33}, {113, 42}}};

constexpr List<Edge, 8> pyramid_edges{{{0, 1}, {0, 3}, {0, 4}, {1, 2}, {1, 4}, {2, 3}, {2, 4}, {3, 4}}};
constexpr List<Side, 5> pyramid_faces{{{quadrilateral, {0, 3, 2, 1}},
                                       {triangle, {0, 1, 4}},
                                       {triangle, {1, 2, 4}},
                                       {triangle, {2, 3, 4}},
                                       {triangle, {3, 0, 4}}}};
// The Jacobian is the same all along a line from the apex, so the base decides.
constexpr List<Frame, 4> pyramid_frames{{{0, 1, 3, 4}, {1, 2, 0, 4}, {2, 3, 1, 4}, {3, 0, 2, 4}}};
constexpr List<Side, 5> pyramid_sides{{{quadrilateral, {0, 1, 2, 3}},
                                       {triangle, {0, 3, 4}},
                                       {triangle, {3, 2, 4}},
                                       {triangle, {2, 1, 4}},
                                       {triangle, {1, 0, 4}}}};
constexpr List<GmshType, 9> pyramid_types{
    {{7, 5}, {14, 14}, {19, 13}, {118, 30}, {119, 55}, {120, 91}, {125, 21}, {126, 29}, {127, 37}}};

// clang-format off
constexpr List<ReferenceCell, 8> table{{
    {.type = point, .name = "point", .dimension = 0, .corners = 1, .strain_points = 0, .simplices = 1,
     .edges = {}, .faces = {}, .frames = {}, .mirrored = {0},
     .polytope = DM_POLYTOPE_POINT, .plex_order = {0}, .plex_sides = {},
     .gmsh_types = point_types, .gmsh_edges = {},
     .vtk_type = 1, .xdmf_type = 1, .xdmf_name = "Polyvertex"},
    {.type = line, .name = "line", .dimension = 1, .corners = 2, .strain_points = 0, .simplices = 1,
     .edges = line_edges, .faces = {}, .frames = {}, .mirrored = {1, 0},
     .polytope = DM_POLYTOPE_SEGMENT, .plex_order = {0, 1}, .plex_sides = {},
     .gmsh_types = line_types, .gmsh_edges = line_edges,
     .vtk_type = 3, .xdmf_type = 2, .xdmf_name = "Polyline"},
    {.type = triangle, .name = "triangle", .dimension = 2, .corners = 3, .strain_points = 1, .simplices = 1,
     .edges = triangle_edges, .faces = {}, .frames = simplex_frames, .mirrored = {0, 2, 1},
     .polytope = DM_POLYTOPE_TRIANGLE, .plex_order = {0, 1, 2}, .plex_sides = triangle_sides,
     .gmsh_types = triangle_types, .gmsh_edges = triangle_edges,
     .vtk_type = 5, .xdmf_type = 4, .xdmf_name = "Triangle"},
    {.type = quadrilateral, .name = "quadrilateral", .dimension = 2, .corners = 4, .strain_points = 4,
     .simplices = 2,
     .edges = quadrilateral_edges, .faces = {}, .frames = quadrilateral_frames, .mirrored = {0, 3, 2, 1},
     .polytope = DM_POLYTOPE_QUADRILATERAL, .plex_order = {0, 1, 2, 3}, .plex_sides = quadrilateral_sides,
     .gmsh_types = quadrilateral_types, .gmsh_edges = quadrilateral_edges,
     .vtk_type = 9, .xdmf_type = 5, .xdmf_name = "Quadrilateral"},
    {.type = tetrahedron, .name = "tetrahedron", .dimension = 3, .corners = 4, .strain_points = 1,
     .simplices = 1,
     .edges = tetrahedron_edges, .faces = tetrahedron_faces, .frames = simplex_frames,
     .mirrored = {0, 2, 1, 3},
     .polytope = DM_POLYTOPE_TETRAHEDRON, .plex_order = {1, 0, 2, 3}, .plex_sides = tetrahedron_sides,
     .gmsh_types = tetrahedron_types, .gmsh_edges = tetrahedron_gmsh_edges,
     .vtk_type = 10, .xdmf_type = 6, .xdmf_name = "Tetrahedron"},
    {.type = hexahedron, .name = "hexahedron", .dimension = 3, .corners = 8, .strain_points = 8,
     .simplices = 6,
     .edges = hexahedron_edges, .faces = hexahedron_faces, .frames = hexahedron_frames,
     .mirrored = {0, 3, 2, 1, 4, 7, 6, 5},
     .polytope = DM_POLYTOPE_HEXAHEDRON, .plex_order = {0, 3, 2, 1, 4, 5, 6, 7},
     .plex_sides = hexahedron_sides,
     .gmsh_types = hexahedron_types, .gmsh_edges = hexahedron_gmsh_edges,
     .vtk_type = 12, .xdmf_type = 9, .xdmf_name = "Hexahedron"},
    {.type = prism, .name = "prism", .dimension = 3, .corners = 6, .strain_points = 6, .simplices = 3,
     .edges = prism_edges, .faces = prism_faces, .frames = prism_frames, .mirrored = {0, 2, 1, 3, 5, 4},
     .polytope = DM_POLYTOPE_TRI_PRISM, .plex_order = {0, 2, 1, 3, 4, 5}, .plex_sides = prism_sides,
     .gmsh_types = prism_types, .gmsh_edges = prism_edges,
     .vtk_type = 13, .xdmf_type = 8, .xdmf_name = "Wedge"},
    {.type = pyramid, .name = "pyramid", .dimension = 3, .corners = 5, .strain_points = 8, .simplices = 2,
     .edges = pyramid_edges, .faces = pyramid_faces, .frames = pyramid_frames, .mirrored = {0, 3, 2, 1, 4},
     .polytope = DM_POLYTOPE_PYRAMID, .plex_order = {0, 3, 2, 1, 4}, .plex_sides = pyramid_sides,
     .gmsh_types = pyramid_types, .gmsh_edges = pyramid_edges,
     .vtk_type = 14, .xdmf_type = 7, .xdmf_name = "Pyramid"}}};
// clang-format on

}  // namespace

std::span<const ReferenceCell> reference_cells() { return table; }

const ReferenceCell& reference_cell(CellType type) {
  const auto row = static_cast<std::size_t>(type);
  if (row >= table.size()) {
    throw std::invalid_argument("there is no reference cell of this type");
  }
  return table[row];
}

const ReferenceCell& reference_cell(int dimension, int corners) {
  for (const ReferenceCell& cell : table) {
    if (cell.dimension == dimension && cell.corners == corners) {
      return cell;
    }
  }
  throw std::invalid_argument(
      concat("there is no reference cell with ", corners, " corners in ", dimension, "D"));
}

Corners reordered(const Corners& nodes, CellType type, Corners ReferenceCell::*order) {
  const ReferenceCell& cell = reference_cell(type);
  Corners result{};
  for (int a = 0; a < cell.corners; ++a) {
    result[a] = nodes[(cell.*order)[a]];
  }
  return result;
}

}  // namespace cleave
