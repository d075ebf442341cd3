#include "cleave/output/json.hpp"

#include <algorithm>
#include <bit>
#include <iomanip>

#include "cleave/base/text.hpp"

namespace cleave {
namespace {

// Returns the number of bytes in the first character, or 0 if that is not UTF-8, as in a Latin-1 path.
std::size_t character_length(std::string_view text) {
  const auto ones = [&](std::size_t i) { return std::countl_one(static_cast<unsigned char>(text[i])); };
  const auto length = static_cast<std::size_t>(ones(0));
  if (length == 1 || length > std::min<std::size_t>(4, text.size())) {
    return 0;
  }
  for (std::size_t i = 1; i < length; ++i) {
    if (ones(i) != 1) {
      return 0;
    }
  }
  return std::max<std::size_t>(length, 1);
}

// A byte that is not UTF-8 is written as the character whose code is `stray_offset` above it.
std::string json_quoted(std::string_view text, int stray_offset) {
  std::string json = "\"";
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const int byte = static_cast<unsigned char>(text.front());
    if (length == 0 || byte < ' ') {
      json +=
          concat("\\u", std::hex, std::setw(4), std::setfill('0'), length == 0 ? stray_offset + byte : byte);
    } else {
      json.append(byte == '"' || byte == '\\' ? "\\" : "").append(text.substr(0, length));
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return json + '"';
}

}  // namespace

std::string json_text(std::string_view text) { return json_quoted(text, 0); }
std::string json_bytes(std::string_view text) { return json_quoted(text, 0xDC00); }

std::string json_object(const JsonMembers& members) {
  std::string json;
  for (const auto& [key, value] : members) {
    json += (json.empty() ? "\n  " : ",\n  ") + json_text(key) + ": " + value;
  }
  return '{' + json + "\n}\n";
}

}  // namespace cleave
