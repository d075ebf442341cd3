#include "cleave/output/checkpoint.hpp"

#include <algorithm>
#include <bit>

#include "cleave/base/text.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr const char* format_name = "cleave checkpoint";

// A line for each thing that a restart may not change. Old checkpoints hold this text: keep it as it is.
std::string physics_of(const Problem& problem, int dimension) {
  const ModelChoice& model = problem.model;
  std::string text = concat("model ", model.damage, "\nsplit ", model.split, "\nsplit gamma ", model.gamma,
                            "\nirreversibility ", name_of(model.irreversibility), '\n');
  if (dimension == 2) {
    text +=
        concat("plane ", model.plane_stress ? "stress" : "strain", "\nthickness ", problem.thickness, '\n');
  }
  text += concat("regions ", problem.regions.size(), '\n');
  const auto add = [&](const std::string& name, const Material& material) {
    text += concat(name, " lambda ", material.lambda, '\n', name, " mu ", material.mu, '\n', name, " gc ",
                   material.gc, '\n', name, " ell ", material.ell, '\n', name, " strength ",
                   material.strength, '\n', name, material.unbreakable ? " unbreakable\n" : " breakable\n");
  };
  add("material", problem.material);
  for (const Region& region : problem.regions) {
    add("region " + region.name, region.material);
  }
  return text;
}

// A sum of terms that each mix an entry with its place, so that it does not depend on the slabs.
std::uint64_t partial_sum(std::span<const double> entries, std::uint64_t place) {
  std::uint64_t sum = 0;
  for (const double entry : entries) {
    const std::uint64_t term = std::bit_cast<std::uint64_t>(entry) + 0x9e3779b97f4a7c15U * ++place;
    const std::uint64_t mixed = (term ^ (term >> 32U)) * 0xd6e8feb86659fd93U;
    sum += mixed ^ (mixed >> 32U);
  }
  return sum;
}

}  // namespace

// This rank's slabs.
struct CheckpointFile::Fields {
  std::vector<double> displacement;
  std::vector<double> phase_field;
  std::vector<double> history;
};

CheckpointFile::CheckpointFile(const Problem& problem, const Mesh& mesh, const Slabs& nodes,
                               const Slabs& cells)
    : path_(problem.output.directory / names::checkpoint),
      mesh_(mesh),
      nodes_(nodes),
      cells_(cells),
      physics_(physics_of(problem, mesh.dimension)),
      history_starts_(history_starts(mesh)) {
  for (const Cell& cell : mesh.cells) {
    history_width_ = std::max(history_width_, reference_cell(cell.type).strain_points);
  }
  history_width_ = static_cast<int>(global_max(mesh.comm, history_width_));
}

std::string CheckpointFile::checksum(const Fields& fields) const {
  std::uint64_t sum = partial_sum(fields.displacement, nodes_.rows().first * mesh_.dimension) +
                      3 * partial_sum(fields.phase_field, nodes_.rows().first) +
                      5 * partial_sum(fields.history, cells_.rows().first * history_width_);
  check(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, mesh_.comm));
  return concat(std::hex, sum);
}

void CheckpointFile::write(const Checkpoint& checkpoint) const {
  const State& state = checkpoint.state;
  const int dim = mesh_.dimension;
  Fields fields;
  nodes_.collect(dim, fields.displacement,
                 [&](std::size_t i, double* row) { std::copy_n(&state.displacement[i * dim], dim, row); });
  nodes_.collect(1, fields.phase_field, [&](std::size_t i, double* row) { *row = state.phase_field[i]; });
  cells_.collect(history_width_, fields.history, [&](std::size_t i, double* row) {
    std::copy_n(&state.history[history_starts_[i]], history_starts_[i + 1] - history_starts_[i], row);
  });
  write_hdf5(mesh_.comm, path_,
             {{"format", format_name},
              {"format_version", format_version},
              {"mesh_fingerprint", mesh_.fingerprint},
              {"physics", physics_},
              {"step", checkpoint.step},
              {"t", state.t},
              {"external_work", state.external_work},
              {"increment", checkpoint.load.increment},
              {"barrier", checkpoint.load.barrier},
              {"wall_time", checkpoint.wall_time},
              {"checksum", checksum(fields)}},
             {{"displacement", nodes_.rows(), dim, fields.displacement},
              {"phase_field", nodes_.rows(), Array::list, fields.phase_field},
              {"history", cells_.rows(), history_width_, fields.history}});
}

