// Any law's response, compiled once rather than into each kernel for each cell.
#include "cleave/fem/point_response.hpp"

namespace cleave {
namespace {

template <int Dim, Derivative WithTangent>
CLEAVE_KERNEL void respond_here(const LaneLaw& law, const Lanes& g, const Voigt<Lanes, Dim>& strain,
                                Response<Lanes, Dim>& response) {
  response = respond<Dim, WithTangent>(law, g, strain);
}

}  // namespace

template <int Dim, Derivative WithTangent>
void respond_in_lanes(const LaneLaw& law, const Lanes& g, const Voigt<Lanes, Dim>& strain,
                      Response<Lanes, Dim>& response) {
  respond_here<Dim, WithTangent>(law, g, strain, response);
}

template void respond_in_lanes<2, Derivative::no>(const LaneLaw&, const Lanes&, const Voigt<Lanes, 2>&,
                                                  Response<Lanes, 2>&);
template void respond_in_lanes<2, Derivative::yes>(const LaneLaw&, const Lanes&, const Voigt<Lanes, 2>&,
                                                   Response<Lanes, 2>&);
template void respond_in_lanes<3, Derivative::no>(const LaneLaw&, const Lanes&, const Voigt<Lanes, 3>&,
                                                  Response<Lanes, 3>&);
template void respond_in_lanes<3, Derivative::yes>(const LaneLaw&, const Lanes&, const Voigt<Lanes, 3>&,
                                                   Response<Lanes, 3>&);

}  // namespace cleave
