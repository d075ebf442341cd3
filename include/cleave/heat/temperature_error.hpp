// Estimates how well linear cells follow a temperature, from the gap between each cell's gradient and the
// mean gradients at its corners. This resolves a thermal boundary layer before any stress is computed.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Collective. Returns for each local cell the size at which the error is `tolerance` times the temperature's
// range. Returns nothing if no cell larger than `finest` is too large. The temperature includes the ghosts.
std::optional<std::vector<double>> sizes_for_temperature(const Mesh& mesh, std::span<const int> cell_regions,
                                                         std::span<const double> temperature,
                                                         double reference, double tolerance, double finest);

}  // namespace cleave
