#include "cleave/meshing/trial.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <exception>

namespace cleave {
namespace {

[[noreturn]] void leave_child() { std::_Exit(EXIT_FAILURE); }

// Resets the inherited handlers first, because they would print to the user or end the whole job.
[[noreturn]] void run_as_child(int pipe, double seconds, const std::function<double()>& work) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  prctl(PR_SET_DUMPABLE, 0);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  for (int number = 1; number < NSIG; ++number) {
    static_cast<void>(std::signal(number, SIG_DFL));
  }
  std::set_terminate(leave_child);
  static_cast<void>(std::atexit(leave_child));
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  const auto microseconds = static_cast<long>(1e6 * seconds);
  const itimerval limit{{0, 0}, {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(ITIMER_PROF, &limit, nullptr);
  try {
    const double result = work();
    std::_Exit(write(pipe, &result, sizeof result) == sizeof result ? EXIT_SUCCESS : EXIT_FAILURE);
  } catch (...) {
    leave_child();
  }
}

}  // namespace

Trial run_in_child_process(double seconds, const std::function<double()>& work) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) {
    return {Trial::Ending::not_started};
  }
  const pid_t child = fork();
  if (child == 0) {
    run_as_child(ends[1], seconds, work);
  }
  close(ends[1]);
  Trial trial{Trial::Ending::not_started};
  if (child > 0) {
    // A child that waits for ever uses no processor time.
    pollfd answer{ends[0], POLLIN, 0};
    int ready = 0;
    while ((ready = poll(&answer, 1, static_cast<int>(1000 * (10 * seconds + 10)))) < 0 && errno == EINTR) {
    }
    const bool has_answered =
        ready > 0 && read(ends[0], &trial.result, sizeof trial.result) == sizeof trial.result;
    if (ready <= 0) {
      kill(child, SIGKILL);
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    const bool is_late = ready <= 0 || (WIFSIGNALED(status) && WTERMSIG(status) == SIGPROF);
    trial.ending = has_answered ? Trial::Ending::done
                   : is_late    ? Trial::Ending::out_of_time
                                : Trial::Ending::crashed;
  }
  close(ends[0]);
  return trial;
}

}  // namespace cleave
