#include "cleave/heat/heat_reader.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/heat/temperature_field.hpp"

namespace cleave {
namespace {

void check_heat_on(const Condition& condition, bool conducts) {
  const std::optional<Expression> temperature = condition.coupled_value(temperature_name);
  const std::optional<Expression> flux = condition.coupled_value("flux");
  const std::optional<Expression> film = condition.coupled_value("film");
  const std::optional<Expression> ambient = condition.coupled_value("ambient");
  for (const auto& value : {temperature, flux, film, ambient}) {
    if (value && !conducts) {
      refuse(value->origin(),
             "this is a condition of heat conduction. Add -heat, or give the whole field with -temperature.");
    }
  }
  if (const auto& given = film ? film : ambient; given && !(film && ambient)) {
    refuse(given->origin(), concat("convection needs the film coefficient and the temperature outside. Add ",
                                   condition.selection.option, film ? "_ambient." : "_film."));
  }
  if (const auto& flow = flux ? flux : film; flow && temperature) {
    refuse(flow->origin(), concat("this contradicts ", temperature->origin(),
                                  ": give the temperature or the flow of heat, not both."));
  }
}

void notice_no_expansion(OptionValues& values, const Problem& problem, const Thermal& thermal) {
  const auto expands = [&](const Region& region) {
    return values.has(region.selection.option + "_expansion");
  };
  if (!values.has("-material_expansion") && std::ranges::none_of(problem.regions, expands)) {
    values.notice(thermal.conducts ? "-heat" : "-temperature",
                  "the temperature causes no stress, since there is no -material_expansion.");
  }
}

Coupling coupling_of(const Thermal& thermal) {
  return {.label = "heat",
          .summary = concat(thermal.conducts ? "conduction from T = " : "T = ", thermal.temperature.text(),
                            "; free of stress at ", thermal.reference),
          .restart_lines = concat(thermal.conducts ? "heat conduction" : "a given temperature",
                                  "\nreference temperature ", thermal.reference, '\n'),
          .parameters = {&thermal_expansion, &thermal_conductivity, &heat_capacity},
          .formulas = {{temperature_name, thermal.temperature}},
          .flags = thermal.conducts ? Words{"conducts"} : Words{},
          .columns = thermal.conducts ? Words{"heat_input"} : Words{},
          .older_tables_lack_columns = true,
          .probed_fields = {temperature_name},
          .has_eigenstrain = true,
          .bind = [thermal](const CouplingSite& site) {
            return std::make_unique<TemperatureField>(thermal, site);
          }};
}

class HeatReader final : public CouplingReader {
 public:
  [[nodiscard]] OptionGroup options() const override {
    using enum OptionKind;
    return {
        "Heat",
        {{"-temperature", formula, "FORMULA", "the temperature; with -heat, that at t = 0"},
         {"-temperature_reference", number, "T", "the temperature free of stress", "0"},
         material_option(thermal_expansion),
         {"-heat", flag, "", "solve transient conduction, with t as the time", "false"},
         material_option(thermal_conductivity),
         material_option(heat_capacity),
         {"-bc_NAME_{temperature,flux}", formula, "FORMULA", "held temperature; heat flowing in, per area"},
         {"-bc_NAME_{film,ambient}", formula, "FORMULA", "convection: film (ambient - T) flows in"}}};
  }

  [[nodiscard]] std::vector<ConditionKey> condition_keys() const override {
    return {{temperature_name, false}, {"flux", true}, {"film", true}, {"ambient", false}};
  }

  [[nodiscard]] std::optional<std::string> solver_prefix() const override { return "heat"; }

  void read_switches(OptionValues& values, const LoadTables& tables) override {
    const bool conducts = values.flag("-heat");
    const std::optional<Expression> temperature = values.formula("-temperature", tables);
    const double reference = values.number("-temperature_reference");
    if (!conducts) {
      values.forget("-heat");
    }
    if (!conducts && !temperature) {
      values.no_effect("-temperature_reference", no_temperature);
      return;
    }
    if (conducts && temperature && temperature->uses_time()) {
      values.notice("-temperature", "with -heat this is taken at t = 0 alone.");
    }
    thermal_ =
        Thermal{temperature.value_or(Expression(to_text(reference), values.origin("-temperature_reference"))),
                reference, conducts};
  }

  [[nodiscard]] std::vector<ParameterUse> parameter_uses() const override {
    const auto unless = [](bool is_used, const char* reason) {
      return is_used ? std::nullopt : std::optional<std::string>(reason);
    };
    return {{&thermal_expansion, unless(thermal_.has_value(), no_temperature)},
            {&thermal_conductivity, unless(conducts(), no_conduction)},
            {&heat_capacity, unless(conducts(), no_conduction)}};
  }

  std::optional<Coupling> read(OptionValues& values, LoadReader& loads, Problem& problem) override {
    for (const Condition& condition : problem.conditions) {
      check_heat_on(condition, conducts());
    }
    if (!thermal_) {
      return std::nullopt;
    }
    const Expression& temperature = thermal_->temperature;
    notice_no_expansion(values, problem, *thermal_);
    if (!conducts()) {
      loads.check(temperature);
    }
    // A thermal stress can rise and fall, and leave no trace in the forces by which steps are chosen.
    if (problem.load.adaptive && (conducts() || temperature.uses_time())) {
      problem.load.may_exceed_dt = false;
      values.notice("-load_adaptive", "as the temperature changes, no step will be longer than -load_dt.");
    }
    Coupling coupling = coupling_of(*thermal_);
    if (values.has("-load_control")) {
      if (conducts()) {
        refuse(values.origin("-load_control"),
               "this makes t a load factor, and -heat needs it as the time. Give one of the two.");
      }
      coupling.proportional_values.emplace_back(
          concat('(', temperature.text(), ") - (", to_text(thermal_->reference), ')'), temperature.origin(),
          problem.tables);
    }
    return coupling;
  }

 private:
  static constexpr const char* no_temperature = "there is no -temperature or -heat";
  static constexpr const char* no_conduction = "it applies only with -heat";

  [[nodiscard]] bool conducts() const { return thermal_ && thermal_->conducts; }

  std::optional<Thermal> thermal_;
};

}  // namespace

std::unique_ptr<CouplingReader> make_heat_reader() { return std::make_unique<HeatReader>(); }

}  // namespace cleave
