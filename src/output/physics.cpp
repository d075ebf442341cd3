#include "cleave/output/physics.hpp"

#include <algorithm>
#include <cstdint>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/model/catalogue.hpp"

namespace cleave {
namespace {

// An attribute of the file holds less than 64 kB, so a long formula is known by its start and a hash.
std::string formula_text(const Expression& formula) {
  constexpr std::size_t longest = 80;
  const std::string text = replace_all(formula.text(), " ", "");
  std::uint64_t hash = 0;
  for (const char letter : text) {
    hash = 1099511628211 * hash + static_cast<unsigned char>(letter);
  }
  return text.size() <= longest ? text : concat(text.substr(0, longest), "... ", std::hex, hash);
}

std::string material_text(const std::string& name, const Material& material, const MaterialValues& formulas,
                          const Parameters& declared) {
  std::string text;
  const auto add = [&](const char* key, const auto& value) {
    text += concat(name, ' ', key, ' ', value, '\n');
  };
  for (const MaterialValue& given : formulas) {
    add(given.parameter->name, formula_text(given.value));
  }
  const Parameters& always = always_recorded_parameters();
  for (const Parameter* parameter : always) {
    add(parameter->name, value_of(material, *parameter));
  }
  text += name + (material.unbreakable ? " unbreakable\n" : " breakable\n");
  for (const Parameter* parameter : declared) {
    if (std::ranges::count(always, parameter) == 0) {
      add(parameter->name, value_of(material, *parameter));
    }
  }
  return text;
}

}  // namespace

std::string physics_of(const Problem& problem, int dimension) {
  const ModelChoice& model = problem.model;
  std::string text = concat("model ", damage_title(model), "\nsplit ", model.split, "\nsplit gamma ",
                            model.gamma, "\nirreversibility ", name_of(model.irreversibility), '\n');
  if (dimension == 2) {
    text += concat("plane ", plane_of(model), "\nthickness ", problem.thickness, '\n');
  }
  for (const Coupling& coupling : problem.couplings) {
    text += coupling.restart_lines;
  }
  const Parameters declared = declared_parameters(problem);
  text += concat("regions ", problem.regions.size(), '\n');
  text += material_text("material", problem.material, problem.formulas, declared);
  for (const Region& region : problem.regions) {
    text += material_text("region " + region.name, region.material, region.formulas, declared);
  }
  return text + (problem.data ? "data fields of checksum " + problem.data->checksum() + '\n' : "");
}

std::optional<std::pair<std::string, std::string>> first_change(const std::string& before,
                                                                const std::string& after) {
  const Words then = split(before, '\n');
  const Words now = split(after, '\n');
  const auto [old_line, new_line] = std::ranges::mismatch(then, now);
  if (old_line == then.end() || new_line == now.end()) {
    return std::nullopt;  // each text ends in an empty line, so one cannot be the start of the other
  }
  return std::pair(*old_line, *new_line);
}

}  // namespace cleave
