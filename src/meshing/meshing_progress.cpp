#include "cleave/meshing/meshing_progress.hpp"

#include <sys/mman.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <iomanip>
#include <new>
#include <tuple>

#include "cleave/base/text.hpp"
#include "cleave/meshing/gmsh_library.hpp"

namespace cleave {
namespace {

// Records the entity for which the mesher last asked for a cell size.
struct Asking {
  std::atomic<int> dimension = 0;
  std::atomic<int> entity = 0;
};

// The record is shared with child processes, since the mesher may run in one.
Asking& asking() {
  static Asking unshared;
  static Asking* const record = [] {
    void* memory = mmap(nullptr, sizeof(Asking), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return memory == MAP_FAILED ? &unshared : new (memory) Asking;
  }();
  return *record;
}

// This callback must not change the sizes. Gmsh 4.8 takes the smaller of its own size and the returned one.
// Later versions pass their size in, and take the returned one.
template <class... Rest>
double note_entity(int dimension, int entity, double /*x*/, double /*y*/, double /*z*/, Rest... rest) {
  if (dimension >= asking().dimension.load(std::memory_order_relaxed)) {
    asking().dimension.store(dimension, std::memory_order_relaxed);
    asking().entity.store(entity, std::memory_order_relaxed);
  }
  if constexpr (sizeof...(rest) == 2) {
    return std::get<0>(std::tuple(rest...));
  }
  return 1e22;
}

}  // namespace

// A thread that is starting takes locks, which a trial that forks just then would inherit and wait for.
MeshingProgress::MeshingProgress(const std::string& file)
    : thread_([this, name = std::filesystem::path(file).filename().string()] { report(name); }) {
  started_.wait();
}

MeshingProgress::~MeshingProgress() {
  {
    const std::lock_guard lock(mutex_);
    has_ended_ = true;
  }
  ending_.notify_one();
  thread_.join();
}

void MeshingProgress::follow_mesher(std::optional<double> expected_cells) {
  const std::lock_guard lock(mutex_);
  expected_cells_ = expected_cells;
  for (int dimension = 0; dimension < 4; ++dimension) {
    entities_[dimension] = gmsh_entities(dimension);
  }
  asking().dimension = 0;
  int error = 0;  // An error is ignored, because it only makes the reports less detailed.
  GMSH(gmshModelMeshSetSizeCallback)(note_entity, nullptr, &error);
}

std::array<int, 2> MeshingProgress::take_last_entity() {
  return {asking().dimension.exchange(0), asking().entity.load()};
}

std::string MeshingProgress::activity() const {
  if (entities_[2].empty()) {
    return "building and sizing up the geometry";
  }
  const int dimension = std::clamp(asking().dimension.load(), 1, 3);
  const std::vector<int>& all = entities_[dimension];
  const auto current = std::ranges::find(all, asking().entity.load());
  std::string text = "making cells";
  if (current != all.end()) {
    constexpr std::array nouns{"point", "curve", "surface", "volume"};
    text = concat("reached ", nouns[dimension], " ", current - all.begin() + 1, " of ", all.size());
  }
  return expected_cells_ ? concat(text, "; about ", std::setprecision(2), *expected_cells_, " cells to make")
                         : text;
}

// Reports after 5 s, and then less and less often, down to once a minute.
void MeshingProgress::report(const std::string& name) {
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  started_.count_down();
  for (int seconds = 5;
       !ending_.wait_until(lock, start + std::chrono::seconds(seconds), [this] { return has_ended_; });
       seconds += std::clamp(seconds / 10 * 5, 5, 60)) {
    static_cast<void>(std::fputs(
        concat("cleave: meshing ", name, ": ", seconds, " s, ", activity(), "\n").c_str(), stderr));
  }
}

}  // namespace cleave
