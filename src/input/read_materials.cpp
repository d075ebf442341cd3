#include <algorithm>
#include <cmath>

#include "cleave/base/error.hpp"
#include "cleave/base/file_format.hpp"
#include "cleave/base/text.hpp"
#include "cleave/input/read_problem.hpp"
#include "cleave/model/catalogue.hpp"

namespace cleave {
namespace {

void read_model(OptionValues& values, ModelChoice& model) {
  model.damage = values.choice("-model");
  model.split = values.choice("-split");
  const double gamma = values.number("-split_gamma");
  if (split_of(model).takes_gamma) {
    model.gamma = gamma;
  } else {
    values.no_effect("-split_gamma", "-split " + model.split + " takes no parameter");
  }
  model.driving_force =
      values.choice("-driving_force") == "rankine" ? DrivingForce::rankine : DrivingForce::energy;
  const std::string softening = values.choice("-softening");
  if (damage_model_of(model).takes_softening) {
    model.softening = softening;
  } else {
    values.no_effect("-softening", "-model " + model.damage + " has no softening curve to choose; czm has");
  }
  model.irreversibility = damage_model_of(model).default_irreversibility;
  if (values.has("-irreversibility")) {
    model.irreversibility =
        values.choice("-irreversibility") == "history" ? Irreversibility::history : Irreversibility::bounds;
  }
  values.record("-irreversibility", name_of(model.irreversibility));
  model.kappa = values.number("-kappa");
}

// Reads the options that start with `stem`. What they leave out is taken from `base`, or else is required.
class MaterialReader {
 public:
  struct Reading {
    Material material;
    MaterialValues values;
    bool has_own_value = false;
  };

  MaterialReader(OptionValues& values, const Problem& problem, std::string stem, const Reading* base)
      : values_(values), problem_(problem), stem_(std::move(stem)), is_region_(base != nullptr) {
    reading_.values = is_region_ ? base->values : MaterialValues{};
  }

  Reading read(std::span<const ParameterUse> uses) {
    read_stiffness();
    for (const ParameterUse& use : uses) {
      read(use);
    }
    if (!vary(reading_.values)) {
      reading_.material = with_values(reading_.material, reading_.values);
    }
    return reading_;
  }

 private:
  [[nodiscard]] std::string option(const Parameter* parameter) const { return stem_ + parameter->name; }
  [[nodiscard]] bool has(const Parameter* parameter) const { return values_.has(option(parameter)); }

  double number(const Parameter* parameter) {
    return values_.number_like(option(parameter), material_option(*parameter).name);
  }

  // What looks like a number gets a number's messages.
  Expression parse(const Parameter* parameter) {
    const std::string name = option(parameter);
    const std::string text = plain_typography(values_.text(name));
    const bool has_data = file_format(problem_.mesh) == FileFormat::msh;
    const auto is_formula = [&] {
      try {
        const Expression trial(text, "", problem_.tables, OtherNames::data_fields);
        return !to_number(text);
      } catch (const InputError&) {
        return text.find_first_of("*(?") != std::string::npos;
      }
    };
    if (!is_formula()) {
      return {to_text(number(parameter)), values_.origin(name)};
    }
    Expression formula(text, values_.origin(name), problem_.tables,
                       has_data ? OtherNames::data_fields : OtherNames::refused);
    if (formula.uses_time()) {
      refuse(formula.origin(),
             "a material cannot change with t. Use only x, y, z and the mesh's data fields.");
    }
    return formula;
  }

  void read(const ParameterUse& use) {
    const Parameter* parameter = use.parameter;
    reading_.has_own_value = reading_.has_own_value || has(parameter);
    if (use.unused_since) {
      if (has(parameter)) {
        parse(parameter);
        values_.no_effect(option(parameter), *use.unused_since);
      }
      return;
    }
    const bool is_required = !is_region_ && !parameter->is_optional;
    if (is_required && !has(parameter) && !use.model.empty()) {
      refuse(values_.origin("-model"),
             concat(use.model, " needs the ", parameter->help, ". Add ", option(parameter), '.'));
    }
    const bool is_read = is_required || has(parameter);
    if (!parameter->may_vary) {
      reading_.material = with_value(reading_.material, *parameter,
                                     is_read ? number(parameter) : value_of(problem_.material, *parameter));
    } else if (is_read) {
      std::erase_if(reading_.values, [&](const MaterialValue& old) { return old.parameter == parameter; });
      reading_.values.push_back({parameter, parse(parameter)});
    }
  }

