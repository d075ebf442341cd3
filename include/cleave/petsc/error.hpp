// Failures of PETSc and MPI as exceptions, and their passage through PETSc's C callbacks.
#pragma once

#include <petscsys.h>

#include <exception>
#include <stdexcept>
#include <string>

#include "cleave/base/error.hpp"

namespace cleave {

// A failed call to PETSc or MPI, perhaps on one rank alone.
class LibraryError : public std::runtime_error {
 public:
  LibraryError(const std::string& cause, const std::string& place)
      : std::runtime_error(cause + " (" + place + ")"), cause_(cause) {}
  [[nodiscard]] const char* cause() const { return cause_.what(); }

 private:
  std::runtime_error cause_;  // a string that copies without throwing
};

// Makes PETSc hand its messages to `check` instead of printing a traceback on every rank.
void capture_petsc_errors();

[[noreturn]] void throw_library_error(int code, const char* file, unsigned line);

// Checks the result of a call to PETSc or MPI.
inline void check(int code, const char* file = __builtin_FILE(), unsigned line = __builtin_LINE()) {
  if (code != 0) [[unlikely]] {
    throw_library_error(code, file, line);
  }
}

// Keeps the exception in flight for the `check` around the PETSc call that led to the callback.
PetscErrorCode defer_exception() noexcept;

// Runs the body of a callback from PETSc.
template <class Body>
PetscErrorCode callback(const Body& body) noexcept {
  try {
    body();
    return static_cast<PetscErrorCode>(0);
  } catch (...) {
    return defer_exception();
  }
}

}  // namespace cleave
