// Meshes a .geo script or a CAD file. The geometry stays open in Gmsh afterwards, so that refinement can
// follow it.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"

namespace cleave {

class GeoScript {
 public:
  GeoScript(std::string file, MeshOptions options);
  GeoScript(const GeoScript&) = delete;
  GeoScript& operator=(const GeoScript&) = delete;
  ~GeoScript();

  // Runs the script and meshes it. Throws InputError. Gmsh keeps a parameter's value until it is given again
  // or the process ends.
  GmshModel mesh(Detail detail, std::vector<std::string>& notices);

  // Makes this script the open one. Gmsh holds one script at a time, so this one is run again if another has
  // replaced it. Returns false if that is not possible because the file has changed or gone since it was
  // meshed.
  [[nodiscard]] bool make_current();

  // Returns the factor that converts the geometry's lengths to the mesh's.
  [[nodiscard]] double scale() const { return scale_; }

 private:
  std::string file_;
  MeshOptions options_;
  std::filesystem::file_time_type written_;
  double scale_ = 1;
  bool lost_ = false;
};

}  // namespace cleave
