// The options of a temperature and of heat conduction.
#pragma once

#include "cleave/input/coupling_reader.hpp"

namespace cleave {

std::unique_ptr<CouplingReader> make_heat_reader();

}  // namespace cleave
