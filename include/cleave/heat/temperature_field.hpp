// The temperature on one mesh, and the thermal strain that it causes. Nothing acts back on the temperature,
// so it is found once for each load step, before the sweeps.
#pragma once

#include "cleave/heat/heat_solver.hpp"
#include "cleave/heat/thermal.hpp"

namespace cleave {

class TemperatureField final : public CoupledField, private Eigenstrain {
 public:
  TemperatureField(Thermal settings, const CouplingSite& site);

  void check_ahead() const override;
  void save(FieldSet& fields) const override;
  void load(const State& accepted) override;
  void advance(double from, double to) override;
  void scale(double /*factor*/, double t) override { set(given_at(t)); }
  [[nodiscard]] double stress_scale() const override { return softest_ * largest_strain_; }
  [[nodiscard]] std::vector<double> column_values() const override;
  [[nodiscard]] std::vector<std::span<const double>> probed_fields() const override { return {temperature_}; }
  [[nodiscard]] std::optional<std::vector<double>> wanted_sizes() const override;

 private:
  [[nodiscard]] Value in_cell(std::size_t cell) const override { return expanded_by(strains_[cell]); }
  [[nodiscard]] Value at_corner(std::size_t cell, int node) const override;
  [[nodiscard]] static Value expanded_by(double strain) { return {strain, strain, strain}; }

  [[nodiscard]] std::span<const double> owned() const {
    return std::span(temperature_).first(part_.mesh.owned_nodes);
  }
  [[nodiscard]] std::vector<double> given_at(double t) const;
  void set(std::span<const double> owned_temperature);

  Thermal settings_;
  const MeshedProblem& part_;
  Discretisation& fem_;
  Rounding rounding_;
  std::unique_ptr<HeatSolver> solver_;  // null if the temperature is given
  double softest_;                      // the least tensile modulus

  std::vector<double> temperature_;  // with the ghosts
  std::vector<double> at_start_;     // of the owned nodes
  std::vector<double> strains_;      // of the local cells
  double largest_strain_ = 0;

  // The result of the last `advance` is kept, since the refinement and each retry ask for the same one.
  std::optional<std::pair<double, double>> advanced_times_;
  std::vector<double> advanced_;
};

}  // namespace cleave
