// The outer shell SNES. It repeats accelerated sweeps until the load step has converged.
#pragma once

#include <vector>

#include "cleave/acceleration/accelerator.hpp"
#include "cleave/solver/hydrostatic_cracks.hpp"
#include "cleave/solver/solver.hpp"
#include "cleave/solver/sweep.hpp"

namespace cleave {

class Staggered {
 public:
  struct Plan {
    Accelerator* accelerator;
    bool loose;  // whether the inner solves are only as accurate as the outer iteration needs
    const SweepObserver* observer;
    std::span<const double> guess{};  // where to begin, if not at x
    int sweeps_spent = 0;             // on the way to that guess
  };

  Staggered(const StaggeredSettings& settings, Sweep& sweep);
  Staggered(const Staggered&) = delete;
  Staggered& operator=(const Staggered&) = delete;
  ~Staggered() = default;

  // `x` holds the last accepted fields with this step's prescribed values, and ends as the last iterate.
  StepOutcome solve(std::vector<double>& x, const Plan& plan);

  void set_force_scale(double force) { force_scale_ = force; }

 private:
  void iterate(std::span<double> x);
  double set_references(std::span<const double> x);
  void scale_references(std::span<const double> x, bool first_sweep);
  [[nodiscard]] Effort effort(bool first_sweep) const;

  [[nodiscard]] bool is_phase_field_solved();
  [[nodiscard]] double force_scale() const;
  void report(int sweep, double residual);
  void finish(Ending ending, SNESConvergedReason reason, std::string detail = {});

  Sweep& sweep_;
  HydrostaticCracks hydrostatic_;
  double inner_rtol_;
  SnesHandle snes_;
  VecHandle x_;

  std::vector<double> before_;
  double stiffness_ = 0;  // nodal force per displacement, for the round-off in the residual
  double contrast_ = 1;   // of the stiffest material to the softest

  double force_scale_ = 0;
  FieldNorms negligible_{};  // sizes of u and φ that mean nothing to the part

  Plan plan_{};
  StoppingTest test_;
  StepOutcome outcome_{};
};

}  // namespace cleave
