#include "cleave/output/checkpoint.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/output/checksum.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/output/layout.hpp"
#include "cleave/output/physics.hpp"
#include "cleave/output/stored_fields.hpp"
#include "cleave/output/stored_mesh.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr const char* format_name = "cleave checkpoint";

// The format promises these attributes in every file. They are 0 in a run that has no use for them.
constexpr std::array promised_numbers{"crack_pressure", "increment", "barrier", "path_increment"};

// A refined mesh refers to the start mesh's groups by their places.
std::string groups_of(const Mesh& mesh) {
  std::uint64_t hash = 0;
  const auto mix = [&](std::int64_t value) { hash = scramble(hash ^ static_cast<std::uint64_t>(value)); };
  for (const Group& group : mesh.groups) {
    mix(group.dimension);
    mix(group.number);
    mix(group.size);
  }
  for (const std::vector<int>& tag : mesh.tags) {
    mix(-1);
    std::ranges::for_each(tag, mix);
  }
  return concat(std::hex, hash);
}

// A line for each: its step, kind and message. An attribute holds less than 64 kB.
std::string lines_of(std::span<const Warning> warnings) {
  constexpr std::size_t room = 60000;
  std::string lines;
  for (const Warning& warning : warnings) {
    const std::string line =
        concat(warning.step, ' ', warning.kind, ' ', replace_all(warning.message, "\n", " "), '\n');
    lines += lines.size() + line.size() < room ? line : "";
  }
  return lines;
}

std::vector<Warning> warnings_in(const std::string& text) {
  std::istringstream lines(text);
  std::vector<Warning> warnings;
  for (Warning warning; std::getline(lines >> warning.step >> warning.kind >> std::ws, warning.message);) {
    warnings.push_back(warning);
  }
  return warnings;
}

}  // namespace

bool has_checkpoint_of_other_mesh(const Problem& problem, const Mesh& start) {
  bool is_other = false;
  try {
    is_other = Hdf5Reader(problem.output.directory / names::checkpoint).text("mesh_fingerprint") !=
               start.fingerprint;
  } catch (const std::runtime_error&) {
    is_other = false;  // the restart itself will report the fault
  }
  return on_any_rank(start.comm, is_other);
}

CheckpointFile::CheckpointFile(const Problem& problem, std::shared_ptr<const Mesh> start)
    : path_(problem.output.directory / names::checkpoint),
      version_(format_version(problem)),
      start_(std::move(start)),

      physics_(physics_of(problem, start_->dimension)) {}

void CheckpointFile::write(const FiledMesh& filed, const StepRecord& record, double wall_time,
                           std::span<const Warning> warnings) const {
  StoredFields fields(filed, record.state.fields);
  fields.collect(record.state.fields);
  const Layout layout(filed, record);
  std::vector<Attribute> attributes{{"format", format_name},
                                    {"format_version", version_},
                                    {"mesh_fingerprint", start_->fingerprint},
                                    {"physics", physics_},
                                    {"regions", layout.regions_checksum()},
                                    {"cracks", layout.cracks_checksum()},
                                    {"warnings", lines_of(warnings)},
                                    {"step", record.step.number},
                                    {"t", record.state.t},

                                    {"wall_time", wall_time},
                                    {"checksum", fields.checksum()}};
  std::vector<Array> arrays;
  fields.add_to(attributes, arrays);
  for (const char* name : promised_numbers) {
    if (!record.state.fields.has(name)) {
      attributes.emplace_back(name, 0.0);
    }
  }
  std::optional<StoredMesh> mesh;
  if (version_ > 1) {
    attributes.emplace_back("groups", groups_of(*start_));
    mesh.emplace(*filed.mesh).add_to(attributes, arrays);
  }
  write_hdf5(start_->comm, path_, attributes, arrays);
}

