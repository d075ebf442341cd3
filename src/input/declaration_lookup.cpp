// What is made of the table in declarations.cpp: finding an option in it, and -help.
#include <map>

#include "cleave/input/declarations.hpp"

namespace cleave {
namespace {

// One entry for each name, with NAME left in.
const std::map<std::string, const Declaration*>& by_name() {
  static const auto index = [] {
    std::map<std::string, const Declaration*> entries;
    for (const OptionGroup& group : declarations()) {
      for (const Declaration& declaration : group.options) {
        if (declaration.kind == OptionKind::petsc) {
          continue;
        }
        for (const std::string& name : declaration.names()) {
          entries[name] = &declaration;
        }
      }
    }
    return entries;
  }();
  return index;
}

std::string help_line(const Declaration& declaration) {
  constexpr std::size_t column = 36;
  std::string line = "  " + std::string(trim(declaration.name + " " + declaration.argument));
  line += line.size() + 2 > column ? "\n" + std::string(column, ' ') : std::string(column - line.size(), ' ');
  line += declaration.help;
  const std::string& fallback = declaration.fallback;
  if (!fallback.empty() && fallback != "false") {
    line += " [" + (declaration.has_default() ? fallback : fallback.substr(1, fallback.size() - 2)) + "]";
  }
  return line + "\n";
}

}  // namespace

Words Declaration::names() const {
  const std::size_t open = name.find('{');
  if (open == std::string::npos) {
    return {name};
  }
  const std::size_t close = name.find('}');
  Words expanded;
  for (const std::string& part : split(name.substr(open + 1, close - open - 1), ',')) {
    expanded.push_back(name.substr(0, open).append(part).append(name, close + 1));
  }
  return expanded;
}

Match find_declaration(std::string_view name) {
  const std::string key = lower(name);
  if (const auto found = by_name().find(key); found != by_name().end()) {
    return {found->second, ""};
  }
  const std::size_t first = key.find('_');
  const std::size_t last = key.rfind('_');
  if (first != std::string::npos && last > first + 1) {
    const auto found = by_name().find(key.substr(0, first) + "_NAME" + key.substr(last));
    if (found != by_name().end()) {
      return {found->second, key.substr(first + 1, last - first - 1)};
    }
  }
  return {};
}

std::string list_option_of(std::string_view name) { return lower(name.substr(0, name.find('_'))) + "s"; }

std::string help_text() {
  std::string text =
      "cleave solves phase-field brittle fracture on a Gmsh mesh.\n\n"
      "Usage: [mpiexec -n RANKS] cleave -options_file FILE [OPTION VALUE]...\n"
      "Defaults are in [brackets]. Use any consistent units. A FORMULA is in x, y, z and t.\n";
  for (const OptionGroup& group : declarations()) {
    text += "\n" + group.title + "\n";
    for (const Declaration& declaration : group.options) {
      text += help_line(declaration);
    }
  }
  return text +
         "\nOther options, such as -log_view, go to PETSc. The reference is docs/options.md.\n"
         "Exit status: 0 done, 2 bad input, 3 a step did not converge, 1 anything else.\n";
}

}  // namespace cleave
