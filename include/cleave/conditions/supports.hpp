// Checks that the Dirichlet conditions prevent rigid motion of every connected piece of the body.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/mesh/geometry.hpp"

namespace cleave {

// Describes a piece that can move rigidly, for a message to the user.
struct FreePiece {
  PetscInt pieces;     // This is the total number of pieces in the body.
  std::string extent;  // An example is "x = 0 to 1, y = 0.5 to 1".
  std::string motion;  // An example is "move along x and turn about (0, 1)".
  bool unsupported;    // This is true if no node of the piece has any support.
};

// Collective. Returns the piece with the most nodes among those that can move rigidly, if there is one.
// `fixed` has `dimension` entries for each local node. If the phase field of the owned nodes is given, cracks
// divide the body into pieces too.
std::optional<FreePiece> find_free_piece(const Mesh& mesh, std::span<const std::uint8_t> fixed,
                                         std::span<const double> phase_field = {});

// Returns a unit vector as text for messages, such as "x" or "(1, 0.5, 0)".
std::string direction_text(Point direction);

// Returns the fixed degrees of freedom of those owned nodes that belong to no fixed facet. They are the
// supports on points and, in 3D, on lines.
std::vector<int> isolated_supports(const Mesh& mesh, std::span<const std::uint8_t> fixed);

}  // namespace cleave
