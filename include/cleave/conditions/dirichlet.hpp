// The prescribed values of one nodal field.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "cleave/mesh/geometry.hpp"
#include "cleave/model/field.hpp"
#include "cleave/problem/expression.hpp"

namespace cleave {

class Dirichlet {
 public:
  // The mesh must outlive this.
  Dirichlet(const Mesh& mesh, const Rounding& rounding, Field field);

  // Holds a component at these local nodes. Where something holds it already, the two must agree.
  void add(const Expression& value, std::span<const int> nodes, int component = 0);

  // 1 for each component of each local node that is held.
  [[nodiscard]] std::span<const std::uint8_t> fixed() const { return fixed_; }

  // Collective. Sets the held entries of the owned nodes. Throws InputError on every rank if a value is not
  // finite, is out of range, or differs from another on the same node.
  void apply(double t, std::span<double> field) const;

  // Sets them to 0.
  void clear(std::span<double> field) const;

  // Of the value that holds this component of an owned node.
  [[nodiscard]] const std::string& origin_of(int node, int component) const {
    return first_on(node, component).value.origin();
  }

  // How many values this rank has to compute anew at each time.
  [[nodiscard]] double work() const;

 private:
  struct Part {
    Expression value;
    int component;
    std::vector<int> nodes;   // owned
    std::vector<int> shared;  // places in `nodes` that an earlier part holds too
  };

  [[nodiscard]] const Part& first_on(int node, int component) const;
  void evaluate(const Part& part, double t, std::vector<double>& values) const;
  [[noreturn]] void refuse_conflict(const Part& part, int node, double t) const;

  const Mesh& mesh_;
  Rounding rounding_;
  Field field_;
  int components_;
  std::vector<Part> parts_;
  std::vector<std::uint8_t> fixed_;
  mutable std::vector<std::vector<double>> values_;  // of each part, at the latest time
};

}  // namespace cleave
