// Typed and checked values of cleave's options, with a record of those that were used.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cleave/input/declarations.hpp"
#include "cleave/input/given_options.hpp"
#include "cleave/problem/expression.hpp"

namespace cleave {

// Each getter gives the user's value or else the declared default, and throws InputError for a bad value.
// Those that return no optional also throw if there is neither.
class OptionValues {
 public:
  explicit OptionValues(GivenOptions& given) : given_(given) {}

  [[nodiscard]] const GivenOptions& given() const { return given_; }
  [[nodiscard]] bool has(const std::string& name) const { return given_.find(name) != nullptr; }
  [[nodiscard]] bool on_command_line(const std::string& name) const;
  [[nodiscard]] std::string origin(const std::string& name) const;

  bool flag(const std::string& name);
  int integer(const std::string& name);
  double number(const std::string& name);
  std::optional<double> optional_number(const std::string& name);
  std::string choice(const std::string& name);
  std::string text(const std::string& name);
  Words list(const std::string& name);  // empty if it was not given
  std::optional<Expression> formula(const std::string& name, const LoadTables& tables);

  // A number held to the range of another option.
  double number_like(const std::string& name, const std::string& model);

  // Takes an option off the record, with a notice if the user gave it.
  void no_effect(const std::string& name, const std::string& reason);
  void notice(const std::string& name, const std::string& message);

  // Puts a value on the record, in place of any that is there.
  void record(const std::string& name, const std::string& value);
  void forget(const std::string& name);
  [[nodiscard]] std::vector<Option> recorded() const;

 private:
  GivenOptions& given_;
  std::vector<Option> record_;  // with no value where an entry was taken off
  std::map<std::string, std::size_t> record_index_;
};

}  // namespace cleave
