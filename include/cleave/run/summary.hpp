// The problem in a few lines, as the terminal shows it before the first step.
#pragma once

#include <string>

#include "cleave/stepping/simulation.hpp"

namespace cleave {

// Collective. A dry run's also lists the mesh's groups and what each condition selects. `most_nodes` is the
// limit on refinement.
std::string summary_of(const Problem& problem, Simulation& simulation, long most_nodes = 0);

// Collective. The lines of a dry run's that need only the mesh.
std::string summary_of_mesh(const Problem& problem, const Mesh& mesh);

// A line of the summary.
std::string summary_line(const std::string& label, const std::string& text);

}  // namespace cleave
