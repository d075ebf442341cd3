// Stress, energy and tangent of the damaged solid at one point, and the energy that drives its damage.
#pragma once

#include "cleave/model/rankine.hpp"
#include "cleave/model/signed_moduli.hpp"
#include "cleave/model/splits/hybrid.hpp"
#include "cleave/model/splits/no_tension.hpp"

namespace cleave {

template <int Dim, Derivative WithTangent, class Real, class Number>
Response<Real, Dim> respond_by_split(const LawOf<Number>& law, const Real& degradation,
                                     const Voigt<Real, Dim>& strain) {
  switch (law.form) {
    case SplitForm::hybrid:
      return respond_hybrid<Dim, WithTangent>(law, degradation, strain);
    case SplitForm::no_tension:
      return respond_no_tension<Dim, WithTangent>(law, degradation, strain);
    case SplitForm::moduli:
      break;
  }
  return respond_by_moduli<Dim, WithTangent>(law, degradation, strain);
}

template <int Dim, Derivative WithTangent, class Real, class Number>
Response<Real, Dim> respond(const LawOf<Number>& law, const Real& degradation,
                            const Voigt<Real, Dim>& strain) {
  Response<Real, Dim> response = respond_by_split<Dim, WithTangent>(law, degradation, strain);
  if (law.driving_force == DrivingForce::rankine) {
    response.driving_energy = rankine_energy<Dim>(law, strain);
  }
  return response;
}

}  // namespace cleave
