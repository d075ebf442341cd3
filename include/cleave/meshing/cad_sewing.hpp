// IGES files, above all, hold a solid as its loose faces.
#pragma once

namespace cleave {

// Of Gmsh's open model, which has no solid yet. False unless every face finds its place in a closed solid.
[[nodiscard]] bool sew_faces_into_solids();

}  // namespace cleave
