// Seals the cracks where they reach a free surface.
//
// Broken material there has no stiffness, so the fluid would push it out of the crack's mouth. A lid holds it
// back with the fluid's pressure. The lid is fixed to the sound material beside the mouth, so it puts no net
// force on the part, and a motion of the whole mouth changes no volume.
#pragma once

#include <vector>

#include "cleave/conditions/meshed_problem.hpp"

namespace cleave {

// All functions are collective.
class Mouths {
 public:
  // Both arguments must outlive this.
  Mouths(const MeshedProblem& part, const Halo& halo);

  // Returns the internal forces of the lids under a unit pressure, with their owned unknowns. The product of
  // these forces and the displacement is the volume of what has left the mouths. The phase field includes the
  // ghosts.
  [[nodiscard]] std::vector<std::pair<int, double>> lid_forces(std::span<const double> phase_field) const;

  // Returns whether a node of the free surface is broken.
  [[nodiscard]] bool is_any_open(std::span<const double> phase_field) const;

 private:
  // An owned node on the boundary that is free to move along its normal.
  struct SurfaceNode {
    int node;
    Point area;  // its share of the boundary along the outward normal, for the whole depth
    const Law* law;
  };

  [[nodiscard]] std::vector<PetscInt> nodes_at_mouths(std::span<const double> phase_field) const;

  const Mesh& mesh_;
  const Halo& halo_;
  std::vector<Facet> facets_;
  std::vector<SurfaceNode> surface_;
};

}  // namespace cleave
