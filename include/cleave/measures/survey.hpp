// What a user should know of the mesh and the crack, beyond the solution. All functions are collective.
//
// A cell's size h is the mean length of its edges. A phase field holds the owned nodes, as in State.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/conditions/meshed_problem.hpp"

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

Survey survey(const MeshedProblem& part);

// Returns a sentence on the largest piece that cracks have left free to move: where it is and how it can
// move. Returns nothing if the supports hold every piece.
std::optional<std::string> loose_piece(const Mesh& mesh, const Conditions& conditions,
                                       std::span<const double> phase_field);

}  // namespace cleave
