// Finds the files that an Abaqus input file reads, without building its mesh.
#pragma once

#include <filesystem>
#include <vector>

namespace cleave::abaqus {

// Returns each file once. Those that the main file names come first, then those that they name, and so on.
// If the input has a fault, this returns the files up to that place, and leaves the message to the reader.
std::vector<std::filesystem::path> deck_includes(const std::filesystem::path& deck);

}  // namespace cleave::abaqus
