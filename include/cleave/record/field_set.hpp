// Named arrays of numbers that live on a mesh. Checkpoints, output and the transfer to another mesh loop over
// a set of them, and go by each field's declaration alone.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

enum class Place {
  nodes,   // the owned nodes
  points,  // the quadrature points of the strain, in every local cell; see point_starts
  body,    // the whole body, with one number that is the same on every rank
};

// How a field passes to a refined mesh.
enum class Transfer {
  interpolate,    // a new node takes the mean of the two ends of its edge
  stay_on_nodes,  // a new node takes 0, so that a sum over the nodes stays the same
  inherit,        // the parts of a cell take its values, and a number of the body stays as it is
};

struct FieldSpec {
  std::string name;  // of its dataset or attribute in the files
  Place place;
  int width;  // the number of values at each node or point
  Transfer transfer;
  bool is_vector = false;  // whether it has one value for each dimension

  static FieldSpec nodal_scalar(std::string name) {
    return {std::move(name), Place::nodes, 1, Transfer::interpolate};
  }
  static FieldSpec nodal_vector(std::string name, int dimension, Transfer transfer = Transfer::interpolate) {
    return {std::move(name), Place::nodes, dimension, transfer, true};
  }
  static FieldSpec at_points(std::string name, int width) {
    return {std::move(name), Place::points, width, Transfer::inherit};
  }
};

struct NamedField {
  FieldSpec spec;
  std::vector<double> values;
};

// The fields keep the order in which they were added. It is the same on every rank.
class FieldSet {
 public:
  // These throw std::logic_error if the name is taken.
  void add(FieldSpec spec, std::vector<double> values);
  void add(FieldSpec spec, std::span<const double> values) {
    add(std::move(spec), std::vector(values.begin(), values.end()));
  }
  void add_number(std::string name, double value);

  // These throw std::out_of_range if there is no such field.
  [[nodiscard]] const std::vector<double>& operator[](std::string_view name) const;
  [[nodiscard]] double number(std::string_view name) const { return (*this)[name].front(); }

  [[nodiscard]] bool has(std::string_view name) const;
  [[nodiscard]] auto begin() { return fields_.begin(); }
  [[nodiscard]] auto end() { return fields_.end(); }
  [[nodiscard]] auto begin() const { return fields_.begin(); }
  [[nodiscard]] auto end() const { return fields_.end(); }

 private:
  std::vector<NamedField> fields_;
};

// Returns the index of each local cell's first point in a field at points, and then the number of all points.
std::vector<std::size_t> point_starts(const Mesh& mesh);

}  // namespace cleave
