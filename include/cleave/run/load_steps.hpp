// Takes a problem through its load steps, into the results folder and onto the terminal.
#pragma once

#include "cleave/input/command_line.hpp"
#include "cleave/record/load_curve.hpp"

namespace cleave {

// Collective. Throws Error when a step or the disk fails, after saving what was finished.
ExitStatus run_load_steps(const Request& request, const Mesh& mesh, const Conditions& conditions,
                          Solver& solver, LoadCurve& curve);

}  // namespace cleave
