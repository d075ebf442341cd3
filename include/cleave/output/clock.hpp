// Wall time, and keeping a recurring chore to a small share of it.
#pragma once

#include <algorithm>
#include <chrono>

namespace cleave {

// Seconds since the first call, which the program makes as it starts.
inline double wall_time() {
  using Clock = std::chrono::steady_clock;
  static const Clock::time_point start = Clock::now();
  return std::chrono::duration<double>(Clock::now() - start).count();
}

class TimeBudget {
 public:
  TimeBudget(double share, double shortest_wait)
      : share_(share), shortest_wait_(shortest_wait), due_(wall_time() + shortest_wait) {}

  [[nodiscard]] bool is_due() const { return wall_time() >= due_; }

  // The chore that began at that time has just ended.
  void spend(double began) {
    const double now = wall_time();
    due_ = now + std::max(shortest_wait_, (now - began) / share_);
  }

 private:
  double share_;
  double shortest_wait_;
  double due_;
};

}  // namespace cleave
