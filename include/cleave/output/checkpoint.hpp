// checkpoint.h5: all that the next load step depends on.
#pragma once

#include "cleave/output/slabs.hpp"
#include "cleave/stepping/schedule.hpp"

namespace cleave {

struct Checkpoint {
  int step = 0;
  double wall_time = 0;
  LoadState load;
  State state;
};

// All functions are collective.
class CheckpointFile {
 public:
  // The mesh and the slabs must outlive this.
  CheckpointFile(const Problem& problem, const Mesh& mesh, const Slabs& nodes, const Slabs& cells);

  void write(const Checkpoint& checkpoint) const;

  // Throws InputError if the file is damaged, or belongs to another mesh, model or material.
  [[nodiscard]] Checkpoint read() const;

 private:
  struct Fields;
  [[nodiscard]] std::string checksum(const Fields& fields) const;
  void check_origin(const Hdf5Reader& file) const;
  [[noreturn]] void refuse_damaged(const std::string& reason) const;

  Path path_;
  const Mesh& mesh_;
  const Slabs& nodes_;
  const Slabs& cells_;
  std::string physics_;
  int history_width_ = 1;
  std::vector<std::size_t> history_starts_;
};

}  // namespace cleave
