// What the user sees. Only rank 0 prints, and nothing here communicates.
#pragma once

#include <span>

#include "cleave/record/load_curve.hpp"
#include "cleave/record/warning.hpp"

namespace cleave {

// To stdout, at once.
void say(const std::string& text);

// To stderr, as a line after "cleave: ".
void tell(const std::string& kind, const std::string& message);

// The command that carries on a run.
std::string restart_hint(const std::filesystem::path& folder);

class Progress {
 public:
  // Both must outlive this.
  Progress(const Problem& problem, const LoadCurve& curve) : problem_(problem), curve_(curve) {}

  // A sign of life, if nothing has been shown for a while.
  void show_sweep(const SweepReport& report);
  void show_setback(const std::string& text);

  // The curve's latest.
  void show_step();

  // The totals, the peak force, the warnings' kinds and what to open.
  void show_ending(const std::string& verb, std::span<const Warning> warnings) const;

 private:
  const Problem& problem_;
  const LoadCurve& curve_;
  std::optional<int> header_column_;  // the force that the last header named, or -1 for none
  double quiet_since_ = 0;
  double patience_ = 5;  // seconds
};

}  // namespace cleave
