// Pieces of JSON text.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace cleave {

// Returns the text in quotes. A byte that is not UTF-8 counts as Latin-1.
std::string json_text(std::string_view text);

// As json_text, but a byte that is not UTF-8 becomes a code from U+DC80 to U+DCFF. That is Python's
// convention, and it lets a reader recover the exact name of a file.
std::string json_bytes(std::string_view text);

// Returns a list of what `json_of` makes of each item.
template <class Items, class Json>
std::string json_list(const Items& items, const Json& json_of) {
  std::string json;
  for (const auto& item : items) {
    json += (json.empty() ? "" : ", ") + json_of(item);
  }
  return '[' + json + ']';
}

// As json_list, but with a line for each item, indented for a member of json_object.
template <class Items, class Json>
std::string json_lines(const Items& items, const Json& json_of) {
  std::string json;
  for (const auto& item : items) {
    json += (json.empty() ? "\n    " : ",\n    ") + json_of(item);
  }
  return '[' + json + (json.empty() ? "]" : "\n  ]");
}

using JsonMembers = std::vector<std::pair<std::string, std::string>>;  // each value is JSON already

// Returns a whole document, in which each member starts a line.
std::string json_object(const JsonMembers& members);

}  // namespace cleave