void CheckpointFile::check_origin(const Hdf5Reader& file) const {
  const std::string start = "-restart: " + path_.string();
  if (file.text("format") != format_name) {
    throw std::runtime_error("it is some other HDF5 file");
  }
  const double version = file.number("format_version");
  if (version < 1 || version > latest_format_version) {
    throw InputError(concat(start, " has format version ", version, ", and this cleave reads versions up to ",
                            latest_format_version, ". Carry on with the cleave that wrote it."));
  }
  if (version != static_cast<double>(version_)) {
    throw InputError(
        concat(start, " has format version ", version, ": it was computed ",
               version_ == 1 ? "with -refine. Add that option" : "without -refine. Leave that option out",
               ", or start afresh with -overwrite."));
  }
  if (file.text("mesh_fingerprint") != start_->fingerprint ||
      (version_ > 1 && file.text("groups") != groups_of(*start_))) {
    throw InputError(
        start +
        " was written for a different mesh. Use the same mesh and -mesh_scale (for a geometry, also "
        "the same -mesh_size, -mesh_parameters and version of Gmsh), or start afresh with -overwrite.");
  }
  if (const auto change = first_change(file.text("physics"), physics_)) {
    throw InputError(concat(start, " was computed with ", change->first, ", but this run has ",
                            change->second,
                            ". A restart may change the loads and the solver, but not the model or the "
                            "materials: put the value back, or start afresh with -overwrite."));
  }
}

void CheckpointFile::check_layout(const FiledMesh& filed, const StepRecord& record) const {
  const Layout layout(filed, record);
  const std::string regions = layout.regions_checksum();
  const std::string cracks = layout.cracks_checksum();
  const auto require = [&](bool is_same, const char* what) {
    if (!is_same) {
      throw InputError(
          concat("-restart: ", path_.string(), " was computed with other ", what,
                 ". A restart may change the loads and the solver, but not the part: select them as in ",
                 (path_.parent_path() / names::options).string(), ", or start afresh with -overwrite."));
    }
  };
  open([&](const Hdf5Reader& file) {
    const bool is_recorded = file.has("regions");
    require(is_recorded ? file.text("regions") == regions
                        : layout.has_regions_of(path_.parent_path() / names::mesh),
            "cells in its regions");
    require(is_recorded ? file.text("cracks") == cracks : layout.has_broken_cracks(), "initial cracks");
  });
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

void CheckpointFile::open(const std::function<void(const Hdf5Reader&)>& work) const {
  agree(start_->comm, [&] {
    try {
      work(Hdf5Reader(path_));
    } catch (const Error&) {
      throw;
    } catch (const std::runtime_error& damage) {
      refuse_damaged(damage.what());
    }
  });
}

std::shared_ptr<const Mesh> CheckpointFile::read_mesh() const {
  std::unique_ptr<StoredMesh> stored;
  std::string written_sum;
  open([&](const Hdf5Reader& file) {
    stored = std::make_unique<StoredMesh>(file, *start_);
    written_sum = file.text("mesh_checksum");
  });
  if (stored->checksum() != written_sum) {
    refuse_damaged("its mesh does not match its checksum");
  }
  return std::make_shared<const Mesh>(stored->mesh(*start_));
}

CheckpointFile::Contents CheckpointFile::read(const FieldSet& like) const {
  open([&](const Hdf5Reader& file) { check_origin(file); });
  Contents contents;
  Checkpoint& checkpoint = contents.checkpoint;
  checkpoint.mesh = version_ > 1 ? read_mesh() : start_;
  const FiledMesh filed(checkpoint.mesh);
  StoredFields fields(filed, like);
  std::string written_sum;
  open([&](const Hdf5Reader& file) {
    contents.wall_time = file.number("wall_time");
    contents.warnings = warnings_in(file.has("warnings") ? file.text("warnings") : "");
    checkpoint.step = static_cast<int>(file.number("step"));
    checkpoint.state.t = file.number("t");
    written_sum = file.text("checksum");
    fields.read(file);
  });
  if (fields.checksum() != written_sum) {
    refuse_damaged("its fields do not match their checksum");
  }
  checkpoint.state.fields = fields.spread();
  return contents;
}

}  // namespace cleave
