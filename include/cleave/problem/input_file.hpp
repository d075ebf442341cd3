// A file that an option names as input.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cleave/base/file_format.hpp"

namespace cleave {

struct InputFile {
  std::string option;  // in lower case, such as "-mesh"
  std::string path;    // absolute

  // These are set only for a mesh. `includes` holds the further files that a script or an Abaqus file reads.
  std::optional<FileFormat> format{};
  std::vector<std::string> includes{};
};

}  // namespace cleave
