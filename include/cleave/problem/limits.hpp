// The limits on what the user may give.
#pragma once

#include <cstddef>

namespace cleave::limits {

constexpr std::size_t options_file_megabytes = 1;
constexpr std::size_t table_file_megabytes = 16;
constexpr std::size_t nesting = 16;  // of options files, and of YAML mappings
constexpr std::size_t options_files = 100;
constexpr std::size_t options = 20000;
constexpr std::size_t petsc_options = 400;  // PETSc 3.18 has room for 512, ours included
constexpr std::size_t name_length = 200;
constexpr std::size_t list_items = 1000;
constexpr std::size_t formula_length = 10000;
constexpr int steps = 1000000;

}  // namespace cleave::limits
