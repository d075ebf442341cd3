// Tells from the solver's latest attempt what is physically wrong with it. All functions are collective.
#pragma once

#include "cleave/record/load_curve.hpp"
#include "cleave/stepping/simulation.hpp"

namespace cleave {

class Diagnosis {
 public:
  // The arguments must outlive this.
  Diagnosis(const Problem& problem, Simulation& simulation, const LoadCurve& curve);

  // Whether prescribed forces hang on the residual stiffness of broken material. The equations then have
  // a solution, but one that grows as 1/κ and means nothing.
  [[nodiscard]] bool has_collapsed(double t) const;

  // Whether they are on the way there: the part has become a thousand times as compliant as it was at this
  // energy, and more than its softest material could explain. Cheap enough for every sweep.
  [[nodiscard]] bool is_running_away(double t, double earlier_energy) const;

  // The cause and the cure.
  [[nodiscard]] std::string explain_collapse() const;
  [[nodiscard]] std::optional<std::string> explain_failure(double t) const;

 private:
  [[nodiscard]] bool is_cracked(const State& state) const;
  [[nodiscard]] double work_of_forces(double t, const State& state) const;
  [[nodiscard]] double residual_energy() const;
  [[nodiscard]] std::string load_carried() const;

  const Problem& problem_;
  const Mesh& mesh_;
  const Conditions& conditions_;
  Solver& solver_;
  const LoadCurve& curve_;
};

}  // namespace cleave
