// Whether bodies can move that hang on nodes or edges, or that rigid bodies, rollers and obstacles hold.
#pragma once

#include "cleave/conditions/constraints.hpp"

namespace cleave {

// Collective. Throws InputError, naming the loose body, if supports and joints together leave a mechanism.
// `fixed` is as Conditions::fixed_displacement. With no constraints, a mesh without joints is left to
// find_free_piece. `joining` is from how_to_join.
void require_no_mechanism(const Mesh& mesh, std::span<const std::uint8_t> fixed,
                          const Constraints* constraints, const char* joining);

}  // namespace cleave
