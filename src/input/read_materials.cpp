#include <algorithm>
#include <cmath>

#include "cleave/base/error.hpp"
#include "cleave/base/file_format.hpp"
#include "cleave/input/read_problem.hpp"
#include "cleave/model/catalogue.hpp"

namespace cleave {
namespace {

template <class Entry>
const Entry& named(std::span<const Entry> entries, const std::string& name) {
  return *std::find_if(entries.begin(), entries.end(),
                       [&](const Entry& entry) { return entry.name == name; });
}

void read_model(OptionValues& values, ModelChoice& model) {
  model.damage = values.choice("-model");
  model.split = values.choice("-split");
  const double gamma = values.number("-split_gamma");
  if (named(splits(), model.split).takes_gamma) {
    model.gamma = gamma;
  } else {
    values.no_effect("-split_gamma", "-split " + model.split + " takes no parameter");
  }
  model.driving_force =
      values.choice("-driving_force") == "rankine" ? DrivingForce::rankine : DrivingForce::energy;
  const std::string softening = values.choice("-softening");
  if (named(damage_models(), model.damage).takes_strength) {
    model.softening = softening;
  } else {
    values.no_effect("-softening", "-model " + model.damage + " has no softening curve to choose; czm has");
  }
  model.irreversibility = named(damage_models(), model.damage).default_irreversibility;
  if (values.has("-irreversibility")) {
    model.irreversibility =
        values.choice("-irreversibility") == "history" ? Irreversibility::history : Irreversibility::bounds;
  }
  values.record("-irreversibility", name_of(model.irreversibility));
  model.kappa = values.number("-kappa");
}

constexpr bool is_stiffness(Property property) { return property <= Property::mu; }

// Reads the options that start with `stem`. What they leave out is taken from `base`, or else is required.
class MaterialReader {
 public:
  struct Reading {
    Material material;
    MaterialValues values;
  };

  MaterialReader(OptionValues& values, const Problem& problem, std::string stem, const Reading* base)
      : values_(values), problem_(problem), stem_(std::move(stem)), is_region_(base != nullptr) {
    if (base != nullptr) {
      reading_ = {{.ell = base->material.ell}, base->values};
    }
  }

  Reading read() {
    read_stiffness();
    require(Property::gc);
    if (!is_region_ || values_.has(stem_ + "ell")) {
      reading_.material.ell = values_.number_like(stem_ + "ell", "-material_ell");
    }
    read_strength();
    read_thermal();
    if (!vary(reading_.values)) {
      reading_.material = with_values(reading_.material, reading_.values);
    }
    return reading_;
  }

 private:
  [[nodiscard]] std::string option(Property property) const { return stem_ + name_of(property); }
  [[nodiscard]] bool has(Property property) const { return values_.has(option(property)); }

  // What looks like a number gets a number's messages.
  Expression parse(Property property, const std::string& model) {
    const std::string name = option(property);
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
      return {to_text(values_.number_like(name, model)), values_.origin(name)};
    }
    Expression formula(text, values_.origin(name), problem_.tables,
                       has_data ? OtherNames::data_fields : OtherNames::refused);
    if (formula.uses_time()) {
      refuse(formula.origin(),
             "a material cannot change with t. Use only x, y, z and the mesh's data fields.");
    }
    return formula;
  }

  void add(Property property) {
    const std::string model = std::string("-material_") + name_of(property);
    const Range& range = find_declaration(model).declaration->range;
    if (!is_stiffness(property)) {
      std::erase_if(reading_.values, [&](const MaterialValue& old) { return old.property == property; });
    }
    reading_.values.push_back({property, parse(property, model), range.low, range.high});
  }

  void require(Property property) {
    if (!is_region_ || has(property)) {
      add(property);
    }
  }

  void pass_over(Property property, const std::string& reason) {
    if (has(property)) {
      parse(property, std::string("-material_") + name_of(property));
      values_.no_effect(option(property), reason);
    }
  }

