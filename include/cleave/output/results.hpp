// Writes a run's folder in such an order that a kill at any moment leaves it fit to read and to restart.
//
// A step's rows go first, then its fields. The checkpoint and solution.xdmf follow both, when their budget
// of time allows; a restart drops whatever lies beyond the checkpoint, and computes it again.
#pragma once

#include "cleave/output/checkpoint.hpp"
#include "cleave/output/clock.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/output/series.hpp"
#include "cleave/output/status.hpp"
#include "cleave/output/tables.hpp"
#include "cleave/record/model_record.hpp"

namespace cleave {

// Functions are collective unless they say otherwise.
class Results {
 public:
  // What an earlier run has left for a restart.
  struct Past {
    Checkpoint checkpoint;
    std::vector<Step> steps;
  };

  // Takes the folder's lock, and changes nothing else. `start` is the mesh as it was read. The problem must
  // outlive this.
  Results(const Problem& problem, const std::shared_ptr<const Mesh>& start,
          const std::vector<std::string>& columns);

  // Returns nothing unless this is a restart of a run that finished a step. It reads the fields that are
  // declared in `like`, and throws InputError if the run cannot be continued.
  [[nodiscard]] std::optional<Past> read_past(const FieldSet& like);

  // Drops what lies beyond the record, whose step is the last of `earlier`; with no such steps, everything.
  // Throws InputError first if its regions or cracks are not those of the earlier steps.
  void open(StepRecord record, std::span<const Step> earlier, const std::string& options_record,
            const ModelRecord& model);

  // These describe the steps that have been written.
  [[nodiscard]] const LoadCurve& curve() const { return curve_; }
  [[nodiscard]] const StepRecord& latest() const { return latest_; }
  [[nodiscard]] std::span<const Warning> warnings() const { return warnings_; }
  [[nodiscard]] bool is_locked() const { return is_locked_; }

  void add_sweep(const SweepReport& report);  // not collective
  void add_step(StepRecord record);
  void add_collapse(double t) { curve_.add_collapse(t); }
  void add_warning(const Warning& warning);

  // This is not collective, and ranks may differ in the answer.
  [[nodiscard]] bool is_save_due() const { return saved_step_ != latest_.step.number && saving_.is_due(); }

  // Writes the checkpoint and solution.xdmf. It may be called in the middle of a step.
  void save();

  // Writes the last step's fields, saves, and records how the run ended.
  void close(RunState state, const std::string& message);

  // This is like `close`, but it writes what it can and keeps quiet about the rest, since the disk may be the
  // cause.
  void close_failed(const Error& error);

  // This is not collective. It is for a failure that other ranks may not know of.
  void abandon(const std::string& message) noexcept;

 private:
  const FiledMesh& filed_mesh();
  void write_last_fields();
  void write_status(RunState state, const std::string& message) const;
  void sync();

  const Problem& problem_;
  MPI_Comm comm_;
  Path folder_;
  std::optional<FolderLock> lock_;  // on rank 0
  bool is_locked_ = false;
  LoadCurve curve_;
  Tables tables_;
  Series series_;
  CheckpointFile checkpoint_file_;
  StepRecord latest_;
  std::vector<Warning> warnings_;
  std::unique_ptr<FiledMesh> filed_;
  double earlier_wall_time_ = 0;
  int saved_step_ = 0;
  int synced_step_ = 0;
  TimeBudget saving_{0.015, 0};
  TimeBudget syncing_{0.015, 60};
};

}  // namespace cleave
