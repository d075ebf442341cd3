// The file checkpoint.h5 holds all that the next load step depends on. In version 2 that includes the mesh.
#pragma once

#include "cleave/output/hdf5.hpp"
#include "cleave/output/mesh_file.hpp"
#include "cleave/problem/problem.hpp"
#include "cleave/record/step_record.hpp"
#include "cleave/record/warning.hpp"

namespace cleave {

// Collective. Returns whether the problem's checkpoint was written for another mesh than this one. It is
// false if there is no checkpoint that can be read.
bool has_checkpoint_of_other_mesh(const Problem& problem, const Mesh& start);

// All functions are collective.
class CheckpointFile {
 public:
  struct Contents {
    Checkpoint checkpoint;
    double wall_time = 0;
    std::vector<Warning> warnings;
  };

  // `start` is the mesh as it was read.
  CheckpointFile(const Problem& problem, std::shared_ptr<const Mesh> start);

  void write(const FiledMesh& filed, const StepRecord& record, double wall_time,
             std::span<const Warning> warnings) const;

  // Reads the fields that are declared in `like`. Throws InputError if the file is damaged, or belongs to
  // another mesh, model or material.
  [[nodiscard]] Contents read(const FieldSet& like) const;

  // Throws InputError if the regions or initial cracks of the record, which is of the step that was read,
  // have moved.
  void check_layout(const FiledMesh& filed, const StepRecord& record) const;

 private:
  void open(const std::function<void(const Hdf5Reader&)>& work) const;
  void check_origin(const Hdf5Reader& file) const;
  [[nodiscard]] std::shared_ptr<const Mesh> read_mesh() const;
  [[noreturn]] void refuse_damaged(const std::string& reason) const;

  Path path_;
  std::int64_t version_;
  std::shared_ptr<const Mesh> start_;

  std::string physics_;
};

}  // namespace cleave
