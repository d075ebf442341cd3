// Facets that a node set takes in by accident: the rim of a wall one cell thick whose two sides it holds, or
// a triangle that cuts the corner between two of its faces.
#pragma once

#include "cleave/formats/abaqus/body.hpp"

namespace cleave::abaqus {

// Of the facets that a load on `place` acts on. Sharp folds divide them into patches. A patch is meant if it
// has a node to itself, and stray if meant ones hold all its nodes.
int count_stray_facets(const Place& place, const Body& body);

}  // namespace cleave::abaqus
