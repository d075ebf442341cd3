// The splits, damage models and softening laws on offer, and the law that a choice of them gives a material.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "cleave/model/declaration.hpp"

namespace cleave {

struct Split {
  std::string_view name;
  bool takes_gamma;

  // Returns the moduli of Ψ⁺, the part of the energy that damage degrades. It is null if no moduli give Ψ⁺.
  SignedModuli (*degraded_part)(const Material& material, double gamma);
  SplitForm form = SplitForm::moduli;
  LawDeclaration declares{};
};

// A bar in tension with free sides, at an axial strain of 1.
struct StretchedBar {
  double stress;
  double driving_energy;

  // Returns the driving energy at another axial stress.
  [[nodiscard]] double driving_energy_at(double axial_stress) const {
    const double strain = axial_stress / stress;
    return driving_energy * strain * strain;
  }
};

struct DamageModel {
  std::string_view name;
  Irreversibility default_irreversibility;

  // `bar` is of the undamaged material, under the chosen split and driving force.
  DamageShape (*shape)(const Material& material, const StretchedBar& bar);
  bool takes_softening = false;
  LawDeclaration declares{};
};

struct SofteningLaw {
  std::string_view name;
  Softening softening;
};

std::span<const Split> splits();
std::span<const DamageModel> damage_models();
std::span<const SofteningLaw> softening_laws();

// These throw std::invalid_argument for a name that is not in the table.
const Split& split_of(const ModelChoice& choice);
const DamageModel& damage_model_of(const ModelChoice& choice);

// Adds a model to the table from outside this library. Call it before any option is read.
void add_damage_model(DamageModel model);

// Returns the sum of what the chosen parts declare. The first state variable is always the history, which is
// the largest driving energy so far.
LawDeclaration declaration_of(const ModelChoice& choice);

// `dimension` matters to models with a strength, since a bar in plane strain is held across its thickness.
Law make_law(const Material& material, const ModelChoice& choice, int dimension);

// Returns the reason why this material cannot follow its model, with the cure; or nothing if it can.
std::optional<std::string> objection(const Law& law, const ModelChoice& choice);

// Returns the name of the damage model, with its softening and driving force where those are not the
// defaults. Checkpoints hold this text.
std::string damage_title(const ModelChoice& choice);

// Returns the peak stress of a uniform bar in tension. It leaves out any terms that the law declares.
double implied_strength(const Material& material, const ModelChoice& choice, int dimension);

}  // namespace cleave
