// cleave's options, declared once. -help, the checks, the suggestions and docs/options.md come from here.
#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/base/words.hpp"

namespace cleave {

// `petsc` marks the PETSc options that -help mentions; they are passed on like any other.
enum class OptionKind { flag, integer, number, choice, formula, path, list, text, petsc };

struct Range {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  bool with_low = false;
  bool with_high = false;

  [[nodiscard]] bool holds(double value) const;
  [[nodiscard]] std::string text() const;  // "above 0 and below 2"; empty if any number will do
};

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

struct Match {
  const Declaration* declaration = nullptr;  // null unless the option is cleave's
  std::string item;                          // what stands for NAME, in lower case
};

Match find_declaration(std::string_view name);

// The option that lists the items of this one: "-bcs" for "-bc_top_ux".
std::string list_option_of(std::string_view name);

std::string help_text();

}  // namespace cleave
