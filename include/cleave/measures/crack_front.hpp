// Traces the front of a crack or notch in 3D, near the point of a contour.
#pragma once

#include <optional>
#include <vector>

#include "cleave/conditions/meshed_problem.hpp"

namespace cleave {

// The front at stations that are evenly spaced along its tangent at the contour's point.
struct CrackFront {
  double spacing = 0;
  std::size_t nearest = 0;  // the station that is nearest to the point

  // These are the offsets from the point. A station has none if no crack comes near it.
  std::vector<std::optional<Point>> offsets;
};

// Collective. `ahead` and `tangent` are unit vectors, and the stations span the distances from `first` to
// `last` along the tangent. The crack is made of the initial cracks and of the lips that the mesh has.
CrackFront trace_front(const MeshedProblem& part, const Contour& contour, const Point& ahead,
                       const Point& tangent, double first, double last);

}  // namespace cleave
