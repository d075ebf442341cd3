#include "cleave/formats/check_model.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"

namespace cleave {
namespace {

// Finds nodes by their tags, which may have gaps.
class NodeIndex {
 public:
  NodeIndex(const std::string& file, std::vector<GmshNode> nodes) : file_(file), nodes_(std::move(nodes)) {
    if (!std::ranges::is_sorted(nodes_, {}, &GmshNode::tag)) {
      std::ranges::sort(nodes_, {}, &GmshNode::tag);
    }
    for (std::size_t i = 1; i < nodes_.size(); ++i) {
      if (nodes_[i].tag == nodes_[i - 1].tag && nodes_[i].position != nodes_[i - 1].position) {
        throw InputError(concat(file, ": node ", nodes_[i].tag, " is given twice, at different places. Join ",
                                "meshes with Gmsh, which renumbers their nodes."));
      }
    }
    const auto same = [](const GmshNode& a, const GmshNode& b) { return a.tag == b.tag; };
    nodes_.erase(std::unique(nodes_.begin(), nodes_.end(), same), nodes_.end());
  }

  [[nodiscard]] const std::vector<GmshNode>& nodes() const { return nodes_; }

  [[nodiscard]] int find(const ElementBlock& block, std::size_t element, int corner) const {
    const std::uint64_t tag = block.corners[element * block.type.corners + corner];
    if (tag - 1 < nodes_.size() && nodes_[tag - 1].tag == tag) {
      return static_cast<int>(tag - 1);
    }
    const auto found = std::ranges::lower_bound(nodes_, tag, {}, &GmshNode::tag);
    if (found == nodes_.end() || found->tag != tag) {
      throw InputError(concat(file_, ": element ", block.tags[element], " uses node ", tag,
                              ", which the file does not have. Save the mesh from Gmsh again."));
    }
    return static_cast<int>(found - nodes_.begin());
  }

