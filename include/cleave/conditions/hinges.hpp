// Whether bodies that share only nodes, or only edges in 3D, can swing about them.
#pragma once

#include <cstdint>
#include <span>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Collective. Throws InputError, naming the loose body, if supports and joints together leave a mechanism.
// `fixed` has `dimension` entries for each local node.
void require_no_hinge(const Mesh& mesh, std::span<const std::uint8_t> fixed);

}  // namespace cleave
