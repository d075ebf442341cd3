// Takes a problem through its load steps, into the results folder and onto the terminal.
#pragma once

#include "cleave/input/command_line.hpp"
#include "cleave/record/warning.hpp"
#include "cleave/stepping/stepper.hpp"

namespace cleave {

// Collective. `start` is the mesh as it was read, and the warnings are those that needed no solve. Throws
// Error when a step or the disk fails, after saving what was finished.
ExitStatus run_load_steps(const Request& request, const std::shared_ptr<const Mesh>& start, Stepper& stepper,
                          std::span<const Warning> warnings);

}  // namespace cleave
