// Checks for mechanisms among bodies that are joined only at nodes or edges, or that are held by rigid
// bodies, rollers and obstacles.
#pragma once

#include "cleave/conditions/constraints.hpp"

namespace cleave {

// Collective. Throws an InputError that names the loose body if the supports and joints together leave a
// mechanism. `fixed` has `dimension` entries for each local node, and is not 0 where a Dirichlet condition
// acts. A mesh that has neither joints nor constraints is not checked here, because find_free_piece covers
// it. `joining` is the advice that how_to_join returns.
void require_no_mechanism(const Mesh& mesh, std::span<const std::uint8_t> fixed,
                          const Constraints* constraints, const char* joining);

}  // namespace cleave
