#include "cleave/output/results.hpp"

#include "cleave/mesh/geometry.hpp"
#include "cleave/output/model_file.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

std::vector<std::string> later_columns_of(const Problem& problem) {
  std::vector<std::string> columns;
  for (const Coupling& coupling : problem.couplings) {
    if (coupling.older_tables_lack_columns) {
      columns.insert(columns.end(), coupling.columns.begin(), coupling.columns.end());
    }
  }
  return columns;
}

}  // namespace

Results::Results(const Problem& problem, const std::shared_ptr<const Mesh>& start,
                 const std::vector<std::string>& columns)
    : problem_(problem),
      comm_(start->comm),
      folder_(problem.output.directory),
      curve_(problem, columns, bounds_of(*start)),
      tables_(folder_, columns, problem.refine.has_value(), later_columns_of(problem)),
      series_(comm_, folder_, format_version(problem)),
      checkpoint_file_(problem, start) {
  on_first_rank(comm_, [&] { lock_.emplace(problem.output); });
  is_locked_ = on_any_rank(comm_, lock_ && lock_->is_held());
}

// A run that was killed before its first checkpoint has no rows, and simply starts again.
std::optional<Results::Past> Results::read_past(const FieldSet& like) {
  if (!problem_.output.restart) {
    return std::nullopt;
  }
  if (!exists_on_first_rank(comm_, folder_ / names::checkpoint)) {
    on_first_rank(comm_, [&] {
      if (tables_.has_steps() || !steps_with_fields(folder_).empty()) {
        throw InputError("-restart: the checkpoint " + (folder_ / names::checkpoint).string() +
                         " is missing. Restore it from a copy, or start afresh with -overwrite.");
      }
    });
    return std::nullopt;
  }
  CheckpointFile::Contents contents = checkpoint_file_.read(like);
  earlier_wall_time_ = contents.wall_time;
  if (contents.checkpoint.step == 0) {
    return std::nullopt;
  }
  warnings_ = std::move(contents.warnings);
  std::string lines;
  on_first_rank(comm_, [&] { lines = tables_.read_steps(contents.checkpoint.step); });
  broadcast(comm_, lines);
  return Past{std::move(contents.checkpoint), tables_.parse_steps(lines)};
}

void Results::open(StepRecord record, std::span<const Step> earlier, const std::string& options_record,
                   const ModelRecord& model) {
  static const Event event("OutputOpen");
  const Timed timed(event);
  latest_ = std::move(record);
  if (!earlier.empty()) {
    checkpoint_file_.check_layout(filed_mesh(), latest_);
  }
  saved_step_ = latest_.step.number;
  for (const Step& step : earlier) {
    curve_.add(step);
  }
  try {
    on_first_rank(comm_, [&] {
      write_status(RunState::running, "");
      if (earlier.empty()) {
        remove_results(folder_);
        tables_.create();
      }
    });
    if (earlier.empty()) {
      checkpoint_file_.write(filed_mesh(), latest_, 0, {});
    }
    on_first_rank(comm_, [&] { replace_file(folder_ / names::options, options_record); });
    write_model_file(folder_ / names::model, problem_, model);
    series_.open(filed_mesh(), latest_, earlier);
    series_.write_index();
    on_first_rank(comm_, [&] {
      tables_.cut_after(saved_step_);
      remove_after(folder_, saved_step_);
    });
  } catch (const Error& error) {
    abandon(error.what());
    throw;
  }
}

// Of the latest record.
const FiledMesh& Results::filed_mesh() {
  if (!filed_ || filed_->mesh != latest_.mesh) {
    filed_ = std::make_unique<FiledMesh>(latest_.mesh);
  }
  return *filed_;
}

void Results::add_sweep(const SweepReport& report) {
  if (lock_) {
    tables_.add_sweep(latest_.step.number + 1, report);
  }
}

void Results::add_step(StepRecord record) {
  static const Event event("OutputStep");
  const Timed timed(event);
  series_.finish_fields();
  on_first_rank(comm_, [&] { tables_.write_step(record.step); });
  const CurveColumns columns = curve_.load().curve_columns();
  curve_.add(record.step);
  latest_ = std::move(record);
  if (curve_.load().curve_columns() != columns) {
    on_first_rank(comm_, [&] { write_status(RunState::running, ""); });
  }
  if (problem_.output.every > 0 && latest_.step.number % problem_.output.every == 0) {
    series_.start_fields(filed_mesh(), latest_);
  }
}

void Results::add_warning(const Warning& warning) {
  warnings_.push_back(warning);
  on_first_rank(comm_, [&] { write_status(RunState::running, ""); });
}

void Results::save() {
  static const Event event("OutputSave");
  const Timed timed(event);
  series_.finish_fields();
  const double began = wall_time();
  if (saved_step_ != latest_.step.number) {
    checkpoint_file_.write(filed_mesh(), latest_, earlier_wall_time_ + began, warnings_);
    saved_step_ = latest_.step.number;
  }
  series_.write_index();
  saving_.spend(began);
  if (on_any_rank(comm_, syncing_.is_due())) {
    sync();
  }
}

// A kill loses nothing that was written, but a crash of the machine may. So a checkpoint is kept that has
// reached the disk together with all steps before it. Each rank flushes what it wrote itself.
void Results::sync() {
  const double began = wall_time();
  agree(comm_, [&] {
    for (int step = synced_step_ + 1; step <= saved_step_; ++step) {
      sync_to_disk(folder_ / names::mesh_of(step));
      sync_to_disk(folder_ / names::fields_of(step));
    }
    sync_to_disk(folder_ / names::mesh);
    sync_to_disk(folder_ / names::model);
    sync_to_disk(folder_ / names::checkpoint);
  });
  on_first_rank(comm_, [&] {
    for (const char* name :
         {names::steps, names::iterations, names::options, names::status, names::fields, names::meshes}) {
      sync_to_disk(folder_ / name);
    }
    link_file(folder_ / names::checkpoint, folder_ / names::synced_checkpoint);
    sync_to_disk(folder_);
  });
  synced_step_ = saved_step_;
  syncing_.spend(began);
}

void Results::write_last_fields() {
  static const Event event("OutputLast");
  const Timed timed(event);
  series_.finish_fields();
  if (series_.last_step() != latest_.step.number) {
    series_.start_fields(filed_mesh(), latest_);
    series_.finish_fields();
  }
}

void Results::write_status(RunState state, const std::string& message) const {
  replace_file(folder_ / names::status,
               status_json(problem_, *latest_.mesh, curve_,
                           {state, message, earlier_wall_time_ + wall_time(), warnings_}));
}

void Results::close(RunState state, const std::string& message) {
  write_last_fields();
  save();
  on_first_rank(comm_, [&] { write_status(state, message); });
}

void Results::close_failed(const Error& error) {
  const auto try_to = [](const std::function<void()>& work) {
    try {
      work();
      return true;
    } catch (const Error&) {
      return false;
    }
  };
  // The small files go first, while there may still be room for them.
  abandon(error.what());
  if (error.status() == ExitStatus::not_converged) {
    try_to([&] { on_first_rank(comm_, [&] { tables_.write_sweeps(); }); });
  }
  try_to([&] { series_.write_index(); });
  // A checkpoint beyond a lost file of fields would leave a gap in the series.
  if (try_to([&] { write_last_fields(); })) {
    try_to([&] { save(); });
  }
}

void Results::abandon(const std::string& message) noexcept {
  try {
    if (lock_) {
      write_status(RunState::failed, message);
    }
  } catch (const std::exception&) {
    return;  // the first failure is the one to report
  }
}

}  // namespace cleave
