// The options of a fluid in the cracks.
#pragma once

#include "cleave/input/coupling_reader.hpp"

namespace cleave {

std::unique_ptr<CouplingReader> make_fluid_reader();

}  // namespace cleave
