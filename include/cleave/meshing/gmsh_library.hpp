// Wraps Gmsh's C interface.
//
// The library is loaded on demand. It has many dependencies, so loading it takes several times as long as the
// rest of cleave's start-up. A run on a .msh file never loads it, and only the first rank does otherwise.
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

// Returns the address of a symbol in the library. Throws Error if the library or the symbol is missing.
void* gmsh_symbol(const char* name);

// Expands to a function of the library, with the type that gmshc.h declares for it.
#define GMSH(function)                                      \
  [] {                                                      \
    static void* const symbol = gmsh_symbol(#function);     \
    return reinterpret_cast<decltype(&(function))>(symbol); \
  }()

// Owns an array that Gmsh allocates, and frees it through Gmsh.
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

// Calls a function that can fail only through a bug in cleave or in Gmsh. Throws Error if it fails.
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
// Returns the factor from the geometry's lengths to the mesh's. Gmsh applies it only when it saves a mesh.
double gmsh_scale();
std::string gmsh_version();
// Limits Gmsh to one thread, because more threads would make the mesh differ from run to run.
void mesh_on_one_thread();

// Returns the numbers of the entities with that dimension, which are points, curves, surfaces or volumes.
std::vector<int> gmsh_entities(int dimension);
// Returns the entities, one dimension lower, that bound this entity.
std::vector<int> gmsh_boundary(int dimension, int entity);
// Returns the entities, one dimension higher, that this entity bounds.
std::vector<int> gmsh_owners(int dimension, int entity);
// Returns a name such as "Plane", or "Unknown" if Gmsh cannot tell.
std::string gmsh_entity_type(int dimension, int entity);

// Returns the lower and upper corners of an entity's bounding box. With -1 for both arguments, it is the box
// of the whole model.
std::array<Point, 2> gmsh_box(int dimension, int entity);
double longest_side(const std::array<Point, 2>& box);

// Returns the entities in the form that Gmsh takes, with the dimension before each number.
std::vector<int> with_dimension(int dimension, std::span<const int> entities);

// Updates the model. Changes in the OpenCASCADE kernel are not visible in it before this call.
void synchronise_cad();
// Removes these entities, and with them the lower entities that bound only these.
void remove_from_cad(int dimension, std::span<const int> entities);

// Counts the elements of an entity. With -1 for the entity, it counts all elements of that dimension.
std::size_t gmsh_element_count(int dimension, int entity);

}  // namespace cleave
