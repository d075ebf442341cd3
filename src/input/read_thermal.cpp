// The temperature, and the conditions of heat conduction.
#include "cleave/base/text.hpp"
#include "cleave/input/read_problem.hpp"

namespace cleave {
namespace {

void check_heat_on(const Condition& condition, bool conducts) {
  for (const auto& value : {condition.temperature, condition.flux, condition.film, condition.ambient}) {
    if (value && !conducts) {
      refuse(value->origin(),
             "this is a condition of heat conduction. Add -heat, or give the whole field with -temperature.");
    }
  }
  if (const auto& given = condition.film ? condition.film : condition.ambient;
      given && !(condition.film && condition.ambient)) {
    refuse(given->origin(), concat("convection needs the film coefficient and the temperature outside. Add ",
                                   condition.selection.option, condition.film ? "_ambient." : "_film."));
  }
  if (const auto& flow = condition.flux ? condition.flux : condition.film; flow && condition.temperature) {
    refuse(flow->origin(), concat("this contradicts ", condition.temperature->origin(),
                                  ": give the temperature or the flow of heat, not both."));
  }
}

}  // namespace

std::optional<Thermal> read_thermal(OptionValues& values, const LoadTables& tables) {
  const bool conducts = values.flag("-heat");
  const std::optional<Expression> temperature = values.formula("-temperature", tables);
  const double reference = values.number("-temperature_reference");
  if (!conducts) {
    values.forget("-heat");
  }
  if (!conducts && !temperature) {
    values.no_effect("-temperature_reference", "there is no -temperature or -heat");
    return std::nullopt;
  }
  if (conducts && temperature && temperature->uses_time()) {
    values.notice("-temperature", "with -heat this is taken at t = 0 alone.");
  }
  return Thermal{
      temperature.value_or(Expression(to_text(reference), values.origin("-temperature_reference"))),
      reference, conducts};
}

void check_heat_conditions(OptionValues& values, Problem& problem) {
  for (const Condition& condition : problem.conditions) {
    check_heat_on(condition, problem.thermal && problem.thermal->conducts);
  }
  // A thermal stress can rise and fall, and leave no trace in the forces by which steps are chosen.
  if (problem.load.adaptive && problem.thermal &&
      (problem.thermal->conducts || problem.thermal->temperature.uses_time())) {
    problem.load.may_exceed_dt = false;
    values.notice("-load_adaptive", "as the temperature changes, no step will be longer than -load_dt.");
  }
}

}  // namespace cleave
