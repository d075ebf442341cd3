// The text of run.json, which tells other programs how a run stands.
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

// Returns the value of the key `input_files`. `json_path` is json_text or json_bytes.
std::string json_input_files(const std::vector<InputFile>& files, std::string (*json_path)(std::string_view));

std::string status_json(const Problem& problem, const Mesh& mesh, const LoadCurve& curve,
                        const Status& status);

}  // namespace cleave
