// Gmsh's C interface.
//
// The library is loaded on demand. With its many dependencies that takes several times as long as the rest of
// cleave's start, which runs on a .msh and all ranks but the first are spared.
#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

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

}  // namespace cleave
