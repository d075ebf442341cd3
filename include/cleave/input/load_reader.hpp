// Reads formulas in t, and finds those of their faults that can be found without a mesh.
#pragma once

#include "cleave/input/option_values.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Returns whether the formula has that call, such as "force(t)", as a whole name.
bool calls(const std::string& formula, const std::string& call);

// All functions throw InputError.
class LoadReader {
 public:
  // The arguments must outlive this.
  LoadReader(OptionValues& values, const LoadTables& tables, const LoadSettings& load)
      : values_(values), tables_(tables), load_(load) {}

  // Refuses a formula that has no value at some load step.
  void check(const Expression& formula) const;

  // These return nothing for an option that is not given. A vector's options are the stem with x, y and z.
  std::optional<Expression> scalar(const std::string& name);
  VectorExpression vector(const std::string& stem) {
    return {scalar(stem + "x"), scalar(stem + "y"), scalar(stem + "z")};
  }

 private:
  void check_tables(const Expression& formula) const;

  OptionValues& values_;
  const LoadTables& tables_;
  const LoadSettings& load_;
};

}  // namespace cleave
