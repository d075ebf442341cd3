// How well linear cells follow a temperature, from the gap between each cell's gradient and the means at its
// corners. A thermal boundary layer is resolved by this before any stress is computed.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Collective. For each local cell, the size at which the error is `tolerance` times the temperature's range.
// Nothing if no cell above `finest` is too large. The temperature holds the ghosts too.
std::optional<std::vector<double>> sizes_for_temperature(const Mesh& mesh, std::span<const int> cell_regions,
                                                         std::span<const double> temperature,
                                                         double reference, double tolerance, double finest);

}  // namespace cleave