void CheckpointFile::check_origin(const Hdf5Reader& file) const {
  const std::string start = "-restart: " + path_.string();
  if (file.text("format") != format_name) {
    throw std::runtime_error("it is some other HDF5 file");
  }
  if (const double version = file.number("format_version"); version != format_version) {
    throw InputError(concat(start, " has format version ", version, ", and this cleave reads version ",
                            format_version, ". Carry on with the cleave that wrote it."));
  }
  if (file.text("mesh_fingerprint") != mesh_.fingerprint) {
    throw InputError(start +
                     " was written for a different mesh. Use the same mesh (for a .geo, also the same "
                     "-mesh_parameters and version of Gmsh), or start afresh with -overwrite.");
  }
  std::istringstream then(file.text("physics"));
  std::istringstream now(physics_);
  for (std::string before, after; std::getline(then, before) && std::getline(now, after);) {
    if (before != after) {
      throw InputError(concat(start, " was computed with ", before, ", but this run has ", after,
                              ". A restart may change the loads and the solver, but not the model or the "
                              "materials: put the value back, or start afresh with -overwrite."));
    }
  }
}

void CheckpointFile::refuse_damaged(const std::string& reason) const {
  const Path synced = path_.parent_path() / names::synced_checkpoint;
  std::error_code absent;
  const bool has_spare = exists(synced, absent) && !equivalent(synced, path_, absent);
  throw InputError(
      concat("-restart: the checkpoint ", path_.string(), " is damaged: ", reason, ". ",
             has_spare ? "Copy the earlier " + synced.string() + " over it" : "Restore it from a copy",
             ", or start afresh with -overwrite."));
}

Checkpoint CheckpointFile::read() const {
  const int dim = mesh_.dimension;
  Checkpoint checkpoint;
  State& state = checkpoint.state;
  Fields fields{std::vector<double>(nodes_.size() * dim), std::vector<double>(nodes_.size()),
                std::vector<double>(cells_.size() * history_width_)};
  std::string written_sum;
  agree(mesh_.comm, [&] {
    try {
      const Hdf5Reader file(path_);
      check_origin(file);
      checkpoint.step = static_cast<int>(file.number("step"));
      checkpoint.wall_time = file.number("wall_time");
      checkpoint.load = {file.number("t"), file.number("increment"), file.number("barrier")};
      state.t = checkpoint.load.t;
      state.external_work = file.number("external_work");
      written_sum = file.text("checksum");
      file.read("displacement", nodes_.rows(), dim, fields.displacement);
      file.read("phase_field", nodes_.rows(), Array::list, fields.phase_field);
      file.read("history", cells_.rows(), history_width_, fields.history);
    } catch (const Error&) {
      throw;
    } catch (const std::runtime_error& damage) {
      refuse_damaged(damage.what());
    }
  });
  if (checksum(fields) != written_sum) {
    refuse_damaged("its fields do not match their checksum");
  }
  state.displacement = nodes_.spread(dim, fields.displacement);
  state.phase_field = nodes_.spread(1, fields.phase_field);
  const std::vector<double> rows = Slabs::of_local_cells(mesh_).spread(history_width_, fields.history);
  state.history.resize(history_starts_.back());
  for (std::size_t i = 0; i < mesh_.cells.size(); ++i) {
    std::copy_n(&rows[i * history_width_], history_starts_[i + 1] - history_starts_[i],
                &state.history[history_starts_[i]]);
  }
  return checkpoint;
}

}  // namespace cleave
