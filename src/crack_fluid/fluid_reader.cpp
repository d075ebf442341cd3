#include "cleave/crack_fluid/fluid_reader.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/crack_fluid/fluid_field.hpp"

namespace cleave {
namespace {

constexpr const char* crack_volume_name = "crack_volume";

Coupling coupling_of(const Fluid& fluid) {
  const CoupledLoad load{
      .force_column = crack_pressure_name,
      .displacement_column = crack_volume_name,
      .noun = "pressure",
      .given = fluid.value,
      .is_dead = !fluid.is_volume,
      .overload = "The pressure in the cracks is more than the part can carry.",
      .cure =
          "A crack under a given pressure runs without end. To follow it, give -crack_volume instead; to "
          "close in on the pressure that starts it, add -load_adaptive."};
  return {.label = "fluid",
          .summary = concat(fluid.is_volume ? "volume " : "pressure ", fluid.value.text(), " in the cracks"),
          .formulas = {{fluid.is_volume ? crack_volume_name : crack_pressure_name, fluid.value}},
          .columns = {crack_pressure_name, crack_volume_name},
          .load = load,
          .proportional_values = {fluid.value},
          .bind = [fluid](const CouplingSite& site) { return std::make_unique<FluidField>(fluid, site); }};
}

class FluidReader final : public CouplingReader {
 public:
  [[nodiscard]] OptionGroup options() const override {
    return {"Fluid in cracks",
            {{"-crack_{pressure,volume}", OptionKind::formula, "FORMULA",
              "a fluid in the cracks, by one of the two"}}};
  }

  std::optional<Coupling> read(OptionValues& /*values*/, LoadReader& loads, Problem& problem) override {
    const std::optional<Expression> pressure = loads.scalar("-crack_pressure");
    const std::optional<Expression> volume = loads.scalar("-crack_volume");
    const std::optional<Expression>& value = volume ? volume : pressure;
    if (!value) {
      return std::nullopt;
    }
    if (pressure && volume) {
      refuse(volume->origin(), concat("this contradicts ", pressure->origin(),
                                      ": the volume decides the pressure. Give one of the two."));
    }
    if (value->uses_position()) {
      refuse(value->origin(),
             "the fluid has one pressure and one volume, so this cannot depend on x, y or z.");
    }
    const auto may_break = [](const Condition& condition) { return condition.phase_field.has_value(); };
    if (volume && problem.cracks.empty() && std::ranges::none_of(problem.conditions, may_break)) {
      refuse(volume->origin(),
             "there is no crack to hold this volume. Give one with -cracks; a slit in the mesh takes "
             "-bc_NAME_pressure instead.");
    }
    return coupling_of({*value, volume.has_value()});
  }
};

}  // namespace

std::unique_ptr<CouplingReader> make_fluid_reader() { return std::make_unique<FluidReader>(); }

}  // namespace cleave
