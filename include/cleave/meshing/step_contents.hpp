// Reads from a STEP file what Gmsh does not report: the bodies of each product, and the other files that it
// refers to.
#pragma once

#include <string>
#include <vector>

#include "cleave/base/words.hpp"

namespace cleave {

struct StepBody {
  std::string name;
  std::string product;
  bool has_siblings;  // This tells whether the product has other bodies.
  int faces;          // These are the faces of its outer shell.
};

struct StepContents {
  // A body is listed once for each time that the assembly uses it, in the order in which the kernel reads
  // them.
  std::vector<StepBody> bodies;
  Words other_files;
};

StepContents read_step_contents(const std::string& file);

}  // namespace cleave
