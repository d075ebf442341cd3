// The time series: mesh.h5, a file of fields for each written step, and solution.xdmf over them.
#pragma once

#include <future>

#include "cleave/output/slabs.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

// All functions are collective.
class Series {
 public:
  // The mesh and the slabs must outlive this.
  Series(Path folder, const Mesh& mesh, const Slabs& nodes, const Slabs& cells);

  void write_mesh(std::span<const int> cell_regions) const;

  // A thread writes the file while the solver goes on. `finish_fields`, which must come before the next
  // start, waits for it and lists the step; it throws if the thread failed.
  void start_fields(int step, const State& state, const CellFields& fields);
  void finish_fields();

  // Lists a step whose file is there from before.
  void add(int step, double t) { frames_.push_back({step, t}); }
  [[nodiscard]] std::int64_t last_step() const { return frames_.empty() ? 0 : frames_.back().step; }

  // Rewrites solution.xdmf whole, so call it sparingly.
  void write_index() const;

 private:
  struct Frame {
    std::int64_t step;
    double t;
  };

  [[nodiscard]] std::string grid_start() const;

  Path folder_;
  const Mesh& mesh_;
  const Slabs& nodes_;
  const Slabs& cells_;
  std::vector<double> cell_counts_ = std::vector<double>(reference_cells().size());  // by CellType
  std::vector<CellType> cell_types_;  // those in the mesh, the one with most corners last
  std::vector<Frame> frames_;

  // What the thread writes.
  std::optional<Hdf5Layout> layout_;
  Frame pending_{};
  std::vector<double> displacement_;
  std::vector<double> phase_field_;
  std::vector<float> stress_;
  std::vector<float> history_;
  std::future<void> writing_;  // last, so that it is waited for before the rest is destroyed
};

}  // namespace cleave
