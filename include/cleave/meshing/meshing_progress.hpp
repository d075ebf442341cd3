// Signs of life on stderr, for as long as this exists. Gmsh does not return until it is done, so they come
// from a thread.
#pragma once

#include <array>
#include <condition_variable>
#include <latch>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace cleave {

class MeshingProgress {
 public:
  explicit MeshingProgress(const std::string& file);
  MeshingProgress(const MeshingProgress&) = delete;
  MeshingProgress& operator=(const MeshingProgress&) = delete;
  ~MeshingProgress();

  // From now on it tells which part of Gmsh's open geometry is being meshed.
  void follow_mesher(std::optional<double> expected_cells);

 private:
  void report(const std::string& name);
  [[nodiscard]] std::string activity() const;

  std::latch started_{1};
  std::mutex mutex_;  // guards all below
  std::condition_variable ending_;
  bool has_ended_ = false;
  std::array<std::vector<int>, 4> entities_;  // by dimension, once the mesher is followed
  std::optional<double> expected_cells_;
  std::thread thread_;
};

}  // namespace cleave
