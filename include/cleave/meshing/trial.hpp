// Runs work in a child process, because it may never end, may crash, or may corrupt a library's state.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace cleave {

struct Trial {
  enum class Ending { done, out_of_time, crashed, not_started };
  Ending ending;
  double result = 0;
};

// Runs `work` for at most `seconds` of processor time. It must not use MPI, and what it prints is discarded.
Trial run_in_child_process(double seconds, const std::function<double()>& work);

// Runs `work` for as long as it takes, and returns nothing if it crashes. With `may_print` it keeps stderr.
// If no child can be started, `work` runs in this process.
std::optional<std::string> ask_child_process(const std::function<std::string()>& work, bool may_print);

}  // namespace cleave
