// Imports STEP, IGES and BREP files through OpenCASCADE, which is Gmsh's CAD kernel.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cleave/base/file_format.hpp"
#include "cleave/formats/gmsh_model.hpp"
#include "cleave/meshing/step_contents.hpp"

namespace cleave {

struct CadUnit {
  std::string statement;  // This is text for the user, such as "lengths are in metres, the file's unit".
  // The kernel converts all lengths to millimetres. This is what it takes the file's unit to be.
  double millimetres = 1;
};

// Reads the unit of length from the file. Throws InputError if the file is not in that format, or is
// truncated.
CadUnit read_cad_unit(const std::string& file, FileFormat format);

// Loads the solids of a file into Gmsh's open model. For a flat part it loads the faces, which then play the
// role of solids. Its functions throw InputError.
class CadPart {
 public:
  // `check` must throw if the error code that it is given, or Gmsh's log, shows an error. `scale` is
  // -mesh_scale.
  CadPart(std::string file, double scale, const std::function<void(int)>& check);

  // Sets Gmsh's cell sizes, and returns an estimate of the number of cells. `size` is in the mesh's unit.
  double choose_sizes(std::optional<double> size) const;

  // Adds a group for each solid and each face. In 2D it adds one for each face and each edge.
  void add_groups(GmshModel& model, std::vector<std::string>& notices) const;

  // Returns words such as "lengths are in metres, the file's unit".
  [[nodiscard]] std::string unit_statement() const;
  [[nodiscard]] int dimension() const { return dimension_; }

 private:
  struct Solid {
    std::string name;
    std::vector<int> pieces;  // These are Gmsh's entities. A solid that overlaps another has several.
    std::string product{};    // It is set if the solid is one of several bodies of a product.
  };

  void import(FileFormat format, const std::function<void(int)>& check) const;
  void check_other_files(const Words& names);
  void find_solids();
  void name_bodies(const std::vector<StepBody>& bodies);
  void remove_loose_entities();
  void join_solids(const std::function<void(int)>& check);

  std::string file_;
  CadUnit unit_;
  double scale_;
  int dimension_ = 3;
  std::vector<Solid> solids_;  // They are in the file's order, and their groups are numbered from 1.
  std::vector<std::string> notices_;
};

}  // namespace cleave
