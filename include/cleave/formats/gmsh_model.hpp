// Describes a mesh in Gmsh's terms, before its geometry is checked. Both readers and the mesher return this
// form.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "cleave/mesh/reference_cell.hpp"

namespace cleave {

using MeshParameters = std::vector<std::pair<std::string, double>>;

// Holds the user's options for the mesh, other than the name of its file.
struct MeshOptions {
  MeshParameters parameters{};
  std::optional<double> size{};
  std::string plane{};  // This is the value of -plane, which an Abaqus file's elements may contradict.
  double scale = 1;     // This multiplies the coordinates. `size` is a length in the scaled mesh.

  // If this is set, a CAD part's thin bores and folded faces get no smaller cells, as long as Gmsh succeeds.
  bool takes_first_mesh = false;
};

// These limits are far above real use, and low enough for PETSc's 32-bit indices.
constexpr std::uint64_t max_mesh_bytes = std::uint64_t{8} << 30;
constexpr std::uint64_t max_mesh_nodes = 50'000'000;
constexpr std::uint64_t max_mesh_elements = 80'000'000;
constexpr std::uint64_t max_mesh_groups = 10'000;

struct ElementType {
  CellType shape;
  int dimension;
  int corners;
  int nodes;  // The corners come first, and the nodes inside the edges follow them.
  int order;

  // Returns the number of nodes inside all edges together.
  [[nodiscard]] int edge_nodes() const;
};

// Returns Gmsh's element type with that number, if cleave can use it.
std::optional<ElementType> element_type(int gmsh_type);
// Returns the message for a type that cleave cannot use, which includes the remedy.
std::string unsupported_element(int gmsh_type);

// Holds elements that have the same type and are in the same physical groups.
struct ElementBlock {
  ElementType type;
  std::vector<int> groups;
  std::vector<std::uint64_t> tags;
  // These are node tags, element after element.
  std::vector<std::uint64_t> corners;
  // These are the tags of the nodes inside the edges, in the same layout. They are kept only with
  // Detail::shape.
  std::vector<std::uint64_t> edge_nodes;
  // This is the geometric entity that was meshed. It is 0 for a mesh that was read from a file.
  int entity = 0;
};

struct GmshNode {
  std::uint64_t tag;
  std::array<double, 3> position;
};

// Says how much of each element to keep. Only refinement needs the nodes inside the edges, which give the
// curved shape.
enum class Detail { corners, shape };

struct GmshModel {
  std::vector<GmshNode> nodes;
  std::vector<ElementBlock> blocks;
  // The key is the dimension and the number of a group.
  std::map<std::pair<int, int>, std::string> group_names;
  // These have the same keys, and become Group::remark.
  std::map<std::pair<int, int>, std::string> group_remarks;
  // The key is the number of a group, and the value becomes Group::stray_facets.
  std::map<int, int> stray_facets;
  bool from_abaqus = false;
  bool is_periodic = false;    // The file says that the nodes of opposite sides match.
  int geometry_dimension = 0;  // It is 0 if the file does not state it.
  Detail detail = Detail::corners;
};

// Multiplies all coordinates by `factor`.
void scale_nodes(GmshModel& model, double factor);

// These read a Gmsh mesh and an Abaqus input file. Both throw InputError. What the user should know is added
// to `notices`.
GmshModel read_msh(const std::string& file, Detail detail = Detail::corners);
GmshModel read_inp(const std::string& file, Detail detail, const std::string& plane,
                   std::vector<std::string>& notices);

}  // namespace cleave
