// Sews loose faces into solids. Some files, especially IGES files, store a solid only as its faces.
#pragma once

namespace cleave {

// Sews the faces of Gmsh's open model, which must have no solid yet. Returns false unless every face becomes
// part of a closed solid.
[[nodiscard]] bool sew_faces_into_solids();

}  // namespace cleave
