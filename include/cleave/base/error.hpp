// Failures that are the user's to hear of.
#pragma once

#include <stdexcept>
#include <string>

namespace cleave {

enum class ExitStatus { done = 0, failure = 1, bad_input = 2, not_converged = 3 };

// A failure with a message for the user: the cause and the cure. It is thrown on all ranks together,
// so that one rank prints it and all leave in order; `agree` (collective.hpp) makes it so.
class Error : public std::runtime_error {
 public:
  Error(ExitStatus status, const std::string& message) : std::runtime_error(message), status_(status) {}
  [[nodiscard]] ExitStatus status() const { return status_; }

 private:
  ExitStatus status_;
};

class InputError : public Error {
 public:
  explicit InputError(const std::string& message) : Error(ExitStatus::bad_input, message) {}
};

}  // namespace cleave
