// Computes the bows of a skin's edges from the mesh alone, without the geometry. patch.hpp defines a bow.
#pragma once

#include <vector>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/shape/skin.hpp"

namespace cleave::shape {

// Marks the flat faces, the creases and the borders of groups. Call it before the three functions that set
// bows.
void mark_creases(Skin& skin);
// Returns the angle between the two triangles at an edge, which is 0 if they lie in one plane.
double bend_at(const Skin& skin, const Skin::Edge& edge);

// Sets the bows from the nodes inside the edges of higher-order cells. Returns whether the model has such
// cells.
bool follow_curved_cells(const WholeMesh& mesh, GmshModel model, Skin& skin);

// Fits smooth curves between corners. Returns, for each edge, whether a curve has settled its shape.
std::vector<bool> fit_curves(Skin& skin);
// Fits smooth surfaces between creases, and sets the bows of the edges that are not yet `settled`.
void fit_surfaces(Skin& skin, const std::vector<bool>& settled);

}  // namespace cleave::shape
