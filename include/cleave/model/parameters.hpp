// The parameters of all laws: which ones exist, which ones a model uses, and how their values make a
// material.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/model/material.hpp"

namespace cleave {

using Parameters = std::vector<const Parameter*>;

// Returns the ways to give the stiffness, such as Young's modulus with Poisson's ratio. A material takes one
// set.
const std::vector<Parameters>& stiffness_sets();
bool is_stiffness(const Parameter& parameter);

// Tells whether a run uses a parameter.
struct ParameterUse {
  const Parameter* parameter;
  std::optional<std::string> unused_since{};  // the reason, if it does not
  std::string model{};                        // the value of -model that needs it, unless all do
};

// Returns an entry for each parameter of any law, except those of the stiffness.
std::vector<ParameterUse> parameter_uses(const ModelChoice& choice);

// Returns the names of the damage models and splits that declare this parameter.
std::vector<std::string> laws_that_declare(const Parameter& parameter);

// Every checkpoint lists the values of these parameters, whether its law uses them or not.
const Parameters& always_recorded_parameters();

struct ParameterValue {
  const Parameter* parameter;
  double value;
};

// Sets the values in turn. Each changes what those before it have made, so that Young's modulus alone leaves
// Poisson's ratio as it is.
void set_values(Material& material, std::span<const ParameterValue> values);

// Says why a stiffness is impossible, though each of its values is in range.
struct StiffnessFault {
  const Parameter* culprit;  // the one to name, if the user gave it
  std::string cause;
  std::string cure;
  bool is_local;  // whether the message should give the place, for a material that varies
};

std::optional<StiffnessFault> find_stiffness_fault(const Material& material);

}  // namespace cleave
