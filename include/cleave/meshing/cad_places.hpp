// Where the solids and faces of Gmsh's open CAD model are, so that the user can tell which number is which.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "cleave/base/point.hpp"
#include "cleave/formats/gmsh_model.hpp"
#include "cleave/mesh/geometry.hpp"

namespace cleave {

// These are in the kernel's unit.
double cad_measure(int dimension, int entity);  // length, area or volume
Point cad_centre(int dimension, int entity);
double cad_longest_side();

// The kernel's boxes can be far too wide, so these go by the mesh and the edges. They are in the mesh's unit.
class CadPlaces {
 public:
  explicit CadPlaces(const GmshModel& model);

  // "plane, area 200, centre (0, 5, 10); x = 0, y = 0 to 10, z = 0 to 20", of these entities together.
  [[nodiscard]] std::string describe(int dimension, const std::vector<int>& entities) const;
  // "20 x 10 x 5", of the whole part.
  [[nodiscard]] std::string sides() const;

 private:
  [[nodiscard]] Bounds box_of(int dimension, const std::vector<int>& entities) const;
  [[nodiscard]] double rounded(double length) const;

  int dimension_;
  double scale_;
  double grain_;                                 // of the numbers shown
  std::map<std::pair<int, int>, Bounds> boxes_;  // by dimension and entity
};

}  // namespace cleave
