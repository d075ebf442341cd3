// The ways to curve the edges of a skin without the geometry.
#pragma once

#include <vector>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/shape/skin.hpp"

namespace cleave::shape {

// Finds the flat faces, the creases and the borders of groups. The others need that.
void mark_creases(Skin& skin);
// The angle between the two triangles at an edge; 0 if they lie in a plane.
double bend_at(const Skin& skin, const Skin::Edge& edge);

// From the nodes inside the edges of cells of a higher order. Returns whether there are such cells.
bool follow_curved_cells(const WholeMesh& mesh, GmshModel model, Skin& skin);

// Fits smooth curves between corners. Returns for each edge whether its curve told its shape.
std::vector<bool> fit_curves(Skin& skin);
// Fits smooth surfaces between creases, for the edges that are not yet `settled`.
void fit_surfaces(Skin& skin, const std::vector<bool>& settled);

}  // namespace cleave::shape
