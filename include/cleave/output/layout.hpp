// Where the regions and the initial cracks lie, so that a restart can tell if they have moved.
#pragma once

#include "cleave/output/mesh_file.hpp"
#include "cleave/record/step_record.hpp"

namespace cleave {

class Layout {
 public:
  // Collective. The arguments must outlive this.
  Layout(const FiledMesh& filed, const StepRecord& record);

  // Collective, and the same on any number of ranks.
  [[nodiscard]] std::string regions_checksum() const;
  [[nodiscard]] std::string cracks_checksum() const;

  // For a checkpoint that holds no checksums of them. These judge this rank's share alone, and pass what they
  // cannot read.
  [[nodiscard]] bool has_regions_of(const Path& mesh_file) const;
  [[nodiscard]] bool has_broken_cracks() const;

 private:
  const FiledMesh& filed_;
  const StepRecord& record_;
  std::vector<double> regions_;  // this rank's slabs
  std::vector<double> cracks_;
};

}  // namespace cleave
