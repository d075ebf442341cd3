// The options from PETSC_OPTIONS, the options files and the command line, each winning over those before.
#pragma once

#include <petscsys.h>

#include <map>
#include <string>
#include <vector>

#include "cleave/base/words.hpp"
#include "cleave/input/option.hpp"

namespace cleave {

struct GivenOptions {
  std::vector<Option> options;               // those in force, in the order of their first mention
  std::map<std::string, std::size_t> index;  // by name in lower case
  std::vector<Option> overridden;

  // All options in the order in which they were written. Each -options_file is followed by what it holds.
  std::vector<Option> as_written;
  std::string main_file;  // the last options file that no other file names
  Words notices;

  [[nodiscard]] const Option* find(const std::string& name) const;

  // The items that a list had in the values that were overridden.
  [[nodiscard]] Words earlier_items(const std::string& name) const;
};

bool names_options_file(const Option& option);

// Collective.
GivenOptions gather_options(MPI_Comm comm, const std::vector<Option>& command_line);

// Returns the options that are PETSc's. Throws InputError for one that looks like cleave's but is not.
std::vector<Option> sort_out_petsc_options(GivenOptions& given);

}  // namespace cleave
