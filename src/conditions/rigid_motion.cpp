#include "cleave/conditions/rigid_motion.hpp"

namespace cleave {

std::vector<FixedComponent> fixed_components(const Mesh& mesh, std::span<const std::uint8_t> fixed) {
  std::vector<FixedComponent> components;
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      if (fixed[node * mesh.dimension + axis] != 0) {
        components.push_back({node, axis});
      }
    }
  }
  return components;
}

}  // namespace cleave
