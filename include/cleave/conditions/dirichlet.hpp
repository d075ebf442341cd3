// The prescribed values of one nodal field.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "cleave/mesh/geometry.hpp"
#include "cleave/problem/expression.hpp"

namespace cleave {

class Dirichlet {
 public:
  // A fraction is a scalar that must lie between 0 and 1, as the phase field does.
  enum class Kind { vector, scalar, fraction };

  // The mesh must outlive this.
  Dirichlet(const Mesh& mesh, const Rounding& rounding, Kind kind);

  // Prescribes a component at these local nodes. Where it is prescribed already, the two values must agree.
  void add(const Expression& value, std::span<const int> nodes, int component = 0);

  // Returns 1 for each prescribed component of each local node, and 0 for the others.
  [[nodiscard]] std::span<const std::uint8_t> fixed() const { return fixed_; }

  // Collective. Sets the prescribed entries of the owned nodes. Throws InputError on every rank if a value is
  // not finite, is out of range, or differs from another on the same node.
  void apply(double t, std::span<double> field) const;

  // Sets the prescribed entries of the owned nodes to 0.
  void clear(std::span<double> field) const;

  // Returns the option that prescribes this component of an owned node.
  [[nodiscard]] const std::string& origin_of(int node, int component) const {
    return first_on(node, component).value.origin();
  }

  // Returns how many values this rank has to compute anew at each time.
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
  Kind kind_;
  int components_;
  std::vector<Part> parts_;
  std::vector<std::uint8_t> fixed_;
  mutable std::vector<std::vector<double>> values_;  // of each part, at the latest time
};

}  // namespace cleave
