// Makes a mesh in a child process and brings it back, so that a crash in Gmsh or in the CAD kernel does not
// end the run.
#pragma once

#include <functional>
#include <optional>

#include "cleave/base/words.hpp"
#include "cleave/formats/gmsh_model.hpp"

namespace cleave {

struct MeshedPart {
  GmshModel model;
  Words notices;
};

// Returns nothing if the child crashes. An Error that `work` throws is thrown again here. `work` must not use
// MPI.
std::optional<MeshedPart> mesh_in_child_process(const std::function<MeshedPart()>& work, bool may_print);

}  // namespace cleave
