#include "cleave/model/parameters.hpp"

#include <algorithm>
#include <utility>

#include "cleave/base/words.hpp"
#include "cleave/model/catalogue.hpp"
#include "cleave/model/damage/czm.hpp"

namespace cleave {
namespace {

// A material stores λ and μ, so the first two are converted and need no place of their own.
const Parameter youngs_modulus{.name = "young",
                               .symbol = "E",
                               .help = "Young's modulus",
                               .range = positive,
                               .fallback = "(one pair is required)",
                               .slot = no_slot};
const Parameter poissons_ratio{.name = "poisson",
                               .symbol = "NU",
                               .help = "Poisson's ratio",
                               .range = {.low = -1, .high = 0.5},
                               .slot = no_slot};
const Parameter first_lame{.name = "lambda",
                           .symbol = "LAMBDA",
                           .help = "first Lame parameter, in place of E and NU",
                           .member = &Material::lambda};
const Parameter second_lame{.name = "mu",
                            .symbol = "MU",
                            .help = "shear modulus, in place of E and NU",
                            .range = positive,
                            .member = &Material::mu};

// It holds either pair of constants, and converts it to the other pair only when that is needed.
class IsotropicConstants {
 public:
  explicit IsotropicConstants(const Material& material) : first_(material.lambda), second_(material.mu) {}

  void set(const Parameter* parameter, double value) {
    convert(parameter == &youngs_modulus || parameter == &poissons_ratio);
    (parameter == &youngs_modulus || parameter == &first_lame ? first_ : second_) = value;
  }

  void store_in(Material& material) {
    convert(false);
    material.lambda = first_;
    material.mu = second_;
  }

 private:
  void convert(bool to_engineering) {
    if (std::exchange(is_engineering_, to_engineering) == to_engineering) {
      return;
    }
    const Material lame{.lambda = first_, .mu = second_};
    const double young = first_;
    const double poisson = second_;
    first_ = to_engineering ? lame.young() : young * poisson / ((1 + poisson) * (1 - 2 * poisson));
    second_ = to_engineering ? lame.poisson() : young / (2 * (1 + poisson));
  }

  bool is_engineering_ = false;
  double first_;   // E or λ
  double second_;  // ν or μ
};

bool is_among(const Parameters& parameters, const Parameter* parameter) {
  return std::ranges::count(parameters, parameter) > 0;
}

// Calls `visit(name, parameters)` for each damage model and each split.
template <class Visit>
void for_each_law_part(const Visit& visit) {
  for (const DamageModel& model : damage_models()) {
    visit(model.name, model.declares.parameters);
  }
  for (const Split& split : splits()) {
    visit(split.name, split.declares.parameters);
  }
}

std::string reason_for_no_use(const Parameter& parameter, const ModelChoice& choice) {
  return &parameter == &tensile_strength
             ? "the strength of -model " + choice.damage +
                   " follows from the stiffness, gc and ell (-dry_run prints it)"
             : "it applies only to " + join(laws_that_declare(parameter), " and ");
}

}  // namespace

const std::vector<Parameters>& stiffness_sets() {
  static const std::vector<Parameters> sets{{&youngs_modulus, &poissons_ratio}, {&first_lame, &second_lame}};
  return sets;
}

bool is_stiffness(const Parameter& parameter) {
  return std::ranges::any_of(stiffness_sets(),
                             [&](const Parameters& set) { return is_among(set, &parameter); });
}

std::vector<std::string> laws_that_declare(const Parameter& parameter) {
  Words names;
  for_each_law_part([&](std::string_view name, const Parameters& declared) {
    if (is_among(declared, &parameter)) {
      names.emplace_back(name);
    }
  });
  return names;
}

std::vector<ParameterUse> parameter_uses(const ModelChoice& choice) {
  std::vector<ParameterUse> uses{{&fracture_toughness}, {&regularisation_length}};
  const Parameters used = declaration_of(choice).parameters;
  for_each_law_part([&](std::string_view /*name*/, const Parameters& declared) {
    for (const Parameter* parameter : declared) {
      if (std::ranges::count(uses, parameter, &ParameterUse::parameter) > 0) {
        continue;
      }
      const bool is_of_model = is_among(damage_model_of(choice).declares.parameters, parameter);
      uses.push_back(is_among(used, parameter)
                         ? ParameterUse{parameter, std::nullopt, is_of_model ? choice.damage : ""}
                         : ParameterUse{parameter, reason_for_no_use(*parameter, choice)});
    }
  });
  return uses;
}

const Parameters& always_recorded_parameters() {
  static const Parameters recorded{&first_lame, &second_lame, &fracture_toughness, &regularisation_length,
                                   &tensile_strength};
  return recorded;
}

void set_values(Material& material, std::span<const ParameterValue> values) {
  IsotropicConstants constants(material);
  for (const auto& [parameter, value] : values) {
    if (is_stiffness(*parameter)) {
      constants.set(parameter, value);
    } else {
      material = with_value(material, *parameter, value);
    }
  }
  constants.store_in(material);
}

std::optional<StiffnessFault> find_stiffness_fault(const Material& material) {
  if (material.bulk() <= 0) {
    return StiffnessFault{&first_lame, "the bulk modulus, lambda + 2 mu / 3, is not positive",
                          "lambda must be above " + to_text(-2 * material.mu / 3) + ".", true};
  }
  if (!std::isnormal(material.young())) {
    return StiffnessFault{&first_lame, "this stiffness is beyond what double precision can work with",
                          "Use other units.", false};
  }
  return std::nullopt;
}

}  // namespace cleave
