// The pointwise physics of a fluid of pressure p in the cracks of a part that has other loads too.
//
// Damaged material is wet: its pores hold the fluid. As in Terzaghi's principle, the law responds there to
// the effective stress σ + p I, and the fluid carries -p I beside it. Sound material has the same stress
// whether it is wet or dry. So a crack whose lips are pressed together as hard as the fluid pushes feels no
// load at all, and only the net pressure drives it. The fluid's volume is the trace of the strain that the
// stress does not explain.
#pragma once

#include "cleave/crack_fluid/fluid_point.hpp"
#include "cleave/model/stiffness.hpp"

namespace cleave {

// The formula of a ResponseTerm. The stress becomes that of the solid and the fluid together, and the energy
// stays that of the solid.
struct EffectiveStressLaw {
  const double* pressure;
  bool is_plane;  // whether the model is in plane strain or plane stress

  // Returns the fluid's volume in a unit volume of material that is fully wet. The strain and the stress are
  // the effective ones.
  template <int Dim>
  static Lanes opening_of(const UnitTension<Lanes, Dim>& unit, const Voigt<Lanes, Dim>& strain,
                          const Voigt<Lanes, Dim>& stress) {
    return 2.0 * (energy_of<Dim>(unit.stress, strain) - energy_of<Dim>(stress, unit.strain));
  }

  // The strain and the response are the effective ones, and the response has its tangent.
  template <int Dim>
  static FluidPoint<Dim> fluid_at(const UnitTension<Lanes, Dim>& unit, const Lanes& wet, const Lanes& g,
                                  const Voigt<Lanes, Dim>& strain, const Response<Lanes, Dim>& response) {
    FluidPoint<Dim> fluid{.volume = wet * opening_of<Dim>(unit, strain, response.stress),
                          .by_strain = unit.stress};
    for (int i = 0; i < voigt_size<Dim>; ++i) {
      for (int j = 0; j < voigt_size<Dim>; ++j) {
        fluid.by_strain[i] -= response.tangent(i, j) * unit.strain[j];
      }
      fluid.by_strain[i] = wet * fluid.by_strain[i];
    }
    fluid.by_pressure = wet * 2.0 * energy_of<Dim>(fluid.by_strain, unit.strain);
    fluid.capacity = wet * wet * (1.0 - g) * 2.0 * energy_of<Dim>(unit.stress, unit.strain);
    return fluid;
  }

  template <int Dim>
  void shift(const PointInput<Dim>& point, Voigt<Lanes, Dim>& strain) const {
    if (!any_positive(1.0 - point.degradation)) {
      return;
    }
    const Lanes in_pores = *pressure * wetness(point.law, point.degradation);
    const UnitTension<Lanes, Dim> unit(point.law, is_plane);
    for (int i = 0; i < voigt_size<Dim>; ++i) {
      strain[i] += in_pores * unit.strain[i];
    }
  }

  template <int Dim>
  void operator()(const PointInput<Dim>& point, Response<Lanes, Dim>& response) const {
    if (!any_positive(1.0 - point.degradation)) {
      return;
    }
    const Lanes in_pores = *pressure * wetness(point.law, point.degradation);
    const UnitTension<Lanes, Dim> unit(point.law, is_plane);
    const Lanes work = in_pores * opening_of<Dim>(unit, point.strain, response.stress);
    response.energy += work - in_pores * (2.0 * energy_of<Dim>(unit.stress, point.strain) -
                                          in_pores * energy_of<Dim>(unit.stress, unit.strain));
    response.load_potential -= work;
    for (int i = 0; i < voigt_size<Dim>; ++i) {
      response.stress[i] -= in_pores * unit.stress[i];
    }
    if constexpr (Dim == 2) {
      response.stress_zz -= in_pores * unit.stress_zz;
    }
  }
};

}  // namespace cleave
