// Describes where the solids and faces of Gmsh's open CAD model are, so that the user can tell which number
// belongs to which.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "cleave/base/point.hpp"
#include "cleave/formats/gmsh_model.hpp"
#include "cleave/mesh/geometry.hpp"

namespace cleave {

// These four return values in the CAD kernel's unit.
double cad_measure(int dimension, int entity);  // It returns the length, area or volume.
Point cad_centre(int dimension, int entity);
double cad_radius(int dimension, int entity);  // It is that of the sharpest curvature in the entity's middle.
double cad_longest_side();

// Describes an entity that has no mesh, as in "surface:7 (sphere of radius 0.15, centre at 100, 10, 10)".
std::string cad_entity_in_words(int dimension, int entity);

// Measures bounding boxes from the mesh and the edges, because the CAD kernel's boxes can be far too large.
// All lengths are in the mesh's unit.
class CadPlaces {
 public:
  explicit CadPlaces(const GmshModel& model);

  // Describes these entities together. An example is "plane, area 200, centre (0, 5, 10); x = 0, y = 0 to 10,
  // z = 0 to 20".
  [[nodiscard]] std::string describe(int dimension, const std::vector<int>& entities) const;
  // Returns the size of the whole part, such as "20 x 10 x 5".
  [[nodiscard]] std::string sides() const;

 private:
  [[nodiscard]] Bounds box_of(int dimension, const std::vector<int>& entities) const;
  [[nodiscard]] double rounded(double length) const;

  int dimension_;
  double scale_;
  // Lengths are shown as multiples of this.
  double resolution_;
  // The key is the dimension and the entity.
  std::map<std::pair<int, int>, Bounds> boxes_;
};

}  // namespace cleave
