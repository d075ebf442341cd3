// The pointwise physics of a fluid of pressure p in the cracks, if the fluid is the part's only load.
//
// As in Bourdin, Chukwudozie and Yoshioka (2012), it adds -p V to the energy. Here V = ∫ (1 - g) tr ε, so the
// fluid takes the share of the strain that the solid has given up. A crack's flanks then pass the pressure on
// with the strain of sound material, whatever the damage model. That strain counts as volume too. Under the
// fluid's pressure alone it is small, and offsets the length that the band adds to a crack. Under other loads
// it can outweigh the opening, and effective_stress_law.hpp takes over.
#pragma once

#include "cleave/crack_fluid/fluid_point.hpp"
#include "cleave/model/response_term.hpp"

namespace cleave {

// The formula of a ResponseTerm. The stress becomes that of the solid and the fluid together, and the energy
// stays that of the solid.
struct PressureLaw {
  const double* pressure;

  template <int Dim>
  static FluidPoint<Dim> fluid_at(const Lanes& g, const Voigt<Lanes, Dim>& strain) {
    FluidPoint<Dim> fluid{.volume = (1.0 - g) * trace_of<Dim>(strain)};
    std::fill_n(fluid.by_strain.begin(), Dim, 1.0 - g);
    return fluid;
  }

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
    response.load_potential -= *pressure * fluid_at<Dim>(point.degradation, point.strain).volume;
  }
};

}  // namespace cleave
