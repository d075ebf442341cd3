// Finds the files that a .geo reads, without running it.
#pragma once

#include <filesystem>
#include <vector>

namespace cleave {

// Returns the scripts, CAD files, meshes and lists that exist and whose names are written out. Each is listed
// once, and those of a script come before those of the scripts that it includes.
std::vector<std::filesystem::path> script_includes(const std::filesystem::path& script);

}  // namespace cleave
