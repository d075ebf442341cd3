// The life of the process: starting and ending the libraries, and turning failures into an exit status.
#pragma once

#include <functional>

#include "cleave/petsc/error.hpp"

namespace cleave {

// Runs `work` between MPI_Init and MPI_Finalize, and ends PETSc if it was started. An Error is printed once.
int run_process(int& argc, char**& argv, const std::function<ExitStatus()>& work);

// For a failure that may be this rank's alone: prints it and ends all ranks, without waiting for them.
[[noreturn]] void abort_process(const std::string& message);

// While this lives, `abort_process` first calls the function with its message, so that the failure can be
// recorded. The function must neither throw nor communicate.
class BeforeAbort {
 public:
  explicit BeforeAbort(std::function<void(const std::string&)> record);
  BeforeAbort(const BeforeAbort&) = delete;
  BeforeAbort& operator=(const BeforeAbort&) = delete;
  ~BeforeAbort();
};

}  // namespace cleave
