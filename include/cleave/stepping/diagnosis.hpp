// Finds out from the solver's latest attempt what is physically wrong with it. All functions are collective.
#pragma once

#include "cleave/record/load_curve.hpp"
#include "cleave/stepping/simulation.hpp"

namespace cleave {

class Diagnosis {
 public:
  // The arguments must outlive this.
  Diagnosis(const Problem& problem, Simulation& simulation, const LoadCurve& curve);

  // Returns whether any load keeps pushing, however far the part gives way. Only then can it collapse.
  [[nodiscard]] bool has_dead_loads() const;

  // Returns whether prescribed forces hang on the residual stiffness of broken material. The equations then
  // have a solution, but it grows as 1/κ and means nothing.
  [[nodiscard]] bool has_collapsed(double t) const;

  // Returns whether the part is on the way to a collapse: it has become a thousand times as compliant as it
  // was at that energy, and more than its softest material could explain. This is cheap enough for every
  // sweep.
  [[nodiscard]] bool is_running_away(double t, double earlier_energy) const;

  // Returns whether an attempt that has failed was on the way to a collapse.
  [[nodiscard]] bool was_collapsing(double t) const;

  // These return the cause and the cure.
  [[nodiscard]] std::string explain_collapse() const;
  [[nodiscard]] std::optional<std::string> explain_failure() const;

 private:
  [[nodiscard]] const CoupledLoad* dead_coupled_load() const;
  [[nodiscard]] bool is_cracked() const;
  [[nodiscard]] double work_of_dead_loads(double t) const;
  [[nodiscard]] double residual_energy() const;
  [[nodiscard]] std::optional<std::string> find_loose_piece() const;
  [[nodiscard]] std::string load_carried() const;
  [[nodiscard]] bool could_follow_path() const;
  [[nodiscard]] std::string force_cure() const;

  const Problem& problem_;
  const Mesh& mesh_;
  const CellLaws& laws_;
  const Conditions& conditions_;
  Solver& solver_;
  const LoadCurve& curve_;
};

}  // namespace cleave
