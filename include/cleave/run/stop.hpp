// Requests to stop early: signals and the limit on wall time.
#pragma once

#include <mpi.h>

#include <optional>
#include <string>

namespace cleave {

// Until a StopRequest exists there is nothing to save, and a signal ends the process at once.
// Call it again after PetscInitialize, which installs handlers of its own.
void catch_signals();

class StopRequest {
 public:
  StopRequest(MPI_Comm comm, std::optional<double> max_wall_time);

  // Collective. Whether any rank has had a signal or run out of time; once true, it stays so.
  bool should_stop();

  // "SIGTERM", or the limit that was reached.
  [[nodiscard]] std::string reason() const;

 private:
  MPI_Comm comm_;
  std::optional<double> max_wall_time_;
  int cause_ = 0;
};

}  // namespace cleave
