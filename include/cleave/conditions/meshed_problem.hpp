// A problem on one mesh: the law of each cell, and the nodes and facets of each condition.
#pragma once

#include "cleave/conditions/conditions.hpp"
#include "cleave/conditions/regions.hpp"
#include "cleave/fem/assignment.hpp"

namespace cleave {

struct MeshedProblem {
  // Collective. Both arguments must outlive this. Throws InputError on every rank if the problem does not fit
  // the mesh.
  MeshedProblem(const Problem& problem, const Mesh& mesh)
      : problem(problem),
        mesh(mesh),
        laws(problem, mesh, regions_of_cells(problem, mesh, Rounding(mesh))),
        conditions(problem, mesh, laws) {}

  [[nodiscard]] Assignment assignment() const {
    return {laws, conditions.fixed_displacement(), conditions.fixed_phase_field()};
  }

  const Problem& problem;
  const Mesh& mesh;
  const CellLaws laws;
  const Conditions conditions;
};

}  // namespace cleave
