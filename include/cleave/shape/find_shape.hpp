// Finds the most accurate shape that a mesh's file offers. The first choice is the geometry, the second is
// the shape of higher-order cells, and the last is a fit through the nodes.
#pragma once

#include <memory>

#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/meshing/geo_script.hpp"
#include "cleave/shape/true_shape.hpp"

namespace cleave::shape {

// `model` must have been read with Detail::shape. `mesh` is that model after it was checked and cut into
// simplices. `script` is null if the file was a finished mesh.
std::unique_ptr<TrueShape> find_true_shape(const WholeMesh& mesh, GmshModel model,
                                           std::unique_ptr<GeoScript> script);

}  // namespace cleave::shape
