#include "cleave/meshing/open_model.hpp"

#include <limits>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/meshing/gmsh_library.hpp"

namespace cleave {
namespace {

void add_nodes(GmshModel& model) {
  GmshArray<std::size_t> tags;
  GmshArray<double> xyz;
  GmshArray<double> unused;
  call_gmsh(GMSH(gmshModelMeshGetNodes), &tags.data, &tags.size, &xyz.data, &xyz.size, &unused.data,
            &unused.size, -1, -1, /*includeBoundary=*/0, /*returnParametricCoord=*/0);
  std::ranges::transform(xyz.items(), xyz.data, [factor = gmsh_scale()](double x) { return factor * x; });
  model.nodes.reserve(tags.size);
  for (std::size_t i = 0; i < tags.size; ++i) {
    model.nodes.push_back({tags.data[i], {xyz.data[3 * i], xyz.data[3 * i + 1], xyz.data[3 * i + 2]}});
  }
}

void add_entity(const std::string& file, int dimension, int entity, GmshModel& model) {
  model.geometry_dimension = std::max(model.geometry_dimension, dimension);
  GmshArray<int> signed_groups;
  call_gmsh(GMSH(gmshModelGetPhysicalGroupsForEntity), dimension, entity, &signed_groups.data,
            &signed_groups.size);
  std::vector<int> groups;
  for (const int group : signed_groups.items()) {
    groups.push_back(std::abs(group));
    GmshArray<char> name;
    call_gmsh(GMSH(gmshModelGetPhysicalName), dimension, groups.back(), &name.data);
    model.group_names[{dimension, groups.back()}] = name.data;
  }
  GmshArray<int> types;
  call_gmsh(GMSH(gmshModelMeshGetElementTypes), &types.data, &types.size, dimension, entity);
  for (const int gmsh_type : types.items()) {
    const auto type = element_type(gmsh_type);
    if (!type) {
      throw InputError(concat(file, ": ", unsupported_element(gmsh_type)));
    }
    GmshArray<std::size_t> tags;
    GmshArray<std::size_t> nodes;
    call_gmsh(GMSH(gmshModelMeshGetElementsByType), gmsh_type, &tags.data, &tags.size, &nodes.data,
              &nodes.size, entity, /*task=*/std::size_t{0}, /*numTasks=*/std::size_t{1});
    ElementBlock block{*type, groups, {tags.data, tags.data + tags.size}, {}, {}, entity};
    const int kept = model.detail == Detail::shape ? type->edge_nodes() : 0;
    block.corners.reserve(tags.size * type->corners);
    for (std::size_t first = 0; first < nodes.size; first += type->nodes) {
      const std::size_t* inner = nodes.data + first + type->corners;
      block.corners.insert(block.corners.end(), inner - type->corners, inner);
      block.edge_nodes.insert(block.edge_nodes.end(), inner, inner + kept);
    }
    model.blocks.push_back(std::move(block));
  }
}

}  // namespace

GmshModel read_open_model(const std::string& file, Detail detail) {
  GmshModel model;
  model.detail = detail;
  add_nodes(model);
  GmshArray<int> entities;
  call_gmsh(GMSH(gmshModelGetEntities), &entities.data, &entities.size, -1);
  for (std::size_t i = 0; i < entities.size; i += 2) {
    add_entity(file, entities.data[i], entities.data[i + 1], model);
  }
  return model;
}

// Gmsh keeps the name of a group that holds nothing, but does not list it. Its number follows the others'.
void note_empty_groups(const std::string& file, const GmshModel& model, Words& notices) {
  std::set<int> numbers;
  const auto add_numbers_after = [&](int number) {
    for (int step = 1; step <= 20 && number < std::numeric_limits<int>::max() - step; ++step) {
      numbers.insert(number + step);
    }
  };
  add_numbers_after(0);
  for (const auto& [key, name] : model.group_names) {
    add_numbers_after(key.second);
  }
  for (const int number : numbers) {
    for (int dimension = 0; dimension < 4; ++dimension) {
      GmshArray<char> name;
      call_gmsh(GMSH(gmshModelGetPhysicalName), dimension, number, &name.data);
      if (*name.data != 0 && !model.group_names.contains({dimension, number})) {
        notices.push_back(
            concat(file, ": the group ", in_quotes(name.data), " is empty, so the mesh lacks it: ",
                   "its `Physical` line lists nothing that exists. A Boolean operation may have ",
                   "changed the numbers, or a BoundingBox may be too tight."));
      }
    }
  }
}

// Gmsh itself would leave such cells out of a .msh, so the user may not expect them.
void note_ungrouped_cells(const std::string& file, const GmshModel& model, Words& notices) {
  std::size_t grouped = 0;
  std::size_t ungrouped = 0;
  for (const ElementBlock& block : model.blocks) {
    if (block.type.dimension == model.geometry_dimension) {
      (block.groups.empty() ? ungrouped : grouped) += block.tags.size();
    }
  }
  if (grouped > 0 && ungrouped > 0) {
    notices.push_back(concat(file, ": ", ungrouped, " of ", grouped + ungrouped,
                             " cells are in no physical group. They are part of the body all the same; ",
                             "`Delete` in the script what is not."));
  }
}

}  // namespace cleave