  using Pair = std::array<Property, 2>;

  // A whole pair on the command line wins over the other pair in a file.
  bool is_chosen(const Pair& pair, const Pair& other) {
    const auto typed = [&](Property property) { return values_.on_command_line(option(property)); };
    return (has(pair[0]) || has(pair[1])) &&
           !(typed(other[0]) && typed(other[1]) && !typed(pair[0]) && !typed(pair[1]));
  }

  void read_stiffness() {
    constexpr Pair engineering{Property::young, Property::poisson};
    constexpr Pair lame{Property::lambda, Property::mu};
    const std::string pairs =
        stem_ + "young and " + stem_ + "poisson, or " + stem_ + "lambda and " + stem_ + "mu.";
    const auto origin = [&](const Pair& pair) { return values_.origin(option(pair[has(pair[0]) ? 0 : 1])); };
    const bool is_engineering = is_chosen(engineering, lame);
    if (is_engineering == is_chosen(lame, engineering)) {
      if (is_engineering) {
        refuse(origin(engineering),
               "the stiffness is also given by " + origin(lame) + ". Give one pair: " + pairs);
      }
      if (!is_region_) {
        refuse(values_.given().main_file, "the stiffness is required. Add " + pairs);
      }
      return;
    }
    // What a region replaces is not evaluated there.
    const Pair& pair = is_engineering ? engineering : lame;
    std::erase_if(reading_.values, [&](const MaterialValue& old) {
      const bool is_of_pair = old.property == pair[0] || old.property == pair[1];
      return is_of_pair ? has(old.property) : is_stiffness(old.property) && has(pair[0]) && has(pair[1]);
    });
    require(pair[0]);
    require(pair[1]);
  }

  void read_strength() {
    const std::string& model = problem_.model.damage;
    if (!named(damage_models(), model).takes_strength) {
      pass_over(Property::strength, "the strength of -model " + model +
                                        " follows from the stiffness, gc and ell (-dry_run prints it)");
      return;
    }
    if (!is_region_ && !has(Property::strength)) {
      refuse(values_.origin("-model"), model + " needs the tensile strength. Add -material_strength.");
    }
    require(Property::strength);
  }

  void read_thermal() {
    if (!problem_.thermal) {
      pass_over(Property::expansion, "there is no -temperature or -heat");
    } else if (has(Property::expansion)) {
      add(Property::expansion);
    }
    for (const Property property : {Property::conductivity, Property::capacity}) {
      if (problem_.thermal && problem_.thermal->conducts) {
        require(property);
      } else {
        pass_over(property, "it applies only with -heat");
      }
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

void read_materials(OptionValues& values, Problem& problem) {
  read_model(values, problem.model);
  const MaterialReader::Reading main = MaterialReader(values, problem, "-material_", nullptr).read();
  problem.material = main.material;
  problem.formulas = if_varying(main.values);
  bool expands = values.has("-material_expansion");
  for (const std::string& name : values.list("-regions")) {
    const std::string stem = "-region_" + name + "_";
    Selection selection = read_selection(values, problem.tables, "-region", name);
    const MaterialReader::Reading own = MaterialReader(values, problem, stem, &main).read();
    Region region{name, std::move(selection), own.material, if_varying(own.values)};
    region.material.unbreakable = values.flag(stem + "unbreakable");
    const auto is_given = [&](const char* key) { return values.has(stem + key); };
    if (std::ranges::none_of(property_names, is_given) && !is_given("ell") && !is_given("unbreakable")) {
      values.notice("-regions", in_quotes(name) + " gives no value of its own, so it has the main material.");
    }
    expands = expands || is_given("expansion");
    problem.regions.push_back(std::move(region));
  }
  if (problem.thermal && !expands) {
    values.notice(problem.thermal->conducts ? "-heat" : "-temperature",
                  "the temperature causes no stress, since there is no -material_expansion.");
  }
}

}  // namespace cleave
