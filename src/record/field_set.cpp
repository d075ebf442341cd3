#include "cleave/record/field_set.hpp"

#include <algorithm>
#include <stdexcept>

namespace cleave {

bool FieldSet::has(std::string_view name) const {
  return std::ranges::any_of(fields_, [&](const NamedField& field) { return field.spec.name == name; });
}

void FieldSet::add(FieldSpec spec, std::vector<double> values) {
  if (has(spec.name)) {
    throw std::logic_error("two fields are called " + spec.name);
  }
  fields_.push_back({std::move(spec), std::move(values)});
}

void FieldSet::add_number(std::string name, double value) {
  add({std::move(name), Place::body, 1, Transfer::inherit}, std::vector{value});
}

const std::vector<double>& FieldSet::operator[](std::string_view name) const {
  for (const NamedField& field : fields_) {
    if (field.spec.name == name) {
      return field.values;
    }
  }
  throw std::out_of_range("there is no field " + std::string(name));
}

std::vector<std::size_t> point_starts(const Mesh& mesh) {
  std::vector<std::size_t> starts{0};
  starts.reserve(mesh.cells.size() + 1);
  for (const Cell& cell : mesh.cells) {
    starts.push_back(starts.back() + reference_cell(cell.type).strain_points);
  }
  return starts;
}

}  // namespace cleave
