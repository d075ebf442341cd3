// A replacement for sched_yield, which the tests preload into the ranks that Open MPI starts.
//
// A rank that waits for a message calls sched_yield. That works well among ranks, but a busy program on the
// same core then keeps it for a whole time slice. A sweep has hundreds of waits, so a run of seconds takes
// minutes. A rank that sleeps gets its core back as soon as it wakes. So once a yield has been slow, the
// rank takes very short sleeps for a while.
#include <sched.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <chrono>

extern "C" int sched_yield() noexcept {
  using namespace std::chrono_literals;
  using Clock = std::chrono::steady_clock;
  thread_local Clock::time_point sleeps_until;
  const Clock::time_point start = Clock::now();
  if (start < sleeps_until) {
    usleep(10);
    return 0;
  }
  syscall(SYS_sched_yield);
  if (Clock::now() - start > 1ms) {
    sleeps_until = start + 100ms;
    prctl(PR_SET_TIMERSLACK, 1000UL);  // By default the kernel adds up to 50 microseconds to each sleep.
  }
  return 0;
}
