// The default scheme. Like the paper's it mixes near a solution and over-relaxes while a crack moves, but it
// tells the two apart by the direction of the steps rather than by the residual.
//
// Plain sweeps go downhill in energy to the nearest stable state. Anderson mixing heads for any fixed point,
// and where the crack is unstable the nearest one lies behind. So a mixed step that points against the plain
// one shows at once that the crack is running. The rules stand in auto_rules.hpp.
#pragma once

#include <vector>

#include "cleave/acceleration/accelerator.hpp"
#include "cleave/acceleration/anderson.hpp"
#include "cleave/acceleration/auto_rules.hpp"

namespace cleave {

class AutoScheme : public Accelerator {
 public:
  // An iterate's entries before `split` are displacements. The rest, the phase field, have no unit.
  AutoScheme(MPI_Comm comm, std::size_t size, std::size_t split);

  void begin_step() override;
  [[nodiscard]] std::string_view mode() const override { return relaxing_ ? "relaxation" : "anderson"; }
  [[nodiscard]] double omega() const override;
  void improve(std::span<const double> before, std::span<double> after) override;
  void observe(double /*residual*/) override {}

 private:
  using Step = auto_rules::Step;

  void rescale(std::span<const double> x);
  [[nodiscard]] Step measure(std::span<const double> from, std::span<const double> to) const;
  void mix(const Step& plain, std::span<const double> before, std::span<double> after);
  void relax(const Step& step, std::span<const double> before, std::span<double> after);
  void enter(bool relaxing);

  MPI_Comm comm_;
  std::size_t split_;
  double displacement_scale_ = 0;
  Anderson anderson_;
  std::vector<double> increment_;  // of the last sweep
  Step last_{};

  bool first_sweep_ = true;
  bool relaxing_ = false;
  int relaxed_sweeps_ = 0;
  auto_rules::StagnationTest stagnation_;
  auto_rules::CrackArrestTest arrest_;
  bool extrapolated_ = false;
};

}  // namespace cleave
