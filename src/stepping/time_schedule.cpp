#include "cleave/stepping/time_schedule.hpp"

#include "cleave/base/text.hpp"

namespace cleave {

RunEnd TimeSchedule::end() const {
  return t_ >= load_.final_t() - round_off * load_.dt ? RunEnd::final_load : RunEnd::not_yet;
}

Decision TimeSchedule::judge(const Trial& trial) {
  using enum Decision::Action;
  const auto notice = [&](const char* remedy) {
    return concat("t = ", trial.t, ": ", trial.detail, "; ", remedy);
  };
  const bool is_good = trial.verdict == Verdict::good;
  if (!is_good && !trial.was_safe && staggered_.retry && may_plain_sweeps_help(trial.verdict)) {
    return {try_safely, notice("trying the safe plain scheme")};
  }
  if (!is_good && staggered_.on_failure == OnFailure::cut && cut(trial.t)) {
    return {try_again, notice("halving the load step")};
  }
  if (!is_good && !(staggered_.on_failure == OnFailure::carry_on && trial.verdict == Verdict::unfinished)) {
    return {give_up};
  }
  increment_ = increment_after(trial);
  t_ = trial.t;
  return {accept, is_good ? "" : notice("keeping the step as not converged")};
}

// Tighter inner solves alone can only cure a breakdown. And `auto` keeps within a trust region, so unlike
// fixed relaxation it does not overshoot into a collapse.
bool TimeSchedule::may_plain_sweeps_help(Verdict verdict) const {
  const Scheme scheme = staggered_.scheme;
  return verdict == Verdict::broken_down ||
         (scheme != Scheme::plain && (scheme != Scheme::automatic || verdict != Verdict::collapsed));
}

// Halves the step to t, down to dt / 1024. Returns whether it has done so.
bool TimeSchedule::cut(double t) {
  const double half = (t - t_) / 2;
  if (half < (1.0 / 1024 - round_off) * load_.dt) {
    return false;
  }
  increment_ = half;
  return true;
}

std::string TimeSchedule::cure_for_breakdown() const {
  return "Check any -u_ and -phi_ options, and that -kappa is not 0; -u_ksp_converged_reason and "
         "-u_snes_converged_reason (or -phi_) show the inner solves.";
}

void TimeSchedule::save(FieldSet& fields) const { fields.add_number("increment", increment_); }

void TimeSchedule::load(const State& state) {
  t_ = state.t;
  if (const double saved = state.fields.number("increment"); saved > 0) {
    increment_ = saved;
  }
}

}  // namespace cleave
