// The constraint on a node that is held along up to three directions. These need not be axes, nor at right
// angles.
#pragma once

#include <span>

#include "cleave/base/point.hpp"

namespace cleave {

// Returns the value of a vector field at a node.
inline Point at_node(std::span<const double> field, int node, int dimension) {
  Point value{};
  for (int i = 0; i < dimension; ++i) {
    value[i] = field[node * dimension + i];
  }
  return value;
}

inline void add_at_node(std::span<double> field, int node, int dimension, double factor, const Point& term) {
  for (int i = 0; i < dimension; ++i) {
    field[node * dimension + i] += factor * term[i];
  }
}

class NodalConstraint {
 public:
  static constexpr int by_axis = -1;

  struct Direction {
    Point normal;
    Point dual;     // dual_k · normal_l = δ_kl, so a reaction r is Σ (r · dual_k) normal_k
    int condition;  // the index of a roller's or an obstacle's condition, or by_axis
    double gap;     // to an obstacle
  };

  // `stiffness` is about that of the node in sound material.
  NodalConstraint(int node, double stiffness) : node_(node), stiffness_(stiffness) {}

  [[nodiscard]] int node() const { return node_; }
  [[nodiscard]] double stiffness() const { return stiffness_; }
  [[nodiscard]] std::span<const Direction> directions() const { return std::span(directions_).first(count_); }

  // Returns the vector without its components along the constrained directions.
  [[nodiscard]] Point free_part(Point vector) const {
    const Point whole = vector;
    for (const Direction& held : directions()) {
      add_scaled(vector, -dot(held.normal, whole), held.dual);
    }
    return vector;
  }

  // Adds a direction. It does nothing, and returns false, if that direction is nearly a combination of the
  // earlier ones.
  bool add(const Point& normal, int condition, double gap = 0) {
    constexpr double least_sine = 0.1;
    const Point rest = free_part(normal);
    if (norm(rest) < least_sine) {
      return false;
    }
    Point dual{};
    add_scaled(dual, 1 / dot(rest, rest), rest);
    for (Direction& earlier : std::span(directions_).first(count_)) {
      add_scaled(earlier.dual, -dot(earlier.dual, normal), dual);
    }
    directions_[count_++] = {normal, dual, condition, gap};
    return true;
  }

 private:
  int node_;
  int count_ = 0;
  double stiffness_;
  std::array<Direction, 3> directions_{};
};

}  // namespace cleave
