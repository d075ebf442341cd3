// A coupling is further physics that acts on the solid. This is its plain description, as part of a Problem.
//
// A CouplingReader makes it from the options, and `bind` makes a CoupledField of it on each mesh.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cleave/model/parameters.hpp"
#include "cleave/problem/expression.hpp"

namespace cleave {

class CoupledField;
struct CouplingSite;

struct NamedFormula {
  std::string name;  // that of its option, without the dash
  Expression formula;
};

// A generalised force and the generalised displacement on which it does work. They can make the load curve.
struct CoupledLoad {
  std::string force_column;
  std::string displacement_column;
  std::string noun;  // what the terminal calls this force
  Expression given;  // one of the two, as a formula in t
  bool is_dead;  // whether the force is the one that is given, so that it keeps pushing when the part gives
                 // way

  // These sentences tell the user that a dead load has broken the part, and what to do.
  std::string overload;
  std::string cure;
};

struct Coupling {
  // Its line in the summary of a run.
  std::string label;
  std::string summary;

  // A restart may change neither these lines of text nor the values of these parameters. Checkpoints hold
  // both.
  std::string restart_lines{};
  Parameters parameters{};

  // model.h5 lists these formulas, and sets these flags.
  std::vector<NamedFormula> formulas{};
  std::vector<std::string> flags{};

  // It adds these columns to steps.csv, and for each probe a column for each of these nodal fields.
  std::vector<std::string> columns{};
  bool older_tables_lack_columns = false;  // if so, a restart adds them, with NaN in the earlier rows
  std::vector<std::string> probed_fields{};

  std::optional<CoupledLoad> load{};

  // Under path following, each of these must be a multiple of t at every node.
  std::vector<Expression> proportional_values{};

  // Whether it gives the material a strain that is free of stress.
  bool has_eigenstrain = false;

  // Collective.
  std::function<std::unique_ptr<CoupledField>(const CouplingSite&)> bind{};
};

}  // namespace cleave
