// The options of a test rig: what a condition may combine, contours, and the control of the load.
#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/input/read_problem.hpp"
#include "cleave/model/catalogue.hpp"

namespace cleave {
namespace {

const Expression* first_of(const VectorExpression& vector) {
  const auto* found = std::ranges::find_if(vector, [](const auto& value) { return value.has_value(); });
  return found != vector.end() ? &**found : nullptr;
}

const Expression* first_of(const std::optional<Expression>& value) { return value ? &*value : nullptr; }

void exclude(const Expression* first, const Expression* second, const std::string& reason) {
  if (first != nullptr && second != nullptr) {
    refuse(second->origin(), concat("this contradicts ", first->origin(), ": ", reason));
  }
}

// The column of steps.csv that is called so, whatever the case; empty if it is no displacement or rotation.
std::string motion_column(const Problem& problem, const std::string& wanted) {
  Words columns;
  for (const char axis : {'x', 'y', 'z'}) {
    for (const Condition& condition : problem.conditions) {
      columns.push_back(condition.name + "_u" + axis);
      if (condition.rigid) {
        columns.push_back(condition.name + "_r" + axis);
      }
    }
    for (const Probe& probe : problem.probes) {
      columns.push_back(probe.name + "_u" + axis);
    }
  }
  const auto found =
      std::ranges::find(columns, lower(trim(wanted)), [](const std::string& name) { return lower(name); });
  return found == columns.end() ? "" : *found;
}

// Names may hold hyphens, so each is tried as the minus.
Words columns_in(const Problem& problem, const std::string& text) {
  if (const std::string whole = motion_column(problem, text); !whole.empty()) {
    return {whole};
  }
  for (std::size_t minus = text.find('-'); minus != std::string::npos; minus = text.find('-', minus + 1)) {
    Words pair{motion_column(problem, text.substr(0, minus)), motion_column(problem, text.substr(minus + 1))};
    if (!pair[0].empty() && !pair[1].empty() && pair[0] != pair[1]) {
      return pair;
    }
  }
  return {};
}

void require_followable(const Problem& problem, const std::string& origin) {
  for (const Condition& condition : problem.conditions) {
    if (condition.obstacle) {
      refuse(origin, concat("the path cannot be followed with the contact of ", condition.obstacle->origin(),
                            ", under which the displacement is not proportional to the load. Use a rigid pin "
                            "or a roller there, or "
                            "prescribe the obstacle's motion and leave this option out."));
    }
    if (condition.phase_field && condition.phase_field->uses_time()) {
      refuse(origin, concat("t becomes a load factor, so ", condition.phase_field->origin(),
                            " cannot depend on it."));
    }
  }
  if (!declaration_of(problem.model).traits.is_homogeneous) {
    refuse(origin,
           "the path cannot be followed with this model, under which the displacement is not proportional to "
           "the load. Leave this option out.");
  }
  if (problem.load.adaptive) {
    refuse(origin, "this chooses the steps, and so does -load_adaptive. Give one of the two.");
  }
}

}  // namespace

void check_combination(const Condition& condition) {
  for (int i = 0; i < 3; ++i) {
    exclude(first_of(condition.displacement[i]), first_of(condition.force[i]),
            "give the displacement or the force, not both.");
    exclude(first_of(condition.rotation[i]), first_of(condition.moment[i]),
            "give the rotation or the moment, not both.");
    if (const auto& force = condition.force[i]; force && force->uses_position()) {
      refuse(force->origin(), "a total force cannot depend on x, y or z. Use only t, or give a traction.");
    }
  }
  const Expression* roller = first_of(condition.normal_displacement);
  const Expression* obstacle = first_of(condition.obstacle);
  exclude(roller, obstacle, "a face on a roller cannot leave it. Give one of the two.");
  exclude(roller, first_of(condition.pressure),
          "the roller would take the whole pressure. Give one of the two.");
  if (obstacle != nullptr && !obstacle->uses_position()) {
    refuse(obstacle->origin(),
           "this is the distance from the obstacle, so it needs x, y or z, as in \"10 - t - y\".");
  }
  for (const Expression* sliding : {roller, obstacle}) {
    if (condition.rigid && sliding != nullptr) {
      refuse(sliding->origin(), concat("this contradicts ", *condition.rigid,
                                       ": the nodes of a rigid body cannot slide. Give one of the two."));
    }
  }
  const Expression* turning =
      first_of(condition.rotation) != nullptr ? first_of(condition.rotation) : first_of(condition.moment);
  if (!condition.rigid && (turning != nullptr || condition.about)) {
    refuse(turning != nullptr ? turning->origin() : condition.about.value_or(GivenPoint{}).origin,
           concat("this is for a rigid body. Add ", condition.selection.option, "_rigid."));
  }
}

// A rigid ring can only move along the axis.
void apply_axisymmetry(Problem& problem) {
  for (Condition& condition : problem.conditions) {
    if (!problem.model.axisymmetric || !condition.rigid) {
      continue;
    }
    const auto is_zero = [](const Expression& value) { return to_number(value.text()) == 0; };
    for (const auto& value :
         {condition.displacement[0], condition.force[0], condition.rotation[2], condition.moment[2]}) {
      if (value && !is_zero(*value)) {
        refuse(value->origin(),
               "with -plane axisymmetric a rigid body is a ring, which can only move along y. Remove this "
               "option.");
      }
    }
    condition.force[0] = condition.moment[2] = std::nullopt;
    condition.displacement[0] = condition.rotation[2] = Expression("0", *condition.rigid);
  }
}

GivenPoint read_point(OptionValues& values, const std::string& option) {
  const std::string text = plain_typography(values.text(option));
  const bool bracketed = text.starts_with('(') && text.ends_with(')');
  const Words coordinates = split_list(bracketed ? text.substr(1, text.size() - 2) : text);
  GivenPoint point{values.origin(option), {}, static_cast<int>(coordinates.size())};
  if (coordinates.size() != 2 && coordinates.size() != 3) {
    refuse(point.origin, in_quotes(text) + " is not a point. Write x,y or x,y,z, with commas between the " +
                             "coordinates and decimal points in them.");
  }
  for (std::size_t axis = 0; axis < coordinates.size(); ++axis) {
    point.position[axis] = require_number(coordinates[axis], point.origin);
  }
  return point;
}

void read_contours(OptionValues& values, Problem& problem) {
  for (const std::string& name : values.list("-contours")) {
    const std::string stem = "-contour_" + name + "_";
    const auto direction = [&](const char* key) -> std::optional<GivenPoint> {
      if (!values.has(stem + key)) {
        return std::nullopt;
      }
      GivenPoint given = read_point(values, stem + key);
      if (norm(given.position) == 0) {
        refuse(given.origin, "this has no direction. Give a vector that is not zero.");
      }
      return given;
    };
    problem.contours.push_back({name, read_point(values, stem + "at"), values.number(stem + "radius"),
                                direction("direction").value_or(GivenPoint{"", unit_vector(0), 0}),
                                direction("front")});
  }
}

void read_load_control(OptionValues& values, Problem& problem) {
  const std::optional<double> increment = values.optional_number("-load_increment");
  if (!values.has("-load_control")) {
    values.no_effect("-load_increment", "it applies only with -load_control");
    return;
  }
  const std::string text = plain_typography(values.text("-load_control"));
  LoadControl control{values.origin("-load_control"), columns_in(problem, text), increment};
  if (control.columns.empty() && lower(trim(text)) != "dissipation") {
    refuse(control.origin,
           in_quotes(text) +
               " is neither 'dissipation' nor a displacement in steps.csv, nor the difference of two, "
               "as in right_lip_ux-left_lip_ux. The names are those of -bcs and -probes.");
  }
  require_followable(problem, control.origin);
  values.no_effect("-load_dt", "with -load_control, t is an unknown");
  problem.load.dt = 1;
  problem.load.control = std::move(control);
}

}  // namespace cleave
