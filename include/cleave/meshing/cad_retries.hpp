// Changes Gmsh's settings after it has failed on a CAD part. The usual cause is a pore or a bore that is
// narrower than the smallest cell that is allowed.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace cleave {

// Lowers the limit on the smallest cell before the first attempt, if the part has a long bore or pin that
// such a cell would more than span. Gmsh would spend minutes on it, and then fail.
void allow_for_thin_bores();

class CadRetries {
 public:
  // The part must be open in Gmsh, with its cell sizes set.
  explicit CadRetries(int dimension);

  // Sets the options for another attempt. Returns false if nothing is left to try. If there is a mesh
  // that would do, give its number of nodes, and the next will not be many times larger.
  bool next(std::optional<std::size_t> nodes);

  // Returns a sentence that names the face which is most likely at fault. It is empty if none stands out.
  [[nodiscard]] std::string suspect() const;
  // Returns a sentence that tells how the present settings differ from the first.
  [[nodiscard]] std::string change() const;

 private:
  struct Bend {
    int entity;
    double cell_size;  // This is the size that its curvature asks for.
    double measure;
  };

  [[nodiscard]] double facets_with(double smallest) const;

  int dimension_;  // This is the dimension of the faces, so it is 1 for a flat part.
  // These are the faces that ask for cells below the first limit. The sharpest comes first.
  std::vector<Bend> bends_;
  bool has_changed_algorithm_ = false;
};

}  // namespace cleave
