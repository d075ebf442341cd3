// An option as the user gave it.
#pragma once

#include <optional>
#include <string>

#include "cleave/problem/limits.hpp"

namespace cleave {

struct Option {
  std::string name;  // with one dash
  std::optional<std::string> value;
  std::string place;  // "beam.petscrc:12"; empty on the command line
  std::string file;   // the options file that holds it, if one does

  // The place on the command line, from 1, of this option or of the -options_file that led to it.
  std::size_t position = 0;

  // How a message about it begins: "beam.petscrc:12: -kappa".
  [[nodiscard]] std::string origin() const { return place.empty() ? name : place + ": " + name; }
};

}  // namespace cleave
