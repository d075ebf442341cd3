// The pointwise physics of a fluid of pressure p in the cracks.
//
// As in Bourdin, Chukwudozie and Yoshioka (2012), it adds -p V to the energy. Here V = ∫ (1 - g) tr ε, so the
// fluid takes the share of the strain that the solid has given up. A crack's flanks then pass the pressure on
// with the strain of sound material, whatever the damage model.
#pragma once

#include "cleave/model/response_term.hpp"

namespace cleave {

// Returns the volume of the fluid in a unit volume of material.
template <int Dim>
Lanes fluid_volume(const Lanes& g, const Voigt<Lanes, Dim>& strain) {
  return (1.0 - g) * trace_of<Dim>(strain);
}

// The formula of a ResponseTerm. The stress becomes that of the solid and the fluid together, and the energy
// stays that of the solid.
struct PressureLaw {
  const double* pressure;

  template <int Dim>
  void operator()(const PointInput<Dim>& point, Response<Lanes, Dim>& response) const {
    const Lanes borne = *pressure * (1.0 - point.degradation);
    for (int i = 0; i < Dim; ++i) {
      response.stress[i] -= borne;
    }
    if (Dim == 2 && !point.law.plane_stress) {
      response.stress_zz -= borne;
    }
    response.driving_energy += *pressure * trace_of<Dim>(point.strain);
    response.load_potential -= *pressure * fluid_volume<Dim>(point.degradation, point.strain);
  }
};

}  // namespace cleave
