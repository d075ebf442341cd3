#include "cleave/problem/material_values.hpp"

#include <algorithm>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"

namespace cleave {
namespace {

double checked_value(const MaterialValue& given, const Point& place) {
  const double value = given.value(place, 0);
  if (value > given.above && value < given.below) {
    return value;
  }
  refuse(
      given.value.origin(),
      concat(in_quotes(given.value.text()), " is ", value, given.value.uses_position() ? at_place(place) : "",
             ", which is out of range. It must be above ", given.above,
             std::isfinite(given.below) ? concat(" and below ", given.below) : "",
             given.value.uses_position() ? " everywhere; max() and min() can keep it so." : "."));
}

// Either pair of constants, turned into the other only when that is asked for.
class Stiffness {
 public:
  void set(Property property, double value) {
    convert(property == Property::young || property == Property::poisson);
    (property == Property::young || property == Property::lambda ? first_ : second_) = value;
  }

  void store_in(Material& material) {
    convert(false);
    material.lambda = first_;
    material.mu = second_;
  }

 private:
  void convert(bool to_engineering) {
    if (std::exchange(is_engineering_, to_engineering) == to_engineering) {
      return;
    }
    const Material lame{.lambda = first_, .mu = second_};
    const double young = first_;
    const double poisson = second_;
    first_ = to_engineering ? lame.young() : young * poisson / ((1 + poisson) * (1 - 2 * poisson));
    second_ = to_engineering ? lame.poisson() : young / (2 * (1 + poisson));
  }

  bool is_engineering_ = false;
  double first_ = 0;  // E or λ
  double second_ = 0;
};

}  // namespace

bool vary(const MaterialValues& values) {
  return std::ranges::any_of(values, [](const MaterialValue& given) { return given.value.uses_position(); });
}

Material with_values(Material material, const MaterialValues& values, const Point& place) {
  Stiffness stiffness;
  const Expression* stiffness_origin = nullptr;
  for (const MaterialValue& given : values) {
    const double value = checked_value(given, place);
    switch (given.property) {
      case Property::gc:
        material.gc = value;
        break;
      case Property::strength:
        material.strength = value;
        break;
      case Property::expansion:
        material.expansion = value;
        break;
      case Property::conductivity:
        material.conductivity = value;
        break;
      case Property::capacity:
        material.capacity = value;
        break;
      case Property::young:
      case Property::poisson:
      case Property::lambda:
      case Property::mu:
        stiffness.set(given.property, value);
        stiffness_origin = given.property == Property::lambda || stiffness_origin == nullptr
                               ? &given.value
                               : stiffness_origin;
    }
  }
  stiffness.store_in(material);
  if (stiffness_origin != nullptr && !(material.bulk() > 0 && std::isnormal(material.young()))) {
    const std::string where = vary(values) ? at_place(place) : "";
    refuse(stiffness_origin->origin(),
           material.bulk() <= 0
               ? concat("the bulk modulus, lambda + 2 mu / 3, is not positive", where,
                        ". lambda must be above ", to_text(-2 * material.mu / 3), ".")
               : "this stiffness is beyond what double precision can work with. Use other units.");
  }
  return material;
}

}  // namespace cleave
