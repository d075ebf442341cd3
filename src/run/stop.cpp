#include "cleave/run/stop.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>

#include "cleave/base/text.hpp"
#include "cleave/output/clock.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

struct Signal {
  int number;
  const char* name;
};

// The last three are what batch systems send as a warning.
constexpr std::array<Signal, 6> stop_signals{{{SIGINT, "SIGINT"},
                                              {SIGTERM, "SIGTERM"},
                                              {SIGHUP, "SIGHUP"},
                                              {SIGUSR1, "SIGUSR1"},
                                              {SIGUSR2, "SIGUSR2"},
                                              {SIGXCPU, "SIGXCPU"}}};
constexpr int out_of_time = 1000;  // beyond all signals

std::atomic<int> received = 0;
std::atomic<bool> is_watched = false;
std::atomic<bool> is_first_rank = false;

void print(std::string_view message) {
  const int code = errno;
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message.data(), message.size());
  errno = code;
}

void leave(std::string_view message) {
  print(message);
  _exit(static_cast<int>(ExitStatus::failure));
}

void on_signal(int number) {
  const int earlier = received.exchange(number);
  if (!is_watched) {
    leave("cleave: stopped by a signal before the first step. Run the same command again.\n");
  }
  if (number == SIGINT && earlier == SIGINT) {  // an impatient user; schedulers repeat other signals
    leave("cleave: stopped at once by a second SIGINT. Carry on from the last checkpoint with -restart.\n");
  }
  if (earlier == 0 && is_first_rank) {  // a kill may follow before the sweep ends
    print("cleave: stopping at the end of this sweep; -restart will carry on.\n");
  }
}

void set_handler(int number, void (*handler)(int)) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, nullptr);
}

bool is_ignored(int number) {
  struct sigaction action {};
  sigaction(number, nullptr, &action);
  return action.sa_handler == SIG_IGN;
}

}  // namespace

void catch_signals() {
  static const bool under_nohup = is_ignored(SIGHUP);
  for (const Signal& signal : stop_signals) {
    set_handler(signal.number, signal.number == SIGHUP && under_nohup ? SIG_IGN : on_signal);
  }
  set_handler(SIGPIPE, SIG_IGN);  // a closed terminal pipe is no reason to lose the run
  set_handler(SIGXFSZ, SIG_IGN);  // the write then fails with a reason
}

StopRequest::StopRequest(MPI_Comm comm, std::optional<double> max_wall_time)
    : comm_(comm), max_wall_time_(max_wall_time) {
  is_first_rank = rank_of(comm) == 0;
  is_watched = true;
}

bool StopRequest::should_stop() {
  if (cause_ == 0) {
    const bool is_late = max_wall_time_ && wall_time() >= *max_wall_time_;
    cause_ = static_cast<int>(global_max(comm_, is_late ? out_of_time : received.load()));
  }
  return cause_ != 0;
}

std::string StopRequest::reason() const {
  if (cause_ == out_of_time) {
    return concat("the limit of -max_wall_time, ", max_wall_time_.value_or(0), " s");
  }
  return std::ranges::find(stop_signals, cause_, &Signal::number)->name;
}

}  // namespace cleave
