// The options of a residual or in-situ stress.
#pragma once

#include "cleave/input/coupling_reader.hpp"

namespace cleave {

std::unique_ptr<CouplingReader> make_initial_stress_reader();

}  // namespace cleave
