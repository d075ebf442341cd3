// The law of each local cell. A material that is given by formulas is taken at the cells' centres.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "cleave/mesh/mesh.hpp"
#include "cleave/model/catalogue.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

class CellLaws {
 public:
  struct Range {
    double least;
    double most;
  };

  // Collective. `regions` has each cell's index in materials_of(problem). Throws InputError on every rank,
  // with the place, for a value that is impossible.
  CellLaws(const Problem& problem, const Mesh& mesh, std::vector<int> regions);

  [[nodiscard]] std::span<const int> regions() const { return regions_; }
  [[nodiscard]] bool vary() const { return vary_; }  // within a region, on any rank
  [[nodiscard]] const Law& of(std::size_t cell) const {
    return vary_ ? own_[cell] : typical_[regions_[cell]];
  }

  // For each region, the law of its mean material. They are the same on every rank.
  [[nodiscard]] std::span<const Law> typical() const { return typical_; }

  // Collective. Of some number, over one region or all.
  [[nodiscard]] Range range(const std::function<double(const Material&)>& number,
                            std::optional<int> region = std::nullopt) const;

 private:
  void evaluate(const Problem& problem, const Mesh& mesh, int region);

  MPI_Comm comm_;
  std::vector<int> regions_;
  bool vary_ = false;
  std::vector<Law> typical_;
  std::vector<Law> own_;  // of each cell, if they vary
};

// Collective. The depth of a 2D body, at the middle of its radii if it is a ring; 1 in 3D.
double typical_depth(const Problem& problem, const Mesh& mesh);

}  // namespace cleave
