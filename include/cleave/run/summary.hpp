// The problem in a few lines, as the terminal shows it before the first step.
#pragma once

#include <string>

#include "cleave/conditions/conditions.hpp"

namespace cleave {

// Collective. A dry run's also lists the mesh's groups and what each condition selects.
std::string summary_of(const Problem& problem, const Mesh& mesh, const Conditions& conditions);

// A line of the summary.
std::string summary_line(const std::string& label, const std::string& text);

// "1 step", "2 steps".
std::string counted(long count, const std::string& noun);

}  // namespace cleave
