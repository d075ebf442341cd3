#include "cleave/initial_stress/stress_reader.hpp"

#include "cleave/base/text.hpp"
#include "cleave/initial_stress/stress_field.hpp"

namespace cleave {
namespace {

class InitialStressReader final : public CouplingReader {
 public:
  [[nodiscard]] OptionGroup options() const override {
    return {"Initial stress",
            {{"-initial_stress_{xx,yy,zz,xy,yz,xz}", OptionKind::formula, "FORMULA",
              "residual or in-situ stress at zero strain", "(0)"}}};
  }

  std::optional<Coupling> read(OptionValues& values, LoadReader& loads, Problem& problem) override {
    constexpr std::array components{"xx", "yy", "zz", "xy", "yz", "xz"};
    Coupling coupling{.label = "prestress", .summary = "", .has_eigenstrain = true};
    StressFormulas formulas;
    Words parts;
    for (std::size_t k = 0; k < components.size(); ++k) {
      const std::string name = concat("initial_stress_", components[k]);
      formulas[k] = loads.scalar('-' + name);
      if (formulas[k]) {
        parts.push_back(concat(components[k], " = ", formulas[k]->text()));
        coupling.formulas.push_back({name, *formulas[k]});
        coupling.proportional_values.push_back(*formulas[k]);
      }
      // Such a stress can rise and fall, and leave no trace in the forces by which steps are chosen.
      if (formulas[k] && formulas[k]->uses_time() && problem.load.adaptive &&
          std::exchange(problem.load.may_exceed_dt, false)) {
        values.notice("-load_adaptive",
                      "as the initial stress changes, no step will be longer than -load_dt.");
      }
    }
    if (parts.empty()) {
      return std::nullopt;
    }
    coupling.summary = join(parts, ", ");
    coupling.bind = [formulas](const CouplingSite& site) {
      return std::make_unique<InitialStressField>(formulas, site);
    };
    return coupling;
  }
};

}  // namespace

std::unique_ptr<CouplingReader> make_initial_stress_reader() {
  return std::make_unique<InitialStressReader>();
}

}  // namespace cleave
