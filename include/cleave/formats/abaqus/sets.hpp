// Resolves the node sets, element sets and surfaces of a deck, and gives each the name that selects it.
#pragma once

#include "cleave/formats/abaqus/body.hpp"

namespace cleave::abaqus {

struct NamedPlace {
  std::string name;
  Place place;
};

// Returns the place of every set. Sets that share a name but differ get the prefix "nset:", "elset:" or
// "surface:". Throws InputError. What the user should know is added to `notices`.
std::vector<NamedPlace> named_places(const std::string& file, const Deck& deck, const Body& body,
                                     std::vector<std::string>& notices);

}  // namespace cleave::abaqus
