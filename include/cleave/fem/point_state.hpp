// The state variables of the law. The blocks store them in lanes, and this class moves them to and from named
// fields.
#pragma once

#include "cleave/fem/blocks.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

class PointState {
 public:
  // Makes room for the variables in the blocks, and sets them to 0. The arguments must outlive this.
  PointState(const Mesh& mesh, Blocks& blocks, std::span<const StateVariable> variables);

  // Updates each variable from the driving energy that the blocks hold.
  void commit();

  void save(FieldSet& fields) const;
  void load(const FieldSet& fields);

  [[nodiscard]] std::vector<CellMeans> cell_means() const;

 private:
  // Calls `work(variable, offset)`, where `offset` is the place of its first component at a point.
  template <class Work>
  void for_each_variable(const Work& work) const;

  Blocks& blocks_;
  std::span<const StateVariable> variables_;
  std::vector<std::size_t> starts_;  // from point_starts
};

}  // namespace cleave
