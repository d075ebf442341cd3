// Whether the supports hold every connected piece of the body.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/mesh/geometry.hpp"

namespace cleave {

struct FreePiece {
  PetscInt pieces;     // how many the body has in all
  std::string extent;  // "x = 0 to 1, y = 0.5 to 1"
  std::string motion;  // "move along x and turn about (0, 1)"
  bool unsupported;    // no node of it is held at all
};

// Collective. The piece with the most nodes among those that can move rigidly, if there is one. `fixed` has
// `dimension` entries for each local node. Given the phase field of the owned nodes, cracks part the body.
std::optional<FreePiece> find_free_piece(const Mesh& mesh, std::span<const std::uint8_t> fixed,
                                         std::span<const double> phase_field = {});

// Of a unit vector: "x", or "(1, 0.5, 0)".
std::string direction_text(Point direction);

// The held unknowns of owned nodes that are part of no held facet: supports on points, or on lines in 3D.
std::vector<int> isolated_supports(const Mesh& mesh, std::span<const std::uint8_t> fixed);

}  // namespace cleave
