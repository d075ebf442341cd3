// Under Rankine's driver no energy is stationary. The sound material beside a crack keeps the band from
// contracting, so the driver exceeds the stored energy by the ratio of the confined modulus to E.
#include <iomanip>

#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {

Message rankine_toughness(const MeshedProblem& part) {
  constexpr double least_loss = 0.02;
  double share = 1;
  double gc = 0;
  for (const Law& law : part.laws.typical()) {
    const double nu = effective_poisson(law.material);
    const double own = law.plane_stress ? 1 - nu * nu : (1 + nu) * (1 - 2 * nu) / (1 - nu);
    if (law.driving_force == DrivingForce::rankine && own < share) {
      share = own;
      gc = law.material.gc;
    }
  }
  if (share > 1 - least_loss) {
    return std::nullopt;
  }
  return concat("with -driving_force rankine, a wide crack takes the work of an effective Gc of about ",
                std::setprecision(3), share * gc, ", which is ", percent(1 - share), " less than Gc = ", gc,
                ". The column fracture_energy still counts the whole Gc, so it can exceed external_work. "
                "-driving_force energy has no such loss.");
}

}  // namespace cleave::warnings
