// The four schemes of Storvik et al.: plain, Anderson, relaxed, and the two combined.
#pragma once

#include <optional>
#include <vector>

#include "cleave/acceleration/accelerator.hpp"
#include "cleave/acceleration/anderson.hpp"
#include "cleave/acceleration/switch.hpp"

namespace cleave {

class PaperScheme : public Accelerator {
 public:
  // With a switch, it chooses between the depth and ω. Without one, give a depth or an ω or neither.
  // A `wary` scheme does not relax a sweep that follows a reversal. Sweeps that minimise no energy
  // can swing by themselves, and relaxed, may do so for ever.
  PaperScheme(MPI_Comm comm, int depth, double omega, std::optional<Switch> rule, bool wary = false);

  void begin_step() override;
  [[nodiscard]] std::string_view mode() const override;
  [[nodiscard]] double omega() const override { return relaxing() ? omega_ : 1; }
  void improve(std::span<const double> before, std::span<double> after) override;
  void observe(double residual) override;

 private:
  [[nodiscard]] bool relaxing() const {
    return switch_ ? switch_->relaxing() : omega_ != 1 && !(wary_ && reversed_);
  }

  MPI_Comm comm_;
  int depth_;
  double omega_;
  bool wary_;
  std::optional<Switch> fresh_switch_;
  std::optional<Switch> switch_;
  Anderson anderson_;
  std::vector<double> last_increment_;
  bool reversed_ = false;
};

}  // namespace cleave
