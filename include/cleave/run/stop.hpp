// Requests to stop early: signals and the limit on wall time.
#pragma once

#include <mpi.h>

#include <optional>
#include <string>

namespace cleave {

// Until a StopRequest exists, there is nothing to save, and a signal ends the process at once.
// Call it again after PetscInitialize, which installs handlers of its own.
void catch_signals();

class StopRequest {
 public:
  StopRequest(MPI_Comm comm, std::optional<double> max_wall_time);

  // Collective. Returns whether any rank has had a signal or has run out of time. Once it is true, it stays
  // true.
  bool should_stop();

  // Returns the name of the signal, such as "SIGTERM", or the limit that was reached.
  [[nodiscard]] std::string reason() const;

 private:
  MPI_Comm comm_;
  std::optional<double> max_wall_time_;
  int cause_ = 0;
};

}  // namespace cleave
