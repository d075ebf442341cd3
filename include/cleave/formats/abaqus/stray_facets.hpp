// Finds the facets that a node set includes by accident. One example is the rim of a wall that is one cell
// thick, when the set holds both sides of the wall. Another is a triangle that cuts the corner between two
// faces of the set.
#pragma once

#include "cleave/formats/abaqus/body.hpp"

namespace cleave::abaqus {

// Counts the stray facets among those that a load on `place` acts on. Sharp folds divide the facets into
// patches. A patch is intended if it has a node that no other patch has. It is stray if all its nodes belong
// to intended patches.
int count_stray_facets(const Place& place, const Body& body);

}  // namespace cleave::abaqus
