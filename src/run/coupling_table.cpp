// The table of all couplings. Their order is that of their options in -help, their columns and their fields.
#include "cleave/crack_fluid/fluid_reader.hpp"
#include "cleave/heat/heat_reader.hpp"
#include "cleave/initial_stress/stress_reader.hpp"

namespace cleave {

CouplingReaders make_coupling_readers() {
  CouplingReaders readers;
  readers.push_back(make_heat_reader());
  readers.push_back(make_fluid_reader());
  readers.push_back(make_initial_stress_reader());
  return readers;
}

}  // namespace cleave
