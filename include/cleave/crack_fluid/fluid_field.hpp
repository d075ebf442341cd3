// A fluid that has one pressure in all cracks, on one mesh. If its volume is prescribed, the pressure is a
// multiplier.
#pragma once

#include "cleave/coupling/coupled_field.hpp"
#include "cleave/crack_fluid/fluid_integrals.hpp"
#include "cleave/crack_fluid/mouths.hpp"

namespace cleave {

// This is the name of the pressure in the state, and of its column.
inline constexpr const char* crack_pressure_name = "crack_pressure";

struct Fluid {
  Expression value;        // in t
  bool is_volume = false;  // whether that is the volume, or else the pressure
};

class FluidField final : public CoupledField, private Multiplier {
 public:
  FluidField(Fluid settings, const CouplingSite& site);
  FluidField(const FluidField&) = delete;
  FluidField& operator=(const FluidField&) = delete;
  ~FluidField() override = default;

  void save(FieldSet& fields) const override { fields.add_number(crack_pressure_name, pressure_); }
  void load(const State& accepted) override { resume(accepted.fields); }
  void resume(const FieldSet& iterate) override { set_value(iterate.number(crack_pressure_name)); }
  void follow_damage() override;
  void advance(double from, double to) override;
  void scale(double factor, double /*t*/) override { set_value(factor * pressure_); }
  [[nodiscard]] double stress_scale() const override { return std::abs(pressure_); }
  [[nodiscard]] std::optional<LoadPoint> load_point() const override {
    return LoadPoint{pressure_, volume().value};
  }
  [[nodiscard]] Multiplier* multiplier() override { return settings_.is_volume ? this : nullptr; }
  [[nodiscard]] std::vector<double> column_values() const override { return {pressure_, volume().value}; }
  [[nodiscard]] std::optional<Warning> warning() const override;

 private:
  [[nodiscard]] double value() const override { return pressure_; }
  void set_value(double pressure) override;
  [[nodiscard]] double prescribed() const override { return prescribed_; }
  [[nodiscard]] Constraint constraint() const override;
  [[nodiscard]] std::string failure() const override;

  // Collective. The value and its derivative by the pressure are sums over all ranks.
  [[nodiscard]] FluidVolume volume() const;

  Fluid settings_;
  Discretisation& fem_;
  FluidSetting setting_;
  Mouths mouths_;
  SparseForces lids_;
  double pressure_ = 0;
  double prescribed_ = 0;  // the value of the formula in the present step
  std::unique_ptr<ResponseTerm> term_;
};

}  // namespace cleave
