#include "cleave/model/catalogue.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>
#include <stdexcept>

#include "cleave/base/words.hpp"
#include "cleave/model/damage.hpp"
#include "cleave/model/damage/at1.hpp"
#include "cleave/model/damage/at2.hpp"
#include "cleave/model/damage/czm.hpp"
#include "cleave/model/elasticity.hpp"
#include "cleave/model/splits/none.hpp"
#include "cleave/model/splits/spectral.hpp"
#include "cleave/model/splits/star_convex.hpp"
#include "cleave/model/splits/voldev.hpp"

namespace cleave {
namespace {

constexpr Traits not_variational{.is_variational = false};

const std::vector<Split>& split_table() {
  static const std::vector<Split> table{
      {"spectral", false, spectral_split},
      {"none", false, no_split},
      {"voldev", false, voldev_split},
      {"star_convex", true, star_convex_split},
      {"hybrid", false, spectral_split, SplitForm::hybrid, {.traits = not_variational}},
      {"no_tension", false, nullptr, SplitForm::no_tension},
  };
  return table;
}

std::vector<DamageModel>& damage_table() {
  static std::vector<DamageModel> table{
      {"at2", Irreversibility::history, at2_shape},
      {"at1", Irreversibility::bounds, at1_shape},
      {"czm", Irreversibility::bounds, czm_shape, true, {.parameters = {&tensile_strength}}},
  };
  return table;
}

constexpr std::array softening_table{
    SofteningLaw{"linear", {}},
    SofteningLaw{"exponential", exponential_softening},
    SofteningLaw{"cornelissen", cornelissen_softening},
};

template <class Table>
const auto& entry(const Table& table, const std::string& name) {
  const auto found =
      std::find_if(table.begin(), table.end(), [&](const auto& row) { return row.name == name; });
  if (found == table.end()) {
    throw std::invalid_argument("no split, damage model or softening law is called " + name);
  }
  return *found;
}

void keep_largest(const LaneLaw& /*law*/, const Lanes& driving_energy, std::span<Lanes> history) {
  history[0] = max(history[0], driving_energy);
}

void add(LawDeclaration& sum, const LawDeclaration& part) {
  sum.parameters.insert(sum.parameters.end(), part.parameters.begin(), part.parameters.end());
  int earlier_variables = 0;
  for (const StateVariable& variable : sum.state) {
    earlier_variables += variable.width;
  }
  for (const PlacedTerm& placed : part.terms) {
    sum.terms.push_back({placed.term, earlier_variables + placed.first_variable});
  }
  sum.state.insert(sum.state.end(), part.state.begin(), part.state.end());
  sum.traits = {sum.traits.is_linear_when_intact && part.traits.is_linear_when_intact,
                sum.traits.is_homogeneous && part.traits.is_homogeneous,
                sum.traits.is_variational && part.traits.is_variational};
}

template <int Dim>
StretchedBar stretch(const Law& law, double g) {
  const auto respond_to = [&](double lateral) {
    Voigt<double, Dim> strain{1};
    std::fill(strain.begin() + 1, strain.begin() + Dim, lateral);
    return respond<Dim, Derivative::no>(law, g, strain);
  };
  const double poisson = law.material.poisson();
  double lateral = Dim == 2 && !law.plane_stress ? -poisson / (1 - poisson) : -poisson;
  if (g < 1) {
    double low = -2;
    double high = 2;
    for (int halving = 0; halving < 55; ++halving) {
      lateral = (low + high) / 2;
      (respond_to(lateral).stress[1] > 0 ? high : low) = lateral;
    }
  }
  const Response<double, Dim> response = respond_to(lateral);
  return {response.stress[0], response.driving_energy};
}

StretchedBar stretch(const Law& law, double g, const ModelChoice& choice, int dimension) {
  return dimension == 2 && !choice.axisymmetric ? stretch<2>(law, g) : stretch<3>(law, g);
}

}  // namespace

std::span<const Split> splits() { return split_table(); }
std::span<const DamageModel> damage_models() { return damage_table(); }
std::span<const SofteningLaw> softening_laws() { return softening_table; }

const Split& split_of(const ModelChoice& choice) { return entry(split_table(), choice.split); }
const DamageModel& damage_model_of(const ModelChoice& choice) { return entry(damage_table(), choice.damage); }

void add_damage_model(DamageModel model) { damage_table().push_back(std::move(model)); }

LawDeclaration declaration_of(const ModelChoice& choice) {
  LawDeclaration sum{.state = {{"history", 1, keep_largest}}};
  add(sum, damage_model_of(choice).declares);
  add(sum, split_of(choice).declares);
  if (choice.driving_force == DrivingForce::rankine) {
    add(sum, {.traits = not_variational});
  }
  return sum;
}

Law make_law(const Material& material, const ModelChoice& choice, int dimension) {
  // Below this a broken cell's stiffness would be lost in its neighbours' round-off.
  constexpr double least_kappa = 1e-12;
  Law law{.material = material,
          .degraded = {},
          .shape = {},
          .kappa = std::max(choice.kappa, least_kappa),
          .plane_stress = choice.plane_stress && dimension == 2};
  if (material.unbreakable) {
    law.shape = at2_shape(material, {});
    return law;
  }
  const Split& split = split_of(choice);
  if (split.degraded_part != nullptr) {
    law.degraded = split.degraded_part(material, choice.gamma);
  }
  law.form = split.form;
  law.driving_force = choice.driving_force;

  const DamageModel& model = damage_model_of(choice);
  law.shape = model.shape(material, stretch(law, 1, choice, dimension));
  if (model.takes_softening) {
    law.shape.softening = entry(softening_table, choice.softening).softening;
  }
  return law;
}

std::optional<std::string> objection(const Law& law, const ModelChoice& choice) {
  const Material& material = law.material;
  if (material.unbreakable) {
    return std::nullopt;
  }
  if (material.lambda < 0 && law.form == SplitForm::moduli &&
      law.degraded.mu_tension != law.degraded.mu_compression) {
    return "with a negative Poisson's ratio the " + choice.split +
           " split gives a damaged material a negative stiffness. Use -split voldev or -split none.";
  }
  // g is convex from here on: its second derivative at φ = 0 is 2 slope (slope - p - a₂).
  const double least_slope = law.shape.softening.power + law.shape.softening.a2;
  if (law.shape.slope < least_slope) {
    std::ostringstream text;
    text << "the length " << material.ell << " is too long for " << damage_title(choice)
         << " at this strength and toughness: a bar would snap back instead of softening. Use an ell below "
         << material.ell * law.shape.slope / least_slope << ", or a lower strength.";
    return text.str();
  }
  return std::nullopt;
}

std::string damage_title(const ModelChoice& choice) {
  const ModelChoice usual;
  Words others;
  if (choice.softening != usual.softening) {
    others.push_back("softening " + choice.softening);
  }
  if (choice.driving_force != usual.driving_force) {
    others.push_back(std::string("driving force ") + name_of(choice.driving_force));
  }
  return others.empty() ? choice.damage : choice.damage + " (" + join(others, ", ") + ")";
}

double implied_strength(const Material& material, const ModelChoice& choice, int dimension) {
  const Law law = make_law(material, choice, dimension);
  constexpr int samples = 400;
  double peak = 0;
  for (int sample = 0; sample < samples; ++sample) {
    // The strain at which this φ is in balance: g' Ψ⁺ + G_c w' / (c_w ℓ) = 0.
    const double phi = static_cast<double>(sample) / samples;
    const Derivatives<double> g = degradation(law, phi);
    const StretchedBar bar = stretch(law, g.value, choice, dimension);
    const double resistance = material.gc * crack_function(law, phi).first / (law.shape.c_w * material.ell);
    const double stress = bar.stress * std::sqrt(resistance / (-g.first * bar.driving_energy));
    if (stress < peak) {
      break;
    }
    peak = stress;
  }
  return peak;
}

}  // namespace cleave
