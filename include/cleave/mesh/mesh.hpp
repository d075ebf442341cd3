// This rank's share of a distributed mesh, as flat arrays.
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
  bool owned;                     // each cell is owned by exactly one rank
  PetscInt id;                    // from 0: its row in the files; after bisection only the owner knows it
  Corners nodes;                  // local numbers in Gmsh's order, with a positive Jacobian
  int tag = 0;                    // in Mesh::tags
  bool in_initial_crack = false;  // remembered, so that the crack keeps its width when the cell is split

  [[nodiscard]] std::span<const int> corners() const { return std::span(nodes).first(corner_count(type)); }
};

// A facet, edge or vertex of the cells. It is listed once for each thing that it belongs to: a group, a
// curved shape or, with neither, the boundary.
struct Subcell {
  int node_count;
  bool on_boundary;
  std::array<int, 4> nodes;
  int group = -1;  // in Mesh::groups
  int shape = -1;  // of the TrueShape

  [[nodiscard]] std::span<const int> corners() const { return std::span(nodes).first(node_count); }
};

// An edge in 2D, a face in 3D. The nodes' order makes the normal point out of one cell beside it, and so
// out of the body on its boundary: to the right of an edge, and by the right-hand rule on a face.
using Facet = Subcell;

struct Group {
  std::string name;  // trimmed; empty if the group has only a number
  int number;
  int dimension;
  PetscInt size;             // elements in the whole mesh
  std::string remark{};      // where it is and how large, if it is of a CAD file; or why it is empty
  bool from_abaqus = false;  // then its name counts in any case, and without its instance's
  int stray_facets = 0;      // that a node set takes in between its sides, as a thin wall's rim
};

// The ids of a mesh that was read are the same on any number of ranks.
//
// A rank holds the nodes that it owns, every cell that touches one of them or that it owns, and those
// cells' other nodes as ghosts. So it can assemble its own rows without communication.
struct Mesh {
  MPI_Comm comm = MPI_COMM_NULL;
  int dimension = 0;
  PetscInt global_nodes = 0;
  PetscInt global_cells = 0;
  std::string fingerprint;  // of the coordinates and cells; the same on any number of ranks

  // Owned nodes come first, with neighbours close together; the ghosts follow.
  int owned_nodes = 0;
  std::vector<Point> coordinates;
  std::vector<PetscInt> node_ids;          // from 0: their rows in the files
  std::vector<PetscInt> node_rows;         // the solver's numbering: rank after rank, owned nodes in order
  std::vector<Cell> cells;                 // by type, then with neighbours close together
  std::vector<Group> groups;               // the same on every rank
  std::vector<std::vector<int>> tags{{}};  // the sets of groups that cells are in
  std::vector<Subcell> subcells;           // those that touch an owned node

  [[nodiscard]] int local_nodes() const { return static_cast<int>(coordinates.size()); }
  [[nodiscard]] Halo halo() const { return {comm, owned_nodes, node_rows}; }  // collective

  // What this rank holds of groups[group], ghosts included, in rising order.
  [[nodiscard]] std::vector<int> nodes_of(int group) const;  // collective
  [[nodiscard]] std::vector<int> cells_of(int group) const;

  // These hold the facets that touch an owned node.
  [[nodiscard]] std::vector<Facet> facets_of(int group) const;
  [[nodiscard]] std::vector<Facet> boundary_facets() const;
};

// The indices in `groups` that a user's name or number means. Throws InputError, starting with `origin`,
// if it means none (and lists those that exist) or if it is ambiguous.
std::vector<int> find_groups(std::span<const Group> groups, const std::string& name,
                             const std::string& origin);
bool has_group(std::span<const Group> groups, const std::string& name);
// The group that a region takes for that one. It differs where an Abaqus node set has an element set's name.
int group_for_region(std::span<const Group> groups, int index);

// "top" (curve:3), or curve:3 if it has no name. find_groups takes the second form too.
std::string describe_group(const Group& group);
// As UTF-8, without control characters or blanks around it.
std::string tidy_group_name(const std::string& name);

}  // namespace cleave
