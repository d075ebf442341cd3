#include "cleave/output/stored_fields.hpp"

#include <algorithm>

#include "cleave/output/checksum.hpp"

namespace cleave {

StoredFields::StoredFields(const FiledMesh& filed, const FieldSet& like)
    : filed_(filed), starts_(point_starts(*filed.mesh)) {
  int most_points = 1;
  for (const Cell& cell : filed.mesh->cells) {
    most_points = std::max(most_points, reference_cell(cell.type).strain_points);
  }
  most_points = static_cast<int>(global_max(filed.mesh->comm, most_points));
  for (const NamedField& field : like) {
    const FieldSpec& spec = field.spec;
    if (spec.place == Place::body) {
      entries_.push_back({spec, {}, 1, {0}});
      continue;
    }
    const Slabs& slabs = spec.place == Place::nodes ? filed.nodes : filed.cells;
    const int width = spec.width * (spec.place == Place::points ? most_points : 1);
    entries_.push_back({spec, slabs.rows(), width, std::vector<double>(slabs.size() * width)});
  }
}

void StoredFields::collect(const FieldSet& fields) {
  for (Entry& entry : entries_) {
    const std::vector<double>& values = fields[entry.spec.name];
    const std::size_t width = entry.spec.width;
    if (entry.spec.place == Place::body) {
      entry.slab = values;
    } else if (entry.spec.place == Place::nodes) {
      filed_.nodes.collect(width, entry.slab, [&](std::size_t node, double* row) {
        std::copy_n(&values[node * width], width, row);
      });
    } else {
      filed_.cells.collect(entry.row_width, entry.slab, [&](std::size_t cell, double* row) {
        std::copy_n(&values[starts_[cell] * width], (starts_[cell + 1] - starts_[cell]) * width, row);
      });
    }
  }
}

FieldSet StoredFields::spread() const {
  const Slabs local_cells = Slabs::of_local_cells(*filed_.mesh);
  FieldSet fields;
  for (const Entry& entry : entries_) {
    const std::size_t width = entry.spec.width;
    if (entry.spec.place != Place::points) {
      fields.add(entry.spec,
                 entry.spec.place == Place::body ? entry.slab : filed_.nodes.spread(width, entry.slab));
      continue;
    }
    const std::vector<double> rows = local_cells.spread(entry.row_width, entry.slab);
    std::vector<double> values(starts_.back() * width);
    for (std::size_t cell = 0; cell + 1 < starts_.size(); ++cell) {
      std::copy_n(&rows[cell * entry.row_width], (starts_[cell + 1] - starts_[cell]) * width,
                  &values[starts_[cell] * width]);
    }
    fields.add(entry.spec, std::move(values));
  }
  return fields;
}

void StoredFields::add_to(std::vector<Attribute>& attributes, std::vector<Array>& arrays) const {
  for (const Entry& entry : entries_) {
    if (entry.spec.place == Place::body) {
      attributes.emplace_back(entry.spec.name, entry.slab.front());
    } else {
      arrays.push_back({entry.spec.name, entry.rows, entry.array_width(), entry.slab});
    }
  }
}

void StoredFields::read(const Hdf5Reader& file) {
  for (Entry& entry : entries_) {
    const std::string& name = entry.spec.name;
    if (entry.spec.place == Place::body) {
      entry.slab = {file.has(name) ? file.number(name) : 0};
    } else {
      file.read(name, entry.rows, entry.array_width(), entry.slab);
    }
  }
}

std::string StoredFields::checksum() const {
  Checksum sum;
  for (const Entry& entry : entries_) {
    if (entry.spec.place != Place::body) {
      sum.add(entry.slab, entry.rows.first * entry.row_width);
    }
  }
  return sum.text(filed_.mesh->comm);
}

}  // namespace cleave
