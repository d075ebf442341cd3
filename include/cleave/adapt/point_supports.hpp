// Supports on single nodes, or on lines in 3D. Under a force their stress has no finite energy, so the
// finer the cells there, the softer the part would seem. So the cells there stay as the user made them, or at
// a thirtieth of the part if that is less.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// All functions are collective. `fixed` is as Conditions::fixed_displacement.
class PointSupports {
 public:
  struct Support {
    Point position;
    double size;  // of the cells there
  };

  PointSupports(const Mesh& start, std::span<const std::uint8_t> fixed);

  // On any refinement of that mesh. A pin that only stops rigid motion is not among them.
  [[nodiscard]] std::vector<Support> loaded(const Mesh& mesh, std::span<const std::uint8_t> fixed,
                                            std::span<const double> forces) const;

 private:
  std::map<Point, double> sizes_;
};

// The size below which the stress is not followed at this place; 0 far from the supports.
double sheltered_size(std::span<const PointSupports::Support> supports, const Point& place);

}  // namespace cleave
