// The stress that the material has at zero strain. It enters as the eigenstrain that would cause it, so that
// splits and driving forces act on the whole stress, and a crack releases it.
#pragma once

#include "cleave/coupling/coupled_field.hpp"

namespace cleave {

// Its components are xx, yy, zz, xy, yz and xz.
using StressFormulas = std::array<std::optional<Expression>, 6>;

class InitialStressField final : public CoupledField, private Eigenstrain {
 public:
  // Throws InputError for a component that the model cannot have.
  InitialStressField(StressFormulas formulas, const CouplingSite& site);

  void check_ahead() const override;
  void save(FieldSet& /*fields*/) const override {}
  void load(const State& accepted) override { set_time(accepted.t); }
  void advance(double /*from*/, double to) override { set_time(to); }
  void scale(double /*factor*/, double t) override { set_time(t); }
  [[nodiscard]] double stress_scale() const override { return largest_; }

 private:
  using Stress = Voigt<double, 3>;

  [[nodiscard]] Value in_cell(std::size_t cell) const override { return strain_of(cell, in_cells_[cell]); }
  [[nodiscard]] Value at_corner(std::size_t cell, int node) const override;
  [[nodiscard]] Value strain_of(std::size_t cell, const Stress& stress) const;
  [[nodiscard]] std::vector<Stress> stresses_at(double t) const;
  void set_time(double t);

  StressFormulas formulas_;
  const MeshedProblem& part_;
  Discretisation& fem_;
  bool uses_time_;
  std::optional<double> t_;
  std::vector<Stress> in_cells_;  // at the centres of the local cells
  double largest_ = 0;
};

}  // namespace cleave