 private:
  std::string file_;
  std::vector<GmshNode> nodes_;
};

int cell_dimension(const std::string& file, const GmshModel& model) {
  int dimension = -1;
  for (const ElementBlock& block : model.blocks) {
    dimension = block.tags.empty() ? dimension : std::max(dimension, block.type.dimension);
  }
  if (dimension < 0) {
    throw InputError(concat(file, ": the mesh is empty: it has no elements, and so no cells. Mesh the ",
                            "geometry (gmsh -2, or gmsh -3) and save it again."));
  }
  if (dimension < std::max(2, model.geometry_dimension)) {
    const bool solid = model.geometry_dimension == 3;
    throw InputError(
        concat(file, ": the mesh has no ", solid ? "volume " : "",
               "cells, only elements of the boundary. Once there ",
               "is a physical group, Gmsh saves only what is in one: put the body in a `Physical ",
               solid ? "Volume" : "Surface", "` too, and mesh with gmsh -", solid ? 3 : 2, "."));
  }
  return dimension;
}

void check_size(const std::string& file, const GmshModel& model) {
  std::uint64_t elements = 0;
  std::uint64_t memberships = 0;
  for (const ElementBlock& block : model.blocks) {
    elements += block.tags.size();
    memberships += block.tags.size() * block.groups.size();
  }
  if (model.nodes.size() > max_mesh_nodes || std::max(elements, memberships) > max_mesh_elements) {
    throw InputError(concat(file, ": the mesh has ", model.nodes.size(), " nodes and ",
                            std::max(elements, memberships),
                            " elements (one for each group that they are in), ", "and the limits are ",
                            max_mesh_nodes, " and ", max_mesh_elements, ". Use a coarser mesh."));
  }
}

using GroupIndex = std::map<std::pair<int, int>, int>;  // by dimension and number

GroupIndex list_groups(GmshModel& model, WholeMesh& mesh) {
  for (const ElementBlock& block : model.blocks) {
    for (const int number : block.groups) {
      model.group_names.try_emplace({block.type.dimension, number});
    }
  }
  if (model.group_names.size() > max_mesh_groups) {
    throw InputError(concat(mesh.file, ": the mesh has ", model.group_names.size(),
                            " physical groups, and the limit is ", max_mesh_groups, ". Merge some."));
  }
  GroupIndex index;
  for (const auto& [key, name] : model.group_names) {
    index[key] = static_cast<int>(mesh.groups.size());
    mesh.groups.push_back({tidy_group_name(name), key.second, key.first, 0, model.group_remarks[key],
                           model.from_abaqus, model.stray_facets[key.second]});
  }
  mesh.members.resize(mesh.groups.size());
  return index;
}

void add_block(const ElementBlock& block, const NodeIndex& nodes, const GroupIndex& groups, WholeMesh& mesh) {
  const bool of_cells = block.type.dimension == mesh.dimension;
  if (!of_cells && block.groups.empty()) {
    return;
  }
  for (std::size_t element = 0; element < block.tags.size(); ++element) {
    Corners corners{};
    for (int a = 0; a < block.type.corners; ++a) {
      corners[a] = nodes.find(block, element, a);
    }
    for (const int number : block.groups) {
      Members& members = mesh.members[groups.at({block.type.dimension, number})];
      if (of_cells) {
        members.cells.push_back(static_cast<int>(mesh.cells.size()));
      } else {
        members.parts.emplace_back(corners.begin(), corners.begin() + block.type.corners);
      }
    }
    if (of_cells) {
      mesh.cells.push_back({block.type.shape, true, 0, corners});
      mesh.cell_tags.push_back(block.tags[element]);
    }
  }
}

// Returns, for each cell, the first cell that has the same nodes.
std::vector<int> first_listings(const std::vector<Cell>& cells) {
  std::vector<std::pair<std::uint64_t, int>> hashes;
  hashes.reserve(cells.size());
  for (const Cell& cell : cells) {
    std::uint64_t hash = 0;
    for (const int node : cell.corners()) {
      hash += scramble(node);
    }
    hashes.emplace_back(hash, hashes.size());
  }
  std::ranges::sort(hashes);
  std::vector<int> first(cells.size());
  for (std::size_t i = 0; i < hashes.size(); ++i) {
    const int cell = hashes[i].second;
    const bool repeated =
        i > 0 && hashes[i - 1].first == hashes[i].first &&
        std::ranges::is_permutation(cells[cell].corners(), cells[hashes[i - 1].second].corners());
    first[cell] = repeated ? first[hashes[i - 1].second] : cell;
  }
  return first;
}

// MSH 2 lists a cell once for each group that it is in.
void merge_repeated_cells(WholeMesh& mesh) {
  std::vector<int> numbers = first_listings(mesh.cells);
  int kept = 0;
  for (int cell = 0; cell < std::ssize(numbers); ++cell) {
    if (numbers[cell] != cell) {
      numbers[cell] = numbers[numbers[cell]];
      continue;
    }
    mesh.cells[kept] = mesh.cells[cell];
    mesh.cell_tags[kept] = mesh.cell_tags[cell];
    numbers[cell] = kept++;
  }
  mesh.cells.resize(kept);
  mesh.cell_tags.resize(kept);
  for (Members& members : mesh.members) {
    for (int& cell : members.cells) {
      cell = numbers[cell];
    }
  }
}

void keep_used_nodes(const std::vector<GmshNode>& nodes, Detail detail, WholeMesh& mesh) {
  std::vector<int> numbers(nodes.size(), -1);
  for (const Cell& cell : mesh.cells) {
    for (const int node : cell.corners()) {
      numbers[node] = 0;
    }
  }
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (numbers[node] == 0) {
      numbers[node] = static_cast<int>(mesh.coordinates.size());
      mesh.coordinates.push_back(nodes[node].position);
      if (detail == Detail::shape) {
        mesh.node_tags.push_back(nodes[node].tag);
      }
    }
  }
  const auto renumber = [&](int node) { return numbers[node]; };
  for (Cell& cell : mesh.cells) {
    std::ranges::transform(cell.corners(), cell.nodes.begin(), renumber);
  }
  for (Members& members : mesh.members) {
    for (std::vector<int>& part : members.parts) {
      std::ranges::transform(part, part.begin(), renumber);
    }
  }
}

}  // namespace

WholeMesh check_model(const std::string& file, GmshModel model, std::vector<std::string>& notices) {
  check_size(file, model);
  WholeMesh mesh;
  mesh.file = file;
  mesh.dimension = cell_dimension(file, model);
  const GroupIndex groups = list_groups(model, mesh);
  const NodeIndex nodes(file, std::move(model.nodes));
  std::ranges::stable_sort(model.blocks, {}, [](const ElementBlock& block) { return block.type.shape; });
  bool high_order = false;
  for (ElementBlock& block : model.blocks) {
    high_order = high_order || (block.type.nodes > block.type.corners && !block.tags.empty());
    add_block(block, nodes, groups, mesh);
    block = {};
  }
  if (high_order) {
    notices.push_back(
        concat(file, ": the mesh has second-order (or higher) cells. cleave's elements are linear, ",
               model.detail == Detail::shape
                   ? "so they start from the corners, and approach the curved shape as they are refined."
                   : "so only the corners are used."));
  }
  merge_repeated_cells(mesh);
  keep_used_nodes(nodes.nodes(), model.detail, mesh);
  check_geometry(mesh);
  check_solids_conform(mesh);
  return mesh;
}

}  // namespace cleave
