// A mesh as Gmsh describes it, before any check of its geometry.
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

// What the user says of the mesh, beside its file.
struct MeshOptions {
  MeshParameters parameters{};
  std::optional<double> size{};
  std::string plane{};  // the value of -plane, which an Abaqus file's elements may contradict
};

// Far above real use, and low enough for PETSc's 32-bit indices.
constexpr std::uint64_t max_mesh_bytes = std::uint64_t{8} << 30;
constexpr std::uint64_t max_mesh_nodes = 50'000'000;
constexpr std::uint64_t max_mesh_elements = 80'000'000;
constexpr std::uint64_t max_mesh_groups = 10'000;

struct ElementType {
  CellType shape;
  int dimension;
  int corners;
  int nodes;  // the corners come first, and then those inside the edges
  int order;

  [[nodiscard]] int edge_nodes() const;  // inside all edges together
};

// Gmsh's element type of that number, if cleave can use it.
std::optional<ElementType> element_type(int gmsh_type);
// Why it cannot, and the cure.
std::string unsupported_element(int gmsh_type);

// Elements of one type that are in the same physical groups.
struct ElementBlock {
  ElementType type;
  std::vector<int> groups;
  std::vector<std::uint64_t> tags;
  std::vector<std::uint64_t> corners;     // node tags, element after element
  std::vector<std::uint64_t> edge_nodes;  // likewise; empty unless the model has its shape
  int entity = 0;                         // of the geometry; 0 for a finished mesh
};

struct GmshNode {
  std::uint64_t tag;
  std::array<double, 3> position;
};

// Only refinement needs more of an element than its corners.
enum class Detail { corners, shape };

struct GmshModel {
  std::vector<GmshNode> nodes;
  std::vector<ElementBlock> blocks;
  std::map<std::pair<int, int>, std::string> group_names;    // by dimension and number
  std::map<std::pair<int, int>, std::string> group_remarks;  // see Group
  std::map<int, int> stray_facets;                           // by number; see Group
  bool from_abaqus = false;
  int geometry_dimension = 0;  // 0 if the file does not say
  Detail detail = Detail::corners;
};

// Both throw InputError. `notices` gains what the user should know.
GmshModel read_msh(const std::string& file, Detail detail = Detail::corners);
GmshModel read_inp(const std::string& file, Detail detail, const std::string& plane,
                   std::vector<std::string>& notices);

// Throws InputError if a parameter cannot change the mesh that the script makes.
void check_geo_parameters(const std::string& file, const MeshParameters& parameters);

}  // namespace cleave
