// What a user should know of the mesh and the crack, beyond the solution. All functions are collective.
//
// A cell's size h is the mean length of its edges. A phase field holds the owned nodes, as in State.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/conditions/conditions.hpp"

namespace cleave {

// The cells of one material.
struct CellSizes {
  PetscInt cells = 0;
  double smallest = 0;
  double largest = 0;
  PetscInt fine_cells = 0;  // those with h <= ℓ, which can carry a crack
};

struct Survey {
  Point lower{};  // the mesh's bounding box
  Point upper{};
  std::vector<CellSizes> materials;       // as materials_of(problem)
  std::vector<PetscInt> condition_nodes;  // as problem.conditions
  std::vector<PetscInt> crack_nodes;      // as problem.cracks: the nodes selected
};

Survey survey(const Problem& problem, const Mesh& mesh, const Conditions& conditions);

// Notices a crack in cells that are too coarse for ℓ. Cheap enough to ask after every step.
class ResolutionWatch {
 public:
  // The mesh must outlive this.
  ResolutionWatch(const Problem& problem, const Mesh& mesh, const Conditions& conditions);

  // Where it happens, what it does to the results, and the cure; nothing after the first warning.
  std::optional<std::string> warning(std::span<const double> phase_field);

 private:
  struct CoarseNode {
    int node;
    double size;
    double ell;
  };
  const Mesh& mesh_;
  std::vector<CoarseNode> coarse_;
  bool warned_ = false;
};

// A sentence on the largest piece that cracks have left free to move: where it is and how it can move.
// Nothing if the supports hold every piece.
std::optional<std::string> loose_piece(const Mesh& mesh, const Conditions& conditions,
                                       std::span<const double> phase_field);

}  // namespace cleave
