// STEP, IGES and BREP files, through Gmsh's OpenCASCADE kernel.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cleave/base/file_format.hpp"
#include "cleave/formats/gmsh_model.hpp"

namespace cleave {

struct CadUnit {
  std::string statement;   // "lengths are in metres, the file's unit"
  double millimetres = 1;  // the kernel converts to those
};

// Throws InputError if the file is not of that format, or is cut short.
CadUnit read_cad_unit(const std::string& file, FileFormat format);

// The solids of a file, or if it is flat its faces, as Gmsh's open model. All throw InputError.
class CadPart {
 public:
  // `check` throws if the code that it is given, or Gmsh's log, tells of an error.
  CadPart(std::string file, const std::function<void(int)>& check);

  // `size` is in the file's unit. Returns about how many cells that makes.
  double choose_sizes(std::optional<double> size) const;

  // Makes a group of each solid and of each face; in 2D, of each face and each edge.
  void add_groups(GmshModel& model, std::vector<std::string>& notices) const;

  [[nodiscard]] const CadUnit& unit() const { return unit_; }

 private:
  struct Solid {
    std::string name;
    std::vector<int> pieces;  // entities; several where it overlaps another
  };

  void import(FileFormat format, const std::function<void(int)>& check) const;
  void find_solids();
  void drop_the_rest();
  void join_solids(const std::function<void(int)>& check);

  std::string file_;
  CadUnit unit_;
  int dimension_ = 3;
  std::vector<Solid> solids_;  // in the file's order, and numbered from 1
  std::vector<std::string> notices_;
};

}  // namespace cleave
