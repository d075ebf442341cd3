// Reports the progress of meshing on stderr while the object exists. Gmsh does not return until it has
// finished, so a separate thread writes the reports.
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

  // Makes the following reports say which entity of Gmsh's open geometry is being meshed.
  void follow_mesher(std::optional<double> expected_cells);

  // Returns the dimension and the number of the entity that the mesher has reached, here or in a child
  // process, and forgets them. The dimension is 0 if it has reached none.
  static std::array<int, 2> take_last_entity();

 private:
  void report(const std::string& name);
  [[nodiscard]] std::string activity() const;

  std::latch started_{1};
  std::mutex mutex_;  // It guards all members below.
  std::condition_variable ending_;
  bool has_ended_ = false;
  std::array<std::vector<int>, 4> entities_;  // `follow_mesher` fills in these lists, one for each dimension.
  std::optional<double> expected_cells_;
  std::thread thread_;
};

}  // namespace cleave
