// Judges one mesh by a solution on it: which cells are too large, and how small they are to be.
#pragma once

#include <optional>

#include "cleave/adapt/point_supports.hpp"
#include "cleave/adapt/size_rule.hpp"
#include "cleave/adapt/stress_error.hpp"
#include "cleave/record/state.hpp"

namespace cleave {

// All functions are collective. A phase field holds the ghosts too.
class Marker {
 public:
  struct Solution {
    std::span<const double> phase_field;
    const CellFields& cell_fields;
    double energy;  // that the error is measured against
    std::span<const PointSupports::Support> supports;
    double present_energy = 0;
    const Eigenstrain* eigenstrain = nullptr;
  };

  // The arguments must outlive this.
  Marker(const Problem& problem, const Mesh& mesh, const CellLaws& laws);

  [[nodiscard]] SizeRule rule_of(int cell) const { return {refine_, laws_.of(cell), mesh_.dimension}; }

  // Whether a crack is about to enter cells that are too large for it. Cheap enough for every sweep.
  [[nodiscard]] bool crack_outruns_mesh(std::span<const double> phase_field,
                                        std::span<const PointSupports::Support> supports) const;

  // The centres of this rank's cells that are in a crack's core.
  [[nodiscard]] std::vector<Point> cracked_places(std::span<const double> phase_field) const;

  // The size for each local cell, with a margin so that the new mesh lasts. Nothing if no cell is too large.
  [[nodiscard]] std::optional<std::vector<double>> sizes(const Solution& solution) const;

 private:
  [[nodiscard]] double damage_in(int cell, std::span<const double> phase_field) const;
  [[nodiscard]] double shelter_of(int cell, std::span<const PointSupports::Support> supports) const;
  [[nodiscard]] bool outruns(int cell, std::span<const double> phase_field,
                             std::span<const PointSupports::Support> supports) const;
  [[nodiscard]] double negligible_error(const Solution& solution, std::span<const double> errors) const;
  bool lower_for_stress(const Solution& solution, std::vector<double>& sizes) const;

  const Mesh& mesh_;
  const CellLaws& laws_;
  RefineSettings refine_;
  StressError stress_error_;
  std::vector<double> sizes_;
  std::vector<int> coarse_cells_;  // those that may be cut
};

}  // namespace cleave
