// The three ways to write options: as a command's words, as lines of a file, and as YAML.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cleave/base/words.hpp"
#include "cleave/input/option.hpp"

namespace cleave {

// Each throws InputError for what it cannot read.
std::vector<Option> parse_arguments(const Words& arguments);
std::vector<Option> parse_line(std::string_view line, const std::string& place);
std::vector<Option> parse_lines(std::string_view text, const std::string& file);

// Nested keys are joined by underscores, and lists by commas, as PETSc does it.
std::vector<Option> parse_yaml(std::string_view text, const std::string& file);

// The line that `parse_line` reads back as this option.
std::string to_line(const Option& option);

}  // namespace cleave
