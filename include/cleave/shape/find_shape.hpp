// The best shape that a mesh's file offers: the geometry's, else the curved cells', else a fit.
#pragma once

#include <memory>

#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/meshing/geo_script.hpp"
#include "cleave/shape/true_shape.hpp"

namespace cleave::shape {

// `mesh` is the model, with its shape, checked and cut into simplices. There is no script for a .msh.
std::unique_ptr<TrueShape> find_true_shape(const WholeMesh& mesh, GmshModel model,
                                           std::unique_ptr<GeoScript> script);

}  // namespace cleave::shape
