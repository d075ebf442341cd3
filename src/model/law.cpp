#include "cleave/model/law.hpp"

namespace cleave {

LaneLaw side_by_side(const std::array<const Law*, lane_count>& laws) {
  const Law& first = *laws[0];
  LaneLaw joined{{.ell = first.material.ell, .unbreakable = first.material.unbreakable},
                 {},
                 {first.shape.xi, first.shape.c_w, {}, first.shape.softening},
                 first.kappa,
                 first.plane_stress,
                 first.form,
                 first.driving_force};
  for (int lane = 0; lane < lane_count; ++lane) {
    const Law& law = *laws[lane];
    const auto put = [lane](Lanes& lanes, double value) { lanes.v[lane] = value; };
    for_each_value(joined.material, law.material, put);
    put(joined.degraded.lambda_tension, law.degraded.lambda_tension);
    put(joined.degraded.lambda_compression, law.degraded.lambda_compression);
    put(joined.degraded.mu_tension, law.degraded.mu_tension);
    put(joined.degraded.mu_compression, law.degraded.mu_compression);
    put(joined.shape.slope, law.shape.slope);
  }
  return joined;
}

}  // namespace cleave
