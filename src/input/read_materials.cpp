#include <algorithm>
#include <cmath>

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

// Reads the options that start with `stem`. What they leave out is taken from `base`, or else is required.
class MaterialReader {
 public:
  MaterialReader(OptionValues& values, std::string stem, const Material* base)
      : values_(values), stem_(std::move(stem)), base_(base) {}

  Material read(const ModelChoice& model) {
    Material material = base_ == nullptr ? Material{} : *base_;
    read_elasticity(material);
    material.gc = value("gc", material.gc);
    material.ell = value("ell", material.ell);
    if (named(damage_models(), model.damage).takes_strength) {
      if (base_ == nullptr && !has("strength")) {
        refuse(values_.origin("-model"),
               model.damage + " needs the tensile strength. Add -material_strength.");
      }
      material.strength = value("strength", material.strength);
    } else if (has("strength")) {
      value("strength", 0);
      values_.no_effect(stem_ + "strength",
                        "the strength of -model " + model.damage +
                            " follows from the stiffness, gc and ell (-dry_run prints it)");
    }
    return material;
  }

 private:
  [[nodiscard]] bool has(const char* key) const { return values_.has(stem_ + key); }

  double value(const char* key, double inherited) {
    return base_ == nullptr || has(key) ? values_.number_like(stem_ + key, std::string("-material_") + key)
                                        : inherited;
  }

  // A whole pair on the command line wins over the other pair in a file.
  bool overrides(const std::array<const char*, 2>& pair, const std::array<const char*, 2>& other) {
    const auto typed = [&](const char* key) { return values_.on_command_line(stem_ + key); };
    return typed(pair[0]) && typed(pair[1]) && !typed(other[0]) && !typed(other[1]);
  }

  void read_elasticity(Material& material) {
    const bool engineering =
        (has("young") || has("poisson")) && !overrides({"lambda", "mu"}, {"young", "poisson"});
    const bool lame = (has("lambda") || has("mu")) && !overrides({"young", "poisson"}, {"lambda", "mu"});
    const std::string pairs =
        stem_ + "young and " + stem_ + "poisson, or " + stem_ + "lambda and " + stem_ + "mu.";
    const std::string engineering_origin = values_.origin(stem_ + (has("young") ? "young" : "poisson"));
    const std::string lame_origin = values_.origin(stem_ + (has("lambda") ? "lambda" : "mu"));
    if (engineering && lame) {
      refuse(engineering_origin,
             "the stiffness is also given by " + lame_origin + ". Give one pair: " + pairs);
    }
    if (engineering) {
      const double young = value("young", base_ == nullptr ? 0 : base_->young());
      const double poisson = value("poisson", base_ == nullptr ? 0 : base_->poisson());
      material.lambda = young * poisson / ((1 + poisson) * (1 - 2 * poisson));
      material.mu = young / (2 * (1 + poisson));
    } else if (lame) {
      material.lambda = value("lambda", material.lambda);
      material.mu = value("mu", material.mu);
      if (material.bulk() <= 0) {
        refuse(lame_origin, "the bulk modulus, lambda + 2 mu / 3, is not positive. lambda must be above " +
                                to_text(-2 * material.mu / 3) + ".");
      }
    } else if (base_ == nullptr) {
      refuse(values_.given().main_file, "the stiffness is required. Add " + pairs);
    }
    if (!std::isnormal(material.young())) {
      refuse(engineering ? engineering_origin : lame_origin,
             "this stiffness is beyond what double precision can work with. Use other units.");
    }
  }

  OptionValues& values_;
  std::string stem_;
  const Material* base_;
};

}  // namespace

void read_materials(OptionValues& values, const LoadTables& tables, Problem& problem) {
  read_model(values, problem.model);
  problem.material = MaterialReader(values, "-material_", nullptr).read(problem.model);
  for (const std::string& name : values.list("-regions")) {
    const std::string stem = "-region_" + name + "_";
    Region region{name, read_selection(values, tables, "-region", name),
                  MaterialReader(values, stem, &problem.material).read(problem.model)};
    region.material.unbreakable = values.flag(stem + "unbreakable");
    const Words keys{"young", "poisson", "lambda", "mu", "gc", "ell", "strength", "unbreakable"};
    if (std::none_of(keys.begin(), keys.end(),
                     [&](const std::string& key) { return values.has(stem + key); })) {
      values.notice("-regions", in_quotes(name) + " gives no value of its own, so it has the main material.");
    }
    problem.regions.push_back(std::move(region));
  }
}

}  // namespace cleave
