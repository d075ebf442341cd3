// Runs work in a child process, because it may never end, may crash, or may corrupt a library's state.
#pragma once

#include <functional>

namespace cleave {

struct Trial {
  enum class Ending { done, out_of_time, crashed, not_started };
  Ending ending;
  double result = 0;
};

// Runs `work` for at most `seconds` of processor time. It must not use MPI, and what it prints is discarded.
Trial run_in_child_process(double seconds, const std::function<double()>& work);

}  // namespace cleave
