// The seam through which a coupling declares its options and reads them. One object serves one reading.
#pragma once

#include <memory>

#include "cleave/input/load_reader.hpp"

namespace cleave {

class CouplingReader {
 public:
  // A value that it adds to the boundary conditions, as the option -bc_NAME_ with this name.
  struct ConditionKey {
    const char* name;
    bool on_facets;
  };

  virtual ~CouplingReader() = default;

  // Returns its part of -help, with the options of its parameters and its conditions.
  [[nodiscard]] virtual OptionGroup options() const = 0;
  [[nodiscard]] virtual std::vector<ConditionKey> condition_keys() const { return {}; }

  // Returns the prefix of PETSc's options for its own solver, if it has one.
  [[nodiscard]] virtual std::optional<std::string> solver_prefix() const { return std::nullopt; }

  // It is called before the materials are read, for the options that decide which parameters they need.
  virtual void read_switches(OptionValues& /*values*/, const LoadTables& /*tables*/) {}

  // Returns each of its material parameters, and whether the run uses it.
  [[nodiscard]] virtual std::vector<ParameterUse> parameter_uses() const { return {}; }

  // It is called once the problem has its materials, load steps, conditions and initial cracks. It returns
  // nothing if the run does not have this coupling, and throws InputError for options that contradict each
  // other.
  virtual std::optional<Coupling> read(OptionValues& values, LoadReader& loads, Problem& problem) = 0;
};

using CouplingReaders = std::vector<std::unique_ptr<CouplingReader>>;

// Returns a new reader for each coupling. The table is in run/coupling_table.cpp, above the folders of the
// couplings.
CouplingReaders make_coupling_readers();

}  // namespace cleave
