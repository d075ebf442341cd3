#include "cleave/petsc/options.hpp"

#include <algorithm>
#include <cctype>

namespace cleave {

bool any_option_begins(const std::string& start) {
  char* text = nullptr;
  check(PetscOptionsGetAll(nullptr, &text));
  std::string all = std::string(" ") + text;
  check(PetscFree(text));
  std::ranges::transform(all, all.begin(), [](unsigned char letter) { return std::tolower(letter); });
  return all.find(" " + start) != std::string::npos;
}

}  // namespace cleave
