// Measures the thickness of the part under a point of its surface.
#pragma once

#include "cleave/warnings/scene.hpp"

namespace cleave::warnings {

// A straight line into the part, at right angles to a facet of its boundary.
struct Sounding {
  Point start{};
  Point inward{};
};

Sounding sounding_from(const Mesh& mesh, const Facet& facet);

// Collective. Returns the distance at which the line leaves the part. It returns nothing if the face there is
// held, since the part then goes on beyond it.
std::optional<double> wall_thickness(const Scene& scene, const Sounding& line);

}  // namespace cleave::warnings
