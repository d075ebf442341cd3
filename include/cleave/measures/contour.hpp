// The energy release rate, as Rice's J in the form of a domain integral. All functions are collective.
#pragma once

#include "cleave/conditions/conditions.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

// ∫ (σ : ∇u⊗e - Ψ e) · ∇q, for a unit of thickness. The displacement holds the ghosts too.
double released_energy(const Mesh& mesh, const Advance& advance, std::span<const double> displacement,
                       const CellFields& fields);

class ContourDomain {
 public:
  // The mesh and the conditions must outlive this. Throws InputError if the domain misses the mesh.
  ContourDomain(const Problem& problem, const Mesh& mesh, const Conditions& conditions,
                const Contour& contour);

  // The mean over the front.
  [[nodiscard]] double release_rate(double t, std::span<const double> displacement,
                                    const CellFields& fields) const;

 private:
  const Mesh& mesh_;
  const Conditions& conditions_;
  double thickness_;
  Advance advance_;
  double front_length_ = 1;
};

}  // namespace cleave
