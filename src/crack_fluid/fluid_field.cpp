#include "cleave/crack_fluid/fluid_field.hpp"

#include "cleave/crack_fluid/fluid_integrals.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

FluidField::FluidField(Fluid settings, const CouplingSite& site)
    : settings_(std::move(settings)), fem_(site.fem), term_(make_pressure_term(&pressure_)) {
  fem_.add_term(*term_);
}

void FluidField::advance(double /*from*/, double to) {
  agree(fem_.mesh().comm, [&] { prescribed_ = settings_.value({}, to); });
  if (!settings_.is_volume) {
    set_value(prescribed_);
  }
}

void FluidField::set_value(double pressure) {
  if (std::exchange(pressure_, pressure) != pressure) {
    fem_.forget_response();
  }
}

double FluidField::volume() const { return measure_fluid_volume(fem_).value; }

Multiplier::Constraint FluidField::constraint() const {
  FluidVolume held = measure_fluid_volume(fem_);
  return {prescribed_ - held.value, std::move(held.gradient)};
}

std::string FluidField::failure() const {
  return "finds no pressure for -crack_volume, which needs a crack that can open, and the default "
         "-u_snes_type and line search";
}

}  // namespace cleave
