#include "cleave/output/folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

namespace fs = std::filesystem;

// In the order of removal: what points to other files goes first.
constexpr std::array results{names::checkpoint, names::synced_checkpoint, names::series, names::steps,
                             names::iterations, names::options,           names::mesh,   names::model};

bool is_there(const Path& path) {
  std::error_code unreadable;
  return fs::exists(fs::symlink_status(path, unreadable));
}

using StepName = std::string (*)(std::int64_t step);

std::string numbered(const std::string& stem, std::int64_t step) {
  const std::string digits = std::to_string(step);
  return stem + std::string(6 - std::min<std::size_t>(6, digits.size()), '0') + digits + ".h5";
}

// The files, and their drafts, that have exactly the name of some step.
std::vector<std::pair<int, Path>> step_files(const Path& folder, StepName name_of) {
  std::vector<std::pair<int, Path>> files;
  std::error_code absent;
  for (const fs::directory_entry& entry :
       fs::directory_iterator((folder / name_of(1)).parent_path(), absent)) {
    const Path& file = entry.path();
    const std::string name = file_of(file).filename().string();
    int step = 0;
    std::from_chars(name.data() + (name.find('_') + 1), name.data() + name.size(), step);
    if (step > 0 && Path(name_of(step)).filename() == name) {
      files.emplace_back(step, file);
    }
  }
  return files;
}

std::optional<std::string> first_result(const Path& folder) {
  for (const char* name : results) {
    if (is_there(folder / name)) {
      return name;
    }
  }
  if (is_there(folder / names::status)) {
    return names::status;
  }
  if (const auto meshes = step_files(folder, names::mesh_of); !meshes.empty()) {
    return names::mesh_of(meshes.front().first);
  }
  const std::vector<int> steps = steps_with_fields(folder);
  return steps.empty() ? std::nullopt : std::optional(names::fields_of(steps.front()));
}

bool is_cleaves(const Path& folder) {
  const auto starts_with = [&](const char* name, std::string_view mark) {
    return read_start(folder / name, 64).value_or("").find(mark) != std::string::npos;
  };
  return starts_with(names::status, "\"cleave run\"") ||
         starts_with(names::steps, "step,t,iterations,converged");
}

// Readers test the lock for an instant, and the ranks of a killed job take a moment to go.
int try_to_lock(int descriptor, int kind) {
  for (int tries = 0; flock(descriptor, kind | LOCK_NB) != 0; ++tries) {
    if (errno != EWOULDBLOCK || tries == 25) {
      return errno;
    }
    usleep(20'000);
  }
  return 0;
}

[[noreturn]] void refuse_busy(const Path& folder) {
  throw InputError("-output: another run is writing to " + folder.string() +
                   ". Wait for it to end, stop it, or choose another folder.");
}

bool is_busy(const Path& folder) {
  const int descriptor = open((folder / names::lock).c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    return false;
  }
  const int code = try_to_lock(descriptor, LOCK_SH);
  close(descriptor);
  return code == EWOULDBLOCK;
}

void check_contents(const OutputSettings& output) {
  const std::string folder = output.directory.string();
  std::error_code unreadable;
  if (is_there(output.directory) && !fs::is_directory(output.directory, unreadable)) {
    throw InputError("-output: " + folder + " is a file, not a folder. Choose another name with -output.");
  }
  const std::optional<std::string> result = first_result(output.directory);
  if (result && !is_cleaves(output.directory)) {
    throw InputError("-output: " + folder + " holds " + *result +
                     ", which cleave did not write and would replace. Move it, or choose another folder.");
  }
  if (output.restart && !result) {
    throw InputError("-restart: there is no checkpoint to carry on from in " + folder +
                     ". Name the earlier run's folder with -output, or leave -restart out to start afresh.");
  }
  if (result && !output.restart && !output.overwrite) {
    throw InputError("-output: " + folder +
                     " already holds results. Add -overwrite to replace them or -restart to carry on, or "
                     "choose another folder with -output.");
  }
}

Path lock_in(const Path& folder) {
  create_folder(folder);
  return folder / names::lock;
}

}  // namespace

std::string names::fields_of(std::int64_t step) { return numbered(std::string(fields) + "/step_", step); }

std::string names::mesh_of(std::int64_t step) { return numbered(std::string(meshes) + "/mesh_", step); }

void create_folder(const Path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) {
    fail_to_write(folder, error.value());
  }
}

void check_folder(const OutputSettings& output) {
  if (is_busy(output.directory)) {
    refuse_busy(output.directory);
  }
  check_contents(output);
}

FolderLock::FolderLock(const OutputSettings& output) : file_(lock_in(output.directory), O_CREAT) {
  const int code = try_to_lock(file_.descriptor(), LOCK_EX);
  if (code == EWOULDBLOCK) {
    refuse_busy(output.directory);
  }
  is_held_ = code == 0;
  check_contents(output);  // a whole run may have come and gone since check_folder
  create_folder(output.directory / names::fields);
}

std::vector<int> steps_with_fields(const Path& folder) {
  std::vector<int> steps;
  for (const auto& [step, path] : step_files(folder, names::fields_of)) {
    if (path.extension() == ".h5") {
      steps.push_back(step);
    }
  }
  std::ranges::sort(steps);
  return steps;
}

void remove_after(const Path& folder, int step) {
  for (const StepName name_of : {names::fields_of, names::mesh_of}) {
    for (const auto& [number, path] : step_files(folder, name_of)) {
      if (number > step || path.extension() == ".part") {
        remove_file(path);
      }
    }
  }
  std::error_code absent;
  for (const fs::directory_entry& found : fs::directory_iterator(folder, absent)) {
    const Path& entry = found.path();
    const Path name = file_of(entry).filename();
    if (entry.extension() == ".part" && (name == names::status || std::ranges::count(results, name) > 0)) {
      discard(entry);
    }
  }
}

void remove_results(const Path& folder) {
  for (const char* name : results) {
    remove_file(folder / name);
  }
  remove_after(folder, 0);
  rmdir((folder / names::meshes).c_str());  // if it is there, and empty
}

}  // namespace cleave
