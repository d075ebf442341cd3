// Reads the sides, edges and corners of a mesh from Neper. They stand in the sections $NSets and $Fasets of
// its .msh file, and not among the elements.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/formats/msh_scanner.hpp"

namespace cleave {

class NeperSets {
 public:
  // Reads the open section and its end mark. The sets are text even in a binary file.
  void read(MshScanner& in, bool of_faces);

  // Makes a group of each set, unless a group of that name has elements already. Throws InputError.
  void add_groups(const std::string& file, GmshModel& model) const;

 private:
  using Tags = std::vector<std::uint64_t>;
  struct Members {
    Tags nodes;
    std::vector<Tags> faces;  // Each lists all its nodes, also those in the middle of its edges.
  };

  std::map<std::string, Members> sets_;
};

}  // namespace cleave
