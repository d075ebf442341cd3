// A fluid of pressure p in the cracks. As in Bourdin, Chukwudozie and Yoshioka (2012), it adds -p V to the
// energy. Here V = ∫ (1 - g) tr ε: the fluid takes the share of the strain that the solid has given up. So a
// crack's flanks pass the pressure on with the strain of sound material, whatever the damage model.
#pragma once

#include "cleave/model/response.hpp"

namespace cleave {

template <int Dim, class Real>
Real fluid_volume(const Real& g, const Voigt<Real, Dim>& strain) {
  return (1.0 - g) * trace_of<Dim>(strain);
}

// The stress becomes that of solid and fluid together; the energy stays the solid's.
template <int Dim, class Real>
void add_crack_pressure(double pressure, const Real& g, const Voigt<Real, Dim>& strain, bool plane_stress,
                        Response<Real, Dim>& response) {
  const Real borne = pressure * (1.0 - g);
  for (int i = 0; i < Dim; ++i) {
    response.stress[i] -= borne;
  }
  if (Dim == 2 && !plane_stress) {
    response.stress_zz -= borne;
  }
  response.driving_energy += pressure * trace_of<Dim>(strain);
}

}  // namespace cleave
