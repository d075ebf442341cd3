// What a restart may not change, as the text that checkpoints hold: a line for each thing.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "cleave/problem/problem.hpp"

namespace cleave {

// Old checkpoints are compared with this, so a problem that they can describe must keep its text.
std::string physics_of(const Problem& problem, int dimension);

// The first line that differs, before and after.
std::optional<std::pair<std::string, std::string>> first_change(const std::string& before,
                                                                const std::string& after);

}  // namespace cleave
