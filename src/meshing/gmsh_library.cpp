#include "cleave/meshing/gmsh_library.hpp"

#include <dlfcn.h>

#include "cleave/base/text.hpp"

namespace cleave {
namespace {

// Returns the adjacent entities one dimension higher, and then those one dimension lower.
std::array<std::vector<int>, 2> adjacent_entities(int dimension, int entity) {
  GmshArray<int> up;
  GmshArray<int> down;
  call_gmsh(GMSH(gmshModelGetAdjacencies), dimension, entity, &up.data, &up.size, &down.data, &down.size);
  return {std::vector(up.data, up.data + up.size), std::vector(down.data, down.data + down.size)};
}

}  // namespace

void* gmsh_symbol(const char* name) {
  static void* const library = [] {
    const std::string versioned = concat("libgmsh.so.", GMSH_API_VERSION_MAJOR, ".", GMSH_API_VERSION_MINOR);
    const std::string beside = concat(CLEAVE_GMSH_DIRECTORY, "/", versioned);
    for (const std::string& path : {beside, versioned}) {
      if (void* handle = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL)) {
        return handle;
      }
    }
    throw Error(ExitStatus::failure, concat("meshing a geometry needs Gmsh's library: ", dlerror(),
                                            ". Install it, or give a .msh file."));
  }();
  void* symbol = dlsym(library, name);
  if (symbol == nullptr) {
    throw Error(ExitStatus::failure, concat("Gmsh's library lacks ", name, ". Build cleave again."));
  }
  return symbol;
}

void set_gmsh_option(const char* name, double value) { call_gmsh(GMSH(gmshOptionSetNumber), name, value); }

double gmsh_option(const char* name) {
  double value = 0;
  call_gmsh(GMSH(gmshOptionGetNumber), name, &value);
  return value;
}

double gmsh_scale() { return gmsh_option("Mesh.ScalingFactor"); }

std::string gmsh_version() {
  GmshArray<char> version;
  call_gmsh(GMSH(gmshOptionGetString), "General.Version", &version.data);
  return version.data;
}

void mesh_on_one_thread() {
  for (const char* name :
       {"General.NumThreads", "Mesh.MaxNumThreads1D", "Mesh.MaxNumThreads2D", "Mesh.MaxNumThreads3D"}) {
    set_gmsh_option(name, 1);
  }
}

std::vector<int> gmsh_entities(int dimension) {
  GmshArray<int> pairs;
  call_gmsh(GMSH(gmshModelGetEntities), &pairs.data, &pairs.size, dimension);
  std::vector<int> entities;
  for (std::size_t i = 1; i < pairs.size; i += 2) {
    entities.push_back(pairs.data[i]);
  }
  return entities;
}

std::vector<int> gmsh_boundary(int dimension, int entity) { return adjacent_entities(dimension, entity)[1]; }

std::vector<int> gmsh_owners(int dimension, int entity) { return adjacent_entities(dimension, entity)[0]; }

std::string gmsh_entity_type(int dimension, int entity) {
  GmshArray<char> type;
  int error = 0;
  GMSH(gmshModelGetType)(dimension, entity, &type.data, &error);
  return error == 0 ? type.data : "Unknown";
}

std::array<Point, 2> gmsh_box(int dimension, int entity) {
  Point low{};
  Point high{};
  call_gmsh(GMSH(gmshModelGetBoundingBox), dimension, entity, low.data(), &low[1], &low[2], high.data(),
            &high[1], &high[2]);
  return {low, high};
}

double longest_side(const std::array<Point, 2>& box) { return std::ranges::max(difference(box[1], box[0])); }

std::vector<int> with_dimension(int dimension, std::span<const int> entities) {
  std::vector<int> pairs;
  for (const int entity : entities) {
    pairs.insert(pairs.end(), {dimension, entity});
  }
  return pairs;
}

void synchronise_cad() { call_gmsh(GMSH(gmshModelOccSynchronize)); }

void remove_from_cad(int dimension, std::span<const int> entities) {
  std::vector<int> pairs = with_dimension(dimension, entities);
  call_gmsh(GMSH(gmshModelOccRemove), pairs.data(), pairs.size(), /*recursive=*/1);
  synchronise_cad();
}

std::size_t gmsh_element_count(int dimension, int entity) {
  GmshArray<int> types;
  call_gmsh(GMSH(gmshModelMeshGetElementTypes), &types.data, &types.size, dimension, entity);
  std::size_t count = 0;
  for (const int type : types.items()) {
    GmshArray<std::size_t> tags;
    GmshArray<std::size_t> nodes;
    call_gmsh(GMSH(gmshModelMeshGetElementsByType), type, &tags.data, &tags.size, &nodes.data, &nodes.size,
              entity,
              /*task=*/std::size_t{0}, /*numTasks=*/std::size_t{1});
    count += tags.size;
  }
  return count;
}

}  // namespace cleave
