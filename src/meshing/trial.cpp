#include "cleave/meshing/trial.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <exception>

namespace cleave {
namespace {

[[noreturn]] void leave_child() { std::_Exit(EXIT_FAILURE); }

// Resets the inherited handlers first, because they would print to the user or end the whole job.
void become_child(bool may_print) {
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
  if (!may_print) {
    dup2(nowhere, STDERR_FILENO);
  }
}

[[noreturn]] void run_as_child(int pipe, double seconds, const std::function<double()>& work) {
  become_child(/*may_print=*/false);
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

// The length of the answer comes last, and shows that the answer is whole.
[[noreturn]] void answer_as_child(int pipe, const std::function<std::string()>& work, bool may_print) {
  become_child(may_print);
  // The parent decides what these signals mean. If it ends, so does the child.
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2}) {
    static_cast<void>(std::signal(number, SIG_IGN));
  }
  const auto send = [&](std::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t sent = write(pipe, bytes.data(), bytes.size());
      if (sent < 0 && errno != EINTR) {
        leave_child();
      }
      bytes.remove_prefix(std::max<ssize_t>(sent, 0));
    }
  };
  try {
    const std::string answer = work();
    const std::size_t length = answer.size();
    send(answer);
    send({reinterpret_cast<const char*>(&length), sizeof length});
    std::_Exit(EXIT_SUCCESS);
  } catch (...) {
    leave_child();
  }
}

std::optional<std::string> read_answer(int pipe) {
  std::string bytes;
  std::array<char, 1 << 16> chunk{};
  for (ssize_t got = 1; got > 0 || (got < 0 && errno == EINTR);) {
    got = read(pipe, chunk.data(), chunk.size());
    bytes.append(chunk.data(), std::max<ssize_t>(got, 0));
  }
  std::size_t length = 0;
  if (bytes.size() < sizeof length) {
    return std::nullopt;
  }
  std::memcpy(&length, bytes.data() + bytes.size() - sizeof length, sizeof length);
  bytes.resize(bytes.size() - sizeof length);
  return length == bytes.size() ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace

std::optional<std::string> ask_child_process(const std::function<std::string()>& work, bool may_print) {
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0) {
    return work();
  }
  const pid_t child = fork();
  if (child == 0) {
    close(ends[0]);
    answer_as_child(ends[1], work, may_print);
  }
  close(ends[1]);
  std::optional<std::string> answer = read_answer(ends[0]);
  close(ends[0]);
  if (child < 0) {
    return work();
  }
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
  }
  return answer;
}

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
