// This rank's cells as the kernels see them: one block for each type of cell, and the laws of its batches.
#pragma once

#include <algorithm>
#include <tuple>
#include <vector>

#include "cleave/fem/batch.hpp"
#include "cleave/fem/cell_laws.hpp"
#include "cleave/fem/kernel_laws.hpp"

namespace cleave {

// Returns whether points can close, as they do under the hybrid split; see Closure.
inline bool has_closure(const CellLaws& laws) {
  return std::ranges::count(laws.typical(), SplitForm::hybrid, &Law::form) > 0;
}

class Blocks {
 public:
  // The laws must outlive this.
  Blocks(const Problem& problem, const NodeGraph& graph, const CellLaws& laws);

  // Calls `work(block)` for each block.
  template <class Work>
  void for_each(const Work& work) {
    std::apply([&](auto&... block) { (work(block), ...); }, blocks_);
  }
  template <class Work>
  void for_each(const Work& work) const {
    std::apply([&](const auto&... block) { (work(block), ...); }, blocks_);
  }

  // Batch::law is an index in this list. It has a law for each region, or for each batch if the material
  // varies.
  [[nodiscard]] std::span<const LaneLaw> lane_laws() const { return lane_laws_; }

  // Returns whether the strain has three dimensions. Plane cells have such a strain if it has an elastic part
  // across the plane.
  [[nodiscard]] bool has_solid_strain() const { return has_solid_strain_; }

  // These call `work(laws)` with one of the types in kernel_laws.hpp. The first serves any kernel. The other
  // two choose the basic laws where those are enough for the stress, or for the phase field's equation.
  template <class Element, class Work>
  void with_any_laws(const Block<Element>& /*block*/, const Work& work) const {
    if constexpr (Element::dim == 2) {
      if (has_solid_strain_) {
        return work(SolidLaws{lane_laws_.data()});
      }
    }
    work(AnyLaws{lane_laws_.data()});
  }
  template <class Element, class Work>
  void with_stress_laws(const Block<Element>& block, const Work& work) const {
    has_basic_stress_ ? work(BasicLaws{laws_.typical().data()}) : with_any_laws(block, work);
  }
  template <class Work>
  void with_phase_laws(const Work& work) const {
    has_basic_laws_ ? work(BasicLaws{laws_.typical().data()}) : work(AnyLaws{lane_laws_.data()});
  }

 private:
  const CellLaws& laws_;
  std::vector<LaneLaw> lane_laws_;
  bool has_solid_strain_;
  bool has_basic_laws_;
  bool has_basic_stress_;
  std::tuple<Block<Triangle>, Block<Quadrilateral>, Block<Tetrahedron>, Block<Hexahedron>, Block<Prism>,
             Block<Pyramid>>
      blocks_;
};

}  // namespace cleave
