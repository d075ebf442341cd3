// The node sets, element sets and surfaces of a deck, under the names that select them.
#pragma once

#include "cleave/formats/abaqus/body.hpp"

namespace cleave::abaqus {

struct NamedPlace {
  std::string name;
  Place place;
};

// Throws InputError. `notices` gains what the user should know.
std::vector<NamedPlace> named_places(const std::string& file, const Deck& deck, const Body& body,
                                     std::vector<std::string>& notices);

}  // namespace cleave::abaqus
