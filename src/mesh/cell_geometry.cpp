// Checks that the cells have shapes that can be integrated over, and orients them.
#include <algorithm>
#include <cmath>
#include <limits>

#include "cleave/base/text.hpp"
#include "cleave/mesh/whole_mesh.hpp"

namespace cleave {
namespace {

void check_plane(WholeMesh& mesh) {
  Point low = mesh.coordinates[0];
  Point high = low;
  for (const Point& position : mesh.coordinates) {
    for (int i = 0; i < 3; ++i) {
      low[i] = std::min(low[i], position[i]);
      high[i] = std::max(high[i], position[i]);
    }
  }
  // CAD kernels and single-precision exports leave noise in z.
  const double noise = 1e-6 * std::max(high[0] - low[0], high[1] - low[1]);
  if (high[2] - low[2] > noise) {
    throw InputError(concat(
        mesh.file, ": the cells form a curved or tilted surface (z runs from ", low[2], " to ", high[2],
        "), and cleave has no shell elements. A 2D mesh must be flat, in a plane z = "
        "constant: rotate it there. ",
        "For a solid from Gmsh, put the body in a `Physical Volume` and mesh with gmsh -3."));
  }
  for (Point& position : mesh.coordinates) {
    position[2] = low[2] <= 0 && high[2] >= 0 ? 0 : low[2];
  }
}

// Returns the sign of the Jacobian at a corner, or 0 if round-off in the coordinates could decide it.
int jacobian_sign(const WholeMesh& mesh, const Cell& cell, const ReferenceCell::Frame& frame) {
  const Point& origin = mesh.coordinates[cell.nodes[frame[0]]];
  std::array<Point, 3> e{{{}, {}, {0, 0, 1}}};
  double shortest = std::numeric_limits<double>::infinity();
  double distance = 0;
  for (int k = 0; k < mesh.dimension; ++k) {
    double length = 0;
    for (int i = 0; i < mesh.dimension; ++i) {
      e[k][i] = mesh.coordinates[cell.nodes[frame[k + 1]]][i] - origin[i];
      length = std::max(length, std::abs(e[k][i]));
    }
    for (double& component : e[k]) {
      component /= length;
    }
    shortest = std::min(shortest, length);
    distance = std::max(distance, std::abs(origin[k]));
  }
  const double jacobian = e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) -
                          e[0][1] * (e[1][0] * e[2][2] - e[1][2] * e[2][0]) +
                          e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]);
  const double noise = 1e-10 + 1e-14 * distance / shortest;
  return static_cast<int>(jacobian > noise) - static_cast<int>(jacobian < -noise);
}

bool repeats_a_node(const Cell& cell) {
  return std::ranges::any_of(cell.corners(),
                             [&](int node) { return std::ranges::count(cell.corners(), node) > 1; });
}

// Gives the cell a positive Jacobian. If that is not possible, it returns what is wrong with the cell.
const char* orient(const WholeMesh& mesh, Cell& cell) {
  if (repeats_a_node(cell)) {
    return "flat (degenerate): it uses one node twice";
  }
  bool positive = false;
  bool negative = false;
  // A zero at some corners, as at a straight angle in a quadrilateral, leaves it positive inside.
  for (const ReferenceCell::Frame& frame : reference_cell(cell.type).frames) {
    const int sign = jacobian_sign(mesh, cell, frame);
    positive = positive || sign > 0;
    negative = negative || sign < 0;
  }
  if (positive && negative) {
    return "tangled: it crosses itself or is not convex, so its Jacobian changes sign";
  }
  if (!positive && !negative) {
    return mesh.dimension == 2 ? "flat (degenerate): it has no area" : "flat (degenerate): it has no volume";
  }
  if (negative) {
    cell.nodes = reordered(cell.nodes, cell.type, &ReferenceCell::mirrored);
  }
  return nullptr;
}

}  // namespace

void check_geometry(WholeMesh& mesh) {
  if (mesh.dimension == 2) {
    check_plane(mesh);
  }
  std::string first;
  int faulty = 0;
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    const char* fault = orient(mesh, mesh.cells[cell]);
    if (fault != nullptr && faulty++ == 0) {
      first = concat(mesh.describe_cell(cell), " is ", fault, ".");
    }
  }
  if (faulty > 0) {
    throw InputError(concat(mesh.file, ": ", first,
                            faulty > 1 ? concat(" In all, ", faulty, " cells cannot be used.") : "",
                            " Repair the geometry there, or mesh it again with smaller cells."));
  }
}

}  // namespace cleave
