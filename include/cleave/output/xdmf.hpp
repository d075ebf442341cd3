// ParaView reads the meshes and the fields through the file solution.xdmf. Nothing here communicates.
#pragma once

#include "cleave/output/mesh_file.hpp"
#include "cleave/record/step_record.hpp"

namespace cleave {

// A step that has a file of fields.
struct Frame {
  std::int64_t step;
  double t;
  std::shared_ptr<const MeshFile> mesh;
};

void write_xdmf(const Path& folder, std::int64_t version, std::span<const Frame> frames,
                std::span<const WrittenField> fields);

}  // namespace cleave
