// model.h5: the mesh before any solve, and what the user's selections mean on it. cleave-post draws it.
#pragma once

#include "cleave/output/mesh_file.hpp"
#include "cleave/record/model_record.hpp"

namespace cleave {

// Collective; throws Error on every rank.
void write_model_file(const Path& path, const Problem& problem, const ModelRecord& model);

}  // namespace cleave
