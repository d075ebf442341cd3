// Gmsh's C interface.
//
// The library is loaded on demand. With its many dependencies that takes several times as long as the rest of
// cleave's start, which runs on a .msh and all ranks but the first are spared.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "cleave/base/error.hpp"
#include "cleave/base/point.hpp"

extern "C" {
#include <gmshc.h>
}

namespace cleave {

// Throws Error if the library or the symbol is missing.
void* gmsh_symbol(const char* name);

// A function of the library, with the type that gmshc.h gives it.
#define GMSH(function)                                      \
  [] {                                                      \
    static void* const symbol = gmsh_symbol(#function);     \
    return reinterpret_cast<decltype(&(function))>(symbol); \
  }()

// An array that Gmsh allocates.
template <class Item>
struct GmshArray {
  Item* data = nullptr;
  std::size_t size = 0;

  GmshArray() = default;
  GmshArray(const GmshArray&) = delete;
  GmshArray& operator=(const GmshArray&) = delete;
  ~GmshArray() {
    if constexpr (std::is_pointer_v<Item>) {
      std::ranges::for_each(items(), release);
    }
    release(data);
  }
  [[nodiscard]] std::span<Item> items() const { return {data, size}; }

 private:
  static decltype(&gmshFree) find_release() { return GMSH(gmshFree); }
  decltype(&gmshFree) release = find_release();
};

// For calls that only a fault of ours or of Gmsh's can make fail. Throws Error.
template <class Function, class... Arguments>
void call_gmsh(Function function, Arguments... arguments) {
  int error = 0;
  function(arguments..., &error);
  if (error != 0) {
    throw Error(ExitStatus::failure, "a call to Gmsh's library failed with code " + std::to_string(error));
  }
}

void set_gmsh_option(const char* name, double value);
double gmsh_option(const char* name);
double gmsh_scale();  // from the geometry's lengths to the mesh's; Gmsh applies it only as it saves a mesh
std::string gmsh_version();
void mesh_on_one_thread();  // more would make the mesh differ from run to run

// The numbers of the points, curves, surfaces or volumes.
std::vector<int> gmsh_entities(int dimension);
// Of the entities one dimension down that bound it, and of those one up that it bounds.
std::vector<int> gmsh_boundary(int dimension, int entity);
std::vector<int> gmsh_owners(int dimension, int entity);
std::string gmsh_entity_type(int dimension, int entity);  // "Plane"; "Unknown" if Gmsh cannot tell

// The lowest and the highest corner of a box around an entity; with -1 and -1, around the model.
std::array<Point, 2> gmsh_box(int dimension, int entity);
double longest_side(const std::array<Point, 2>& box);

// As Gmsh takes a list of entities: the dimension before each number.
std::vector<int> with_dimension(int dimension, std::span<const int> entities);

// The model shows what the OpenCASCADE kernel has done only after this.
void synchronise_cad();
void remove_from_cad(int dimension, std::span<const int> entities);  // with what bounds only them

// Of the mesh of an entity, or with -1 of all that have this dimension.
std::size_t gmsh_element_count(int dimension, int entity);

}  // namespace cleave
