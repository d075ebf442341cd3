// The law of each local cell. A material that is given by formulas is evaluated at the centres of the cells.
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
  struct Extremes {
    double least;
    double most;
  };

  // Collective. `regions` has each cell's index in materials_of(problem). Throws InputError on every rank,
  // with the place, for a value that is impossible.
  CellLaws(const Problem& problem, const Mesh& mesh, std::vector<int> regions);

  [[nodiscard]] std::span<const int> regions() const { return regions_; }
  [[nodiscard]] const LawDeclaration& declaration() const { return declaration_; }

  // Returns whether the material varies within any region, on any rank.
  [[nodiscard]] bool vary() const { return vary_; }
  [[nodiscard]] const Law& of(std::size_t cell) const {
    return vary_ ? own_[cell] : typical_[regions_[cell]];
  }

  // Returns the law of each region's mean material. These are the same on every rank.
  [[nodiscard]] std::span<const Law> typical() const { return typical_; }

  // Collective. Returns the range of a material value over one region, or over all.
  [[nodiscard]] Extremes range(const std::function<double(const Material&)>& number,
                               std::optional<int> region = std::nullopt) const;

 private:
  // Returns whether the region has any cell.
  bool evaluate(const Problem& problem, const Mesh& mesh, int region);

  MPI_Comm comm_;
  LawDeclaration declaration_;
  std::vector<int> regions_;
  bool vary_ = false;
  std::vector<Law> typical_;
  std::vector<Law> own_;  // of each cell, if they vary
};

// Collective. Returns the depth of a 2D body, at its middle radius if it is a ring. In 3D it returns 1.
double typical_depth(const Problem& problem, const Mesh& mesh);

}  // namespace cleave
