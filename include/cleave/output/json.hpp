// Pieces of JSON text.
#pragma once

#include <string>
#include <string_view>

namespace cleave {

// In quotes. A byte that is not UTF-8 counts as Latin-1.
std::string json_text(std::string_view text);

// What `json_of` makes of each item, between brackets.
template <class Items, class Json>
std::string json_list(const Items& items, const Json& json_of) {
  std::string json;
  for (const auto& item : items) {
    json += (json.empty() ? "" : ", ") + json_of(item);
  }
  return '[' + json + ']';
}

}  // namespace cleave
