// Finds physical groups by the names and numbers that users write.
#include <algorithm>
#include <charconv>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/mesh/mesh.hpp"

namespace cleave {
namespace {

constexpr std::array<std::string_view, 4> kinds{"point", "curve", "surface", "volume"};

bool is_utf8(std::string_view text) {
  int expected = 0;  // continuation bytes
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (((byte & 0xC0) == 0x80) != (expected > 0) || byte > 0xF4) {
      return false;
    }
    if (expected > 0) {
      --expected;
    } else {
      expected =
          static_cast<int>(byte >= 0xC0) + static_cast<int>(byte >= 0xE0) + static_cast<int>(byte >= 0xF0);
    }
  }
  return expected == 0;
}

struct Matches {
  std::vector<int> by_name;
  std::vector<int> by_number;
  [[nodiscard]] bool empty() const { return by_name.empty() && by_number.empty(); }
};

// A dimension of -1 means any.
Matches match(std::span<const Group> groups, std::string_view name, int dimension) {
  int number = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), number);
  const bool numeric = error == std::errc{} && end == name.data() + name.size();
  Matches matches;
  for (int index = 0; index < std::ssize(groups); ++index) {
    const Group& group = groups[index];
    if (dimension >= 0 && group.dimension != dimension) {
      continue;
    }
    // An Abaqus set's number does not come from the file, and its name may itself be a number.
    if (numeric && group.number == number && (!group.from_abaqus || dimension >= 0)) {
      matches.by_number.push_back(index);
    } else if (!name.empty() && (group.from_abaqus ? lower(group.name) == lower(name) : group.name == name)) {
      matches.by_name.push_back(index);
    }
  }
  return matches;
}

// Returns the sets of Abaqus instances that have this name after the instance's name. For "top" it finds
// "Plate-1.top".
std::vector<int> sets_of_instances(std::span<const Group> groups, const std::string& name) {
  std::vector<int> found;
  for (int index = 0; index < std::ssize(groups); ++index) {
    const Group& group = groups[index];
    if (group.from_abaqus && !group.name.starts_with("elset:") &&
        lower(group.name).ends_with("." + lower(name))) {
      found.push_back(index);
    }
  }
  return found;
}

// Unless a group has that very name, "curve:3" means the curve with the number or name 3.
Matches match(std::span<const Group> groups, const std::string& written) {
  const std::string name = tidy_group_name(written);
  Matches matches = match(groups, name, -1);
  for (int dimension = 0; dimension < 4 && matches.empty(); ++dimension) {
    if (const std::string prefix = concat(kinds[dimension], ":"); name.starts_with(prefix)) {
      matches = match(groups, std::string_view(name).substr(prefix.size()), dimension);
      if (!matches.by_number.empty()) {
        matches.by_name.clear();
      }
    }
  }
  if (matches.empty()) {
    matches.by_name = sets_of_instances(groups, name);
  }
  return matches;
}

std::string list_of(std::span<const Group> groups) {
  constexpr std::size_t most = 100;
  std::string list;
  for (const Group& group : groups.first(std::min(groups.size(), most))) {
    list += concat(list.empty() ? "" : ", ", describe_group(group));
  }
  return groups.size() > most ? concat(list, " and ", groups.size() - most, " more") : list;
}

}  // namespace

std::string tidy_group_name(const std::string& name) {
  const bool latin1 = !is_utf8(name);
  std::string tidy;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    if (latin1 && byte >= 0x80) {
      tidy += {static_cast<char>(0xC0 | (byte >> 6)), static_cast<char>(0x80 | (byte & 0x3F))};
    } else {
      tidy += byte < ' ' || byte == 0x7F ? ' ' : c;
    }
  }
  tidy.erase(tidy.find_last_not_of(' ') + 1);
  return tidy.erase(0, tidy.find_first_not_of(' '));
}

std::string describe_group(const Group& group) {
  const std::string number = concat(kinds[group.dimension], ":", group.number);
  return group.name.empty() ? number : concat("\"", group.name, "\" (", number, ")");
}

bool has_group(std::span<const Group> groups, const std::string& name) {
  return !match(groups, name).empty();
}

int group_for_region(std::span<const Group> groups, int index) {
  const std::string twin = "elset:" + groups[index].name;
  for (int other = static_cast<int>(groups.size()) - 1; groups[index].from_abaqus && other >= 0; --other) {
    if (groups[other].name == twin && groups[other].size > 0) {
      return other;  // the highest dimension comes last
    }
  }
  return index;
}

std::vector<int> find_groups(std::span<const Group> groups, const std::string& name,
                             const std::string& origin) {
  auto [found, by_number] = match(groups, name);
  found.insert(found.end(), by_number.begin(), by_number.end());
  if (groups.empty()) {
    throw InputError(
        concat(origin, ": the mesh has no group \"", name,
               "\": it has no physical groups at all, and no sets. Add one where the mesh was made ",
               "(Gmsh's -save_all drops them from MSH 2.2), or select by position with a `_where` option."));
  }
  if (found.empty()) {
    const bool has_places = groups[0].size > 0 && !groups[0].remark.empty();
    throw InputError(
        concat(origin, ": the mesh has no group \"", name, "\". Its groups are: ", list_of(groups),
               has_places ? ". -dry_run shows where each is; name one with a `_group` option." : "."));
  }
  for (const int index : found) {
    if (const Group& first = groups[found[0]]; first.from_abaqus && first.name != groups[index].name) {
      throw InputError(concat(origin, ": \"", name, "\" is ambiguous: it may mean \"", first.name, "\" or \"",
                              groups[index].name, "\". Write the whole name."));
    }
  }
  if (!by_number.empty() && found.size() > 1) {
    std::string meanings;
    for (const int index : found) {
      meanings += concat(meanings.empty() ? "" : " and ", describe_group(groups[index]));
    }
    const Group& example = groups[by_number[0]];
    throw InputError(concat(origin, ": the number ", name, " is ambiguous: it means ", found.size(),
                            " groups, ", meanings, ". Say which, as in ", kinds[example.dimension], ":",
                            example.number, "."));
  }
  return found;
}

}  // namespace cleave
