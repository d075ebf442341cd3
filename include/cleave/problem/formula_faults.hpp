// The slips in a formula that muParser would misread, or would report obscurely.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "cleave/base/words.hpp"

namespace cleave {

// The first such slip, with its cure.
std::optional<std::string> find_formula_fault(std::string_view formula, const Words& functions,
                                              bool takes_any_name);

}  // namespace cleave
