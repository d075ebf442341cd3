#include "cleave/formats/abaqus/spelling.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace cleave::abaqus {

std::string full_keyword(const std::string& name) {
  // The letters before the blank tell each keyword from the others that Abaqus has.
  constexpr auto keywords = std::to_array<std::string_view>(
      {"elem ent", "nse t", "els et", "surf ace", "sys tem", "inst ance", "incl ude", "endp art",
       "endi nstance", "usere lement", "nge n", "nfi ll", "nco py", "nma p", "elg en", "elc opy", "impo rt",
       "symmetricm odelgeneration"});
  for (const std::string_view keyword : keywords) {
    std::string whole = replace_all(keyword, " ", "");
    if (name.size() >= keyword.find(' ') && whole.starts_with(name)) {
      return whole;
    }
  }
  return name;
}

const Words* parameters_of(const std::string& keyword) {
  static const std::map<std::string, Words> parameters{
      {"node", {"input", "nset", "system"}},
      {"element", {"type", "elset", "input", "file", "offset", "solidelementnumbering"}},
      {"userelement",
       {"type", "nodes", "coordinates", "properties", "iproperties", "variables", "unsymm", "linear", "file",
        "oldelement", "step", "increment", "integration", "tensor", "integrationpoints", "maxdof"}},
      {"nset", {"nset", "elset", "generate", "instance", "internal", "unsorted"}},
      {"elset", {"elset", "generate", "instance", "internal", "unsorted"}},
      {"surface",
       {"name", "type", "trim", "combine", "crop", "internal", "property", "definition", "filletradius",
        "regiontype", "maxratio", "nooffset", "nothick", "scalethick"}},
      {"system", {}},
      {"part", {"name"}},
      {"instance", {"name", "part", "instance", "library"}},
      {"include", {"input", "password"}}};
  const auto found = parameters.find(keyword);
  return found == parameters.end() ? nullptr : &found->second;
}

Words completions(const std::string& start, const Words& words) {
  if (contains(words, start)) {
    return {start};
  }
  Words found;
  std::ranges::copy_if(words, std::back_inserter(found),
                       [&](const std::string& word) { return !start.empty() && word.starts_with(start); });
  return found;
}

}  // namespace cleave::abaqus
