// Each of cleave's options is declared once: here, by a law or by a coupling. The text of -help, the checks,
// the spelling suggestions and docs/options.md all follow from the declarations.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "cleave/base/range.hpp"
#include "cleave/base/words.hpp"
#include "cleave/model/parameter.hpp"

namespace cleave {

// `petsc` marks the PETSc options that -help mentions; they are passed on like any other.
enum class OptionKind { flag, integer, number, choice, formula, path, list, text, petsc };

struct Declaration {
  std::string name;  // NAME stands for an item of a list, and {a,b} for each of a and b
  OptionKind kind;
  std::string argument;  // for a choice: "first|second"
  std::string help;
  std::string fallback{};  // the default value; in parentheses, words on what happens without one
  Range range{};

  [[nodiscard]] Words names() const;  // with the braces expanded
  [[nodiscard]] bool has_default() const { return !fallback.empty() && fallback.front() != '('; }
};

struct OptionGroup {
  std::string title;
  std::vector<Declaration> options;
};

const std::vector<OptionGroup>& declarations();

// Returns the declaration of the option -material_... that gives this parameter.
Declaration material_option(const Parameter& parameter);

// Returns the prefixes of PETSc's options for the inner solvers, without dashes: "u", "phi" and those of
// couplings.
Words inner_solver_prefixes();

struct Match {
  const Declaration* declaration = nullptr;  // null unless the option is cleave's
  std::string item;                          // what stands for NAME, in lower case
};

Match find_declaration(std::string_view name);

// Returns the option that lists the items of this one: "-bcs" for "-bc_top_ux".
std::string list_option_of(std::string_view name);

std::string help_text();

}  // namespace cleave
