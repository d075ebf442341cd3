// A boundary condition, as the user described it.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cleave/problem/expression.hpp"

namespace cleave {

// A part of the mesh: some physical groups, which an expression may narrow.
struct Selection {
  std::string option;               // the stem of its options, such as "-bc_top"
  std::string origin;               // where the groups were named: "beam.petscrc:9: -bc_top_group"
  std::vector<std::string> groups;  // names or numbers; the item's own name unless `groups_given`
  bool groups_given = false;
  std::optional<Expression> where;  // in x, y and z
};

using VectorExpression = std::array<std::optional<Expression>, 3>;

inline bool any_given(const VectorExpression& vector) { return vector[0] || vector[1] || vector[2]; }

// A point or a direction, as it was typed.
struct GivenPoint {
  std::string origin;
  Point position{};
  int coordinates = 0;  // how many were typed; 0 for a default
};

// The direction in which a value of a condition moves or loads the body.
enum class Acts { along_axis, about_axis, along_normal, not_on_motion };

// One of the values that a condition prescribes.
struct ConditionValue {
  std::string name;  // the end of its option's name, such as "ux"
  Expression formula;
  Acts acts;
  int axis;        // if it acts along or about one
  bool on_facets;  // whether it needs facets, and not only nodes
};

// To add a mechanical value, give it a member here and a line in the table of condition.cpp.
struct Condition {
  std::string name;
  Selection selection;
  VectorExpression displacement{};
  VectorExpression traction{};
  std::optional<Expression> phase_field{};
  std::optional<Expression> pressure{};
  VectorExpression force{};  // the total over the selection
  std::optional<Expression> normal_displacement{};
  std::optional<Expression> obstacle{};

  // If the nodes move as one rigid body, this is the origin of that option. `displacement` and `force` then
  // apply at its reference point.
  std::optional<std::string> rigid{};
  std::optional<GivenPoint> about{};
  VectorExpression rotation{};
  VectorExpression moment{};

  std::vector<ConditionValue> coupled{};  // the values that couplings have declared, and the user has given

  // Sets each mechanical value to what `read` returns for its name.
  void read_values(const std::function<std::optional<Expression>(const std::string&)>& read);

  // Returns all values that are given, the coupled ones last.
  [[nodiscard]] std::vector<ConditionValue> values() const;

  // Returns the coupled value of that name, if it is given.
  [[nodiscard]] std::optional<Expression> coupled_value(std::string_view value_name) const;
};

}  // namespace cleave
