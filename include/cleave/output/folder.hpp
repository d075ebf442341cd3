// The results folder: its names, and who may write there. Nothing here communicates.
#pragma once

#include <vector>

#include "cleave/output/files.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

inline constexpr std::int64_t format_version = 1;

namespace names {
inline constexpr const char* steps = "steps.csv";
inline constexpr const char* iterations = "iterations.csv";
inline constexpr const char* series = "solution.xdmf";
inline constexpr const char* mesh = "mesh.h5";
inline constexpr const char* fields = "fields";
inline constexpr const char* status = "run.json";
inline constexpr const char* options = "options.petscrc";
inline constexpr const char* checkpoint = "checkpoint.h5";
inline constexpr const char* synced_checkpoint = "checkpoint.synced.h5";
inline constexpr const char* lock = "run.lock";

std::string fields_of(std::int64_t step);  // relative to the folder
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

// Removes the fields of the steps beyond `step`, and all drafts.
void remove_after(const Path& folder, int step);

// Removes what cleave wrote, but for the lock and run.json, which mark the folder as cleave's.
void remove_results(const Path& folder);

}  // namespace cleave
