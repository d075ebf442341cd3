#include "cleave/crack_fluid/fluid_field.hpp"

#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

bool has_other_loads(const Problem& problem) {
  const auto is_load = [](const Expression& value) {
    return value.uses_time() || value.uses_position() || value({}, 0) != 0;
  };
  const auto loads = [&](const Condition& condition) {
    return std::ranges::any_of(condition.values(), [&](const ConditionValue& value) {
      return value.acts != Acts::not_on_motion && is_load(value.formula);
    });
  };
  return has_eigenstrain(problem) || std::ranges::any_of(problem.conditions, loads) ||
         std::ranges::any_of(problem.body_force, [&](const auto& value) { return value && is_load(*value); });
}

}  // namespace

FluidField::FluidField(Fluid settings, const CouplingSite& site)
    : settings_(std::move(settings)),
      fem_(site.fem),
      setting_{.is_plane = site.part.mesh.dimension == 2 && !site.part.problem.model.axisymmetric,
               .is_only_load = !has_other_loads(site.part.problem)},
      mouths_(site.part, site.fem.halo()),
      term_(make_pressure_term(&pressure_, setting_)) {
  fem_.add_term(*term_);
  fem_.add_nodal_term(lids_);
}

void FluidField::follow_damage() {
  std::vector<std::pair<int, double>> forces = mouths_.lid_forces(fem_.phase_field());
  if (forces != lids_.entries) {
    lids_.entries = std::move(forces);
    fem_.forget_forces();
  }
}

void FluidField::advance(double /*from*/, double to) {
  agree(fem_.mesh().comm, [&] { prescribed_ = settings_.value({}, to); });
  if (!settings_.is_volume) {
    set_value(prescribed_);
  }
}

void FluidField::set_value(double pressure) {
  if (std::exchange(pressure_, pressure) != pressure) {
    lids_.factor = pressure;
    fem_.forget_response();
  }
}

// A crack that is closed holds no fluid under any pressure, so no pressure would follow from a volume. It is
// therefore given a very small storage.
FluidVolume FluidField::volume() const {
  constexpr double storage = 1e-4;  // as a share of FluidVolume::capacity
  FluidVolume held = measure_fluid_volume(fem_, setting_);
  for (const auto& [unknown, force] : lids_.entries) {
    held.value -= force * fem_.displacement()[unknown];
    held.by_displacement[unknown] -= force;
  }
  const double compliance = storage * held.capacity;
  std::array sums{held.value + compliance * pressure_, held.by_pressure + compliance};
  global_sum(fem_.mesh().comm, sums);
  held.value = sums[0];
  held.by_pressure = sums[1];
  return held;
}

Multiplier::Constraint FluidField::constraint() const {
  FluidVolume held = volume();
  return {prescribed_ - held.value, std::move(held.by_displacement), held.by_pressure};
}

std::optional<Warning> FluidField::warning() const {
  if (setting_.is_only_load || pressure_ == 0 || !mouths_.is_any_open(fem_.phase_field())) {
    return std::nullopt;
  }
  return Warning{
      "crack_mouth",
      "a crack with fluid reaches a free surface of a part that has other loads. The fluid pushes "
      "along the crack over the whole width of its band, so the net pressure may be off by 20 % or "
      "more. Halve -material_ell and compare, or seal that surface with -bc_NAME_un 0."};
}

std::string FluidField::failure() const {
  return "finds no pressure for -crack_volume, which needs a crack that can open, and the default "
         "-u_snes_type and line search";
}

}  // namespace cleave
