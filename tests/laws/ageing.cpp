// A made-up law, which shows all that a new one needs. The tests link this one file into the program.
//
// The material ages by its `rate` in each load step, and the energy that drives its damage is 1 + age times
// as large.
#include "cleave/model/catalogue.hpp"
#include "cleave/model/damage/at2.hpp"

namespace cleave {
namespace {

const Parameter ageing_rate{
    .name = "rate", .symbol = "RATE", .help = "ageing in one load step", .range = positive};

void grow_older(const LaneLaw& law, const Lanes& /*driving_energy*/, std::span<Lanes> age) {
  age[0] += law.material[ageing_rate];
}

const ResponseTermOf weakening([](const auto& point, auto& response) {
  const Lanes& age = point.state[0];
  response.driving_energy *= 1.0 + age;
});

[[maybe_unused]] const bool is_added = [] {
  add_damage_model({.name = "ageing",
                    .default_irreversibility = Irreversibility::history,
                    .shape = at2_shape,
                    .declares = {.parameters = {&ageing_rate},
                                 .state = {{"age", 1, grow_older}},
                                 .traits = {.is_variational = false},
                                 .terms = {{&weakening}}}});
  return true;
}();

}  // namespace
}  // namespace cleave
