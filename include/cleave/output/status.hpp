// run.json: how a run stands, for programs to read.
#pragma once

#include "cleave/mesh/mesh.hpp"
#include "cleave/record/load_curve.hpp"
#include "cleave/record/warning.hpp"

namespace cleave {

enum class RunState { running, finished, stopped, failed };

struct Status {
  RunState state = RunState::running;
  std::string message;
  double wall_time = 0;
  std::span<const Warning> warnings;
};

std::string status_json(const Problem& problem, const Mesh& mesh, const LoadCurve& curve,
                        const Status& status);

}  // namespace cleave
