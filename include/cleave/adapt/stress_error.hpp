// Zienkiewicz and Zhu's estimate of the error in the elastic energy: the gap between the cells' stresses and
// a smooth stress that is recovered from them.
#pragma once

#include <span>
#include <vector>

#include "cleave/fem/cell_laws.hpp"
#include "cleave/fem/eigenstrain.hpp"

namespace cleave {

class StressError {
 public:
  // Collective. For a mesh of simplices, which must outlive this like the laws.
  StressError(const Problem& problem, const Mesh& mesh, const CellLaws& laws);

  // Collective. Each local cell's share, as an energy. `stress` is as in CellFields.
  [[nodiscard]] std::vector<double> of_cells(std::span<const float> stress) const;

  // Collective. Returns about the energy that the eigenstrain would cause if the body could only expand
  // evenly.
  [[nodiscard]] double restrained_energy(const Eigenstrain& eigenstrain) const;

 private:
  const Mesh& mesh_;
  const CellLaws& laws_;
  Halo halo_;
  std::vector<double> volumes_;
  std::vector<double> node_weights_;  // 1 over the volume around; 0 between materials, where stresses jump
};

}  // namespace cleave
