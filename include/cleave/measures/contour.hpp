// The energy release rate, as Rice's J in the form of a domain integral. All functions are collective.
#pragma once

#include <algorithm>

#include "cleave/conditions/conditions.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

// A virtual advance of a crack: each local node moves by its weight along the direction.
struct Advance {
  std::vector<double> weights;
  Point direction{};

  // 1 within half the radius, and 0 beyond the whole.
  static double weight_at(double distance, double radius) {
    return std::clamp(2 - 2 * distance / radius, 0.0, 1.0);
  }
};

// ∫ (σ : ∇u⊗e - Ψ e) · ∇q, for a unit of thickness. The displacement holds the ghosts too, and `loads`, which
// may be empty, the owned nodes: those on the lips and in the domain work as the crack advances.
double released_energy(const Mesh& mesh, const Advance& advance, std::span<const double> displacement,
                       const CellFields& fields, std::span<const double> loads = {});

class ContourDomain {
 public:
  // The mesh must outlive this. Throws InputError if the domain misses the mesh.
  ContourDomain(const Problem& problem, const Mesh& mesh, const Conditions& conditions,
                const Contour& contour);

  // The mean over the front.
  [[nodiscard]] double release_rate(std::span<const double> displacement, const CellFields& fields,
                                    std::span<const double> loads) const;

 private:
  const Mesh& mesh_;
  double thickness_;
  Advance advance_;
  double front_length_ = 1;
};

}  // namespace cleave
