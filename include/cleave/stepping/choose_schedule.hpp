// Makes the schedule that the options ask for.
#pragma once

#include <functional>
#include <memory>

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/stepping/schedule.hpp"

namespace cleave {

// Collective. `present_part` returns the problem on whichever mesh the run has at the time of the call. The
// curve must outlive the result.
std::unique_ptr<Schedule> choose_schedule(const std::function<const MeshedProblem&()>& present_part,
                                          const LoadCurve& curve);

}  // namespace cleave
