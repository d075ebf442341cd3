// Faces whose displacement is prescribed along their normal, and which slide. Nothing here communicates.
#pragma once

#include <map>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// One condition's share of one smooth face around a node.
struct Roller {
  int condition;
  Point normal;  // of that whole face
};

class RollerFaces {
 public:
  // The mesh must outlive this.
  explicit RollerFaces(const Mesh& mesh) : mesh_(mesh) {}

  void add(int condition, std::span<const Facet> facets);

  // By owned node. Facets that meet at less than 30° are one smooth face, whichever conditions they belong
  // to.
  [[nodiscard]] std::map<int, std::vector<Roller>> rollers() const;

 private:
  const Mesh& mesh_;
  std::map<int, std::vector<Roller>> corners_;  // each facet's weighted normal there
};

}  // namespace cleave
