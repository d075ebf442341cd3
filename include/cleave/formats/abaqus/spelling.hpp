// Knows the keywords that make a mesh, and their parameters. Abaqus lets both be cut short.
#pragma once

#include <string>

#include "cleave/base/words.hpp"

namespace cleave::abaqus {

// All names here are in lower case and without blanks.

// Returns the keyword that `name` is short for, or else `name` itself.
std::string full_keyword(const std::string& name);

// Returns all parameters of a keyword that makes a mesh, and null for any other keyword.
const Words* parameters_of(const std::string& keyword);

// Returns the words that `start` may be short for. If it is one of the words, that is the only one.
Words completions(const std::string& start, const Words& words);

}  // namespace cleave::abaqus
