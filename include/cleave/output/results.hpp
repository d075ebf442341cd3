// Writes a run's folder in such an order that a kill at any moment leaves it fit to read and to restart.
//
// A step's rows go first, then its fields. The checkpoint and solution.xdmf follow both, when their ration
// of time allows; a restart drops whatever lies beyond the checkpoint, and computes it again.
#pragma once

#include "cleave/output/checkpoint.hpp"
#include "cleave/output/clock.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/output/series.hpp"
#include "cleave/output/status.hpp"
#include "cleave/output/tables.hpp"

namespace cleave {

// Functions are collective unless they say otherwise.
class Results {
 public:
  // Starts the folder afresh; or, for a restart, brings the solver and the curve to its checkpoint.
  // The arguments but the last two must outlive this.
  Results(const Problem& problem, const Mesh& mesh, Solver& solver, LoadCurve& curve,
          std::span<const int> cell_regions, const std::string& options_record);

  // At the last step added.
  [[nodiscard]] const Checkpoint& latest() const { return latest_; }
  [[nodiscard]] bool is_locked() const { return is_locked_; }

  void add_sweep(const SweepReport& report);  // not collective

  // The solver has just accepted this step. The curve gets it once it is written.
  void add_step(const Step& step, const LoadState& load);

  // Not collective, and ranks may differ.
  [[nodiscard]] bool is_save_due() const { return saved_step_ != latest_.step && saving_.is_due(); }

  // Writes the checkpoint and solution.xdmf. It may be called in the middle of a step.
  void save();

  // Writes the last step's fields, saves, and records how the run ended.
  void close(RunState state, const std::string& message);

  // As `close`, but writes what it can and keeps quiet about the rest, since the disk may be the cause.
  void close_failed(const Error& error);

  // Not collective: for a failure that other ranks may not know of.
  void abandon(const std::string& message) noexcept;

 private:
  void find_checkpoint();
  void start_afresh();
  void resume(const std::vector<Step>& steps);
  void write_last_fields();
  void write_status(RunState state, const std::string& message) const;
  void sync();

  const Problem& problem_;
  const Mesh& mesh_;
  Solver& solver_;
  LoadCurve& curve_;
  Path folder_;
  std::optional<FolderLock> lock_;  // on rank 0
  bool is_locked_ = false;
  Slabs nodes_;
  Slabs cells_;
  Tables tables_;
  Series series_;
  CheckpointFile checkpoint_file_;
  Checkpoint latest_;
  double earlier_wall_time_ = 0;
  int saved_step_ = 0;
  int synced_step_ = 0;
  TimeBudget saving_{0.015, 0};
  TimeBudget syncing_{0.015, 60};
};

}  // namespace cleave
