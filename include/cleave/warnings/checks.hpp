// The ways in which a run can be true to its model and still mislead. Each check is collective, and gives the
// same message on every rank: the place, the likely size of the error, and the cure.
#pragma once

#include "cleave/mesh/bodies.hpp"
#include "cleave/warnings/scene.hpp"

namespace cleave::warnings {

using Message = std::optional<std::string>;

// These need no solve.
Message overlap(const MeshScene& scene, const Bodies& bodies);
Message pieces(const MeshScene& scene, const Bodies& bodies);
Message node_set(const Scene& scene);
Message locking(const Scene& scene);
Message locked_roller(const Scene& scene);
Message thin_region(const Scene& scene);
Message coarse_refinement(const Scene& scene);
Message rankine_toughness(const MeshedProblem& part);

Message imbalance(const Scene& scene, const Solution& solution);
Message obstacle_passed(const Scene& scene, const Solution& solution);
Message point_support(const Scene& scene, const Solution& solution);
Message sharp_notch(const Scene& scene, const Solution& solution);
Message diffuse_damage(const Scene& scene, const Solution& solution);
Message coarse_mesh(const Scene& scene, const Solution& solution);
Message overload(const Scene& scene, const Solution& solution);
Message large_ell(const Scene& scene, const Solution& solution);
Message thin_wall(const Scene& scene, const Solution& solution);
Message crack_at_support(const Scene& scene, const Solution& solution);
Message closed_crack(const Scene& scene, const Solution& solution);

}  // namespace cleave::warnings
