// Stores this rank's part of a distributed mesh as flat arrays.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "cleave/base/point.hpp"
#include "cleave/mesh/reference_cell.hpp"
#include "cleave/petsc/halo.hpp"
#include "cleave/petsc/handle.hpp"

namespace cleave {

struct Cell {
  CellType type;
  // Tells whether this rank owns the cell. Exactly one rank does.
  bool owned;
  // This is the cell's row in the result files, counted from 0. After bisection only the owner knows it.
  PetscInt id;
  // These are local node indices in Gmsh's order, and they give a positive Jacobian.
  Corners nodes;
  // This index into Mesh::tags tells which groups the cell is in.
  int tag = 0;
  // The cell remembers this, so that the initial crack keeps its width when the cell is split.
  bool in_initial_crack = false;

  [[nodiscard]] std::span<const int> corners() const { return std::span(nodes).first(corner_count(type)); }
};

// Describes a facet, an edge or a vertex of the cells. It is listed once for each group and each curved shape
// that it belongs to. A facet of the boundary has one more entry, with neither a group nor a shape.
struct Subcell {
  int node_count;
  bool on_boundary;
  std::array<int, 4> nodes;
  int group = -1;  // This is an index into Mesh::groups, or -1.
  int shape = -1;  // This is the number of a shape in the TrueShape, or -1.

  [[nodiscard]] std::span<const int> corners() const { return std::span(nodes).first(node_count); }
};

// A facet is an edge in 2D and a face in 3D. The order of its nodes makes the normal point out of one
// adjacent cell, and therefore out of the body on the boundary. The normal points to the right of an edge,
// and follows the right-hand rule on a face.
using Facet = Subcell;

// Describes a physical group of Gmsh, or a set of Abaqus.
struct Group {
  std::string name;  // The name is trimmed. It is empty if the group has only a number.
  int number;
  int dimension;
  // This counts the group's elements in the whole mesh.
  PetscInt size;
  // This says why the group is empty or, for a CAD file, where the group is and how large it is.
  std::string remark{};
  // The name of an Abaqus set matches in upper or lower case, and also without the name of its instance.
  bool from_abaqus = false;
  // This counts the facets that a node set includes by accident between its sides, such as the rim of a thin
  // wall.
  int stray_facets = 0;
};

// A rank holds the nodes that it owns, the cells that it owns, and every other cell that touches one of its
// nodes. It holds the remaining nodes of those cells as ghosts. It can therefore assemble its own rows
// without communication.
//
// The ids of a mesh that was read from a file are the same on any number of ranks.
struct Mesh {
  MPI_Comm comm = MPI_COMM_NULL;
  int dimension = 0;
  PetscInt global_nodes = 0;
  PetscInt global_cells = 0;
  // This hash of the coordinates and cells is the same on any number of ranks.
  std::string fingerprint;

  // The owned nodes come first, and the ghosts follow. Nodes that are close in space are close in this order.
  int owned_nodes = 0;
  std::vector<Point> coordinates;
  // These are the nodes' rows in the result files, counted from 0.
  std::vector<PetscInt> node_ids;
  // This is the solver's global numbering. It counts the owned nodes in their local order, rank after rank.
  std::vector<PetscInt> node_rows;
  // The cells are sorted by type, and then so that neighbours are close together.
  std::vector<Cell> cells;
  // The groups are the same on every rank.
  std::vector<Group> groups;
  // Each tag is a sorted list of indices into `groups`. Cells that are in the same groups share a tag.
  std::vector<std::vector<int>> tags{{}};
  // Only the subcells that touch an owned node are stored.
  std::vector<Subcell> subcells;

  [[nodiscard]] int local_nodes() const { return static_cast<int>(coordinates.size()); }
  [[nodiscard]] Halo halo() const { return {comm, owned_nodes, node_rows}; }  // This call is collective.

  // These return the local nodes or cells of groups[group] in ascending order, including the ghosts.
  [[nodiscard]] std::vector<int> nodes_of(int group) const;  // This call is collective.
  [[nodiscard]] std::vector<int> cells_of(int group) const;

  // These return only the facets that touch an owned node.
  [[nodiscard]] std::vector<Facet> facets_of(int group) const;
  [[nodiscard]] std::vector<Facet> boundary_facets() const;
};

// Returns the indices in `groups` that a name or number from the user refers to. Throws an InputError that
// starts with `origin` if the name is ambiguous or unknown. For an unknown name, the message lists the
// groups.
std::vector<int> find_groups(std::span<const Group> groups, const std::string& name,
                             const std::string& origin);
bool has_group(std::span<const Group> groups, const std::string& name);
// Returns the group that a region uses in place of groups[index]. It is another group only if an Abaqus node
// set has the same name as an element set, and then it is the element set.
int group_for_region(std::span<const Group> groups, int index);

// Returns text such as `"top" (curve:3)`, or `curve:3` for a group without a name. find_groups accepts the
// second form too.
std::string describe_group(const Group& group);
// Returns the name in UTF-8, with blanks in place of control characters, and trimmed at both ends.
std::string tidy_group_name(const std::string& name);

}  // namespace cleave
