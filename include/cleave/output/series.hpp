// The time series consists of the meshes, a file of fields for each written step, and solution.xdmf over
// them.
#pragma once

#include <future>

#include "cleave/output/hdf5.hpp"
#include "cleave/output/xdmf.hpp"
#include "cleave/record/step_record.hpp"

namespace cleave {

// All functions are collective.
class Series {
 public:
  Series(MPI_Comm comm, Path folder, std::int64_t version)
      : comm_(comm), folder_(std::move(folder)), version_(version) {}

  // Lists the files of these earlier steps, except those that the user has deleted to make room. In version 1
  // it writes the mesh, unless that is there. `record` shows which fields the run has.
  void open(const FiledMesh& filed, const StepRecord& record, std::span<const Step> earlier);

  // A thread writes the file while the solver goes on. `finish_fields`, which must come before the next
  // start, waits for it and lists the step; it throws if the thread failed. A new mesh is written first.
  void start_fields(const FiledMesh& filed, const StepRecord& record);
  void finish_fields();

  [[nodiscard]] std::int64_t last_step() const { return last_step_; }

  // Rewrites solution.xdmf whole, so call it sparingly.
  void write_index() const;

 private:
  void list_earlier(std::span<const Step> earlier);

  MPI_Comm comm_;
  Path folder_;
  std::int64_t version_;
  std::vector<WrittenField> fields_;      // that each step has
  std::shared_ptr<const MeshFile> mesh_;  // the latest
  std::vector<Frame> frames_;             // complete on rank 0 alone
  std::int64_t last_step_ = 0;

  // What the thread writes.
  std::optional<Hdf5Layout> layout_;
  Frame pending_{};
  Path draft_;
  std::vector<std::variant<std::vector<double>, std::vector<float>>> slabs_;  // one for each field
  std::future<void> writing_;  // last, so that it is waited for before the rest is destroyed
};

}  // namespace cleave