  // A whole set on the command line wins over another set in a file.
  [[nodiscard]] bool is_chosen(const Parameters& set) const {
    const auto is_typed = [&](const Parameter* parameter) {
      return values_.on_command_line(option(parameter));
    };
    const auto is_typed_whole = [&](const Parameters& other) { return std::ranges::all_of(other, is_typed); };
    return first_given(set) != nullptr &&
           (std::ranges::any_of(set, is_typed) || std::ranges::none_of(stiffness_sets(), is_typed_whole));
  }

  [[nodiscard]] const Parameter* first_given(const Parameters& set) const {
    const auto found = std::ranges::find_if(set, [&](const Parameter* parameter) { return has(parameter); });
    return found == set.end() ? nullptr : *found;
  }

  [[nodiscard]] std::string stiffness_options() const {
    Words sets;
    for (const Parameters& set : stiffness_sets()) {
      Words names;
      std::ranges::transform(set, std::back_inserter(names),
                             [&](const Parameter* parameter) { return option(parameter); });
      sets.push_back(join(names, " and "));
    }
    return join(sets, ", or ") + '.';
  }

  void read_stiffness() {
    std::vector<Parameters> chosen;
    std::ranges::copy_if(stiffness_sets(), std::back_inserter(chosen),
                         [&](const Parameters& set) { return is_chosen(set); });
    if (chosen.size() > 1) {
      const auto origin = [&](const Parameters& set) { return values_.origin(option(first_given(set))); };
      refuse(origin(chosen[0]), "the stiffness is also given by " + origin(chosen[1]) +
                                    ". Give one pair: " + stiffness_options());
    }
    if (chosen.empty()) {
      if (!is_region_) {
        refuse(values_.given().main_file, "the stiffness is required. Add " + stiffness_options());
      }
      return;
    }
    // A value that a region replaces is not evaluated there.
    const Parameters& set = chosen[0];
    if (std::ranges::all_of(set, [&](const Parameter* parameter) { return has(parameter); })) {
      std::erase_if(reading_.values, [](const MaterialValue& old) { return is_stiffness(*old.parameter); });
    }
    for (const Parameter* parameter : set) {
      read(ParameterUse{parameter});
    }
  }

  OptionValues& values_;
  const Problem& problem_;
  std::string stem_;
  bool is_region_;
  Reading reading_;
};

MaterialValues if_varying(const MaterialValues& values) { return vary(values) ? values : MaterialValues{}; }

}  // namespace

void read_materials(OptionValues& values, const CouplingReaders& couplings, Problem& problem) {
  read_model(values, problem.model);
  std::vector<ParameterUse> uses = parameter_uses(problem.model);
  for (const auto& coupling : couplings) {
    std::ranges::move(coupling->parameter_uses(), std::back_inserter(uses));
  }
  const MaterialReader::Reading main = MaterialReader(values, problem, "-material_", nullptr).read(uses);
  problem.material = main.material;
  problem.formulas = if_varying(main.values);

  for (const std::string& name : values.list("-regions")) {
    const std::string stem = "-region_" + name + "_";
    Selection selection = read_selection(values, problem.tables, "-region", name);
    const MaterialReader::Reading own = MaterialReader(values, problem, stem, &main).read(uses);
    Region region{name, std::move(selection), own.material, if_varying(own.values)};
    region.material.unbreakable = values.flag(stem + "unbreakable");
    if (!own.has_own_value && !values.has(stem + "unbreakable")) {
      values.notice("-regions", in_quotes(name) + " gives no value of its own, so it has the main material.");
    }

    problem.regions.push_back(std::move(region));
  }
}

}  // namespace cleave
