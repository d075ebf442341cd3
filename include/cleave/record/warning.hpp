// Something that puts a run's answer in doubt.
#pragma once

#include <string>

namespace cleave {

struct Warning {
  std::string kind;     // a name for programs to go by, such as "point_support"
  std::string message;  // the place, the likely size of the error, and the cure
  int step = 0;         // after which it was found; 0 if it needed no solve
};

}  // namespace cleave
