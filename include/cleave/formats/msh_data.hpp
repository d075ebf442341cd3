// Reads the data fields of a .msh file, which are its $NodeData and $ElementData sections.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

namespace cleave {

struct MshField {
  bool is_nodal = false;
  std::unordered_map<std::uint64_t, double> values;  // The key is the tag of the node or element.
};

struct MshData {
  std::map<std::string, MshField> wanted;  // It holds those of the wanted fields that the file has.
  std::vector<std::string> all_names;
};

// Reads the fields that are named in `wanted`. Fields have the names that formulas use, with _ for each
// character that such a name cannot contain. Throws InputError if the file is damaged, or if a wanted field
// has more than one number for each node or element.
MshData read_msh_data(const std::string& file, const std::vector<std::string>& wanted);

}  // namespace cleave
