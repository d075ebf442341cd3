// The $NodeData and $ElementData of a .msh file.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

namespace cleave {

struct MshField {
  bool is_nodal = false;
  std::unordered_map<std::uint64_t, double> values;  // by the tag of the node or element
};

struct MshData {
  std::map<std::string, MshField> wanted;  // those that the file has
  std::vector<std::string> all_names;
};

// Fields are named as in formulas, with _ for whatever a name cannot hold. Throws InputError if the file is
// damaged, or a wanted field is more than one number at each place.
MshData read_msh_data(const std::string& file, const std::vector<std::string>& wanted);

}  // namespace cleave
