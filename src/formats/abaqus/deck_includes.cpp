#include "cleave/formats/abaqus/deck_includes.hpp"

#include <algorithm>
#include <set>

#include "cleave/base/error.hpp"
#include "cleave/base/words.hpp"
#include "cleave/formats/abaqus/lines.hpp"

namespace cleave::abaqus {
namespace {

std::vector<Lines::Inclusion> inclusions_in(const std::filesystem::path& deck) {
  std::optional<Lines> lines;
  try {
    lines.emplace(deck);
    while (const std::optional<Keyword> keyword = lines->next_keyword()) {
      if (is_one_of(keyword->name, {"node", "element"})) {
        lines->include_data_of(*keyword);
      }
    }
    return lines->inclusions();
  } catch (const InputError&) {
    return lines ? lines->inclusions() : std::vector<Lines::Inclusion>{};
  }
}

}  // namespace

std::vector<std::filesystem::path> deck_includes(const std::filesystem::path& deck) {
  std::vector<Lines::Inclusion> inclusions = inclusions_in(deck);
  std::ranges::stable_sort(inclusions, {}, &Lines::Inclusion::depth);
  std::error_code error;
  std::vector<std::filesystem::path> files;
  std::set<std::filesystem::path> seen;
  for (const Lines::Inclusion& inclusion : inclusions) {
    if (seen.insert(canonical(inclusion.file, error)).second) {
      files.push_back(inclusion.file);
    }
  }
  return files;
}

}  // namespace cleave::abaqus
