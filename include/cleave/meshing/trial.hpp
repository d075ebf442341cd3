// Work that may take for ever, crash, or spoil a library's state, done in a child process.
#pragma once

#include <functional>

namespace cleave {

struct Trial {
  enum class Ending { done, out_of_time, crashed, not_started };
  Ending ending;
  double result = 0;
};

// `work` gets that much processor time. It must not use MPI, and what it prints is dropped.
Trial try_apart(double seconds, const std::function<double()>& work);

}  // namespace cleave
