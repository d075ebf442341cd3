// The results folder: its names, and who may write there. Nothing here communicates.
#pragma once

#include <vector>

#include "cleave/output/files.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Version 1 has one mesh, and version 2 a mesh that changes.
inline std::int64_t format_version(const Problem& problem) { return problem.refine ? 2 : 1; }
inline constexpr std::int64_t latest_format_version = 2;

namespace names {
inline constexpr const char* steps = "steps.csv";
inline constexpr const char* iterations = "iterations.csv";
inline constexpr const char* series = "solution.xdmf";
inline constexpr const char* mesh = "mesh.h5";
inline constexpr const char* model = "model.h5";
inline constexpr const char* meshes = "meshes";
inline constexpr const char* fields = "fields";
inline constexpr const char* status = "run.json";
inline constexpr const char* options = "options.petscrc";
inline constexpr const char* checkpoint = "checkpoint.h5";
inline constexpr const char* synced_checkpoint = "checkpoint.synced.h5";
inline constexpr const char* lock = "run.lock";

// Relative to the folder. A mesh is named after the first step whose fields are written on it.
std::string fields_of(std::int64_t step);
std::string mesh_of(std::int64_t step);
}  // namespace names

// Changes nothing. Throws InputError if the run would replace what it may not, or has nothing to restart.
void check_folder(const OutputSettings& output);

// Creates the folder and keeps other runs out, until it is destroyed or the process dies.
class FolderLock {
 public:
  explicit FolderLock(const OutputSettings& output);

  // False on a file system that has no locks.
  [[nodiscard]] bool is_held() const { return is_held_; }

 private:
  File file_;
  bool is_held_;
};

// The steps that have a file of fields, in rising order.
std::vector<int> steps_with_fields(const Path& folder);

void create_folder(const Path& folder);

// Removes the fields and meshes of the steps beyond `step`, and all drafts.
void remove_after(const Path& folder, int step);

// Removes what cleave wrote, but for the lock and run.json, which mark the folder as cleave's.
void remove_results(const Path& folder);

}  // namespace cleave
