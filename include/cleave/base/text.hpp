// Building messages.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <sstream>
#include <string>

namespace cleave {

// The parts written one after another; numbers get six significant digits.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream stream;
  (stream << ... << parts);
  return stream.str();
}

inline bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

// "1 step", "2 steps".
inline std::string counted(long count, const std::string& noun) {
  return concat(count, ' ', noun, count == 1 ? "" : "s");
}

}  // namespace cleave
