// A set of named fields as a checkpoint holds it. A field at nodes or points is a dataset, of which this rank
// holds a slab, and a number of the whole body is an attribute.
#pragma once

#include "cleave/output/mesh_file.hpp"
#include "cleave/record/field_set.hpp"

namespace cleave {

class StoredFields {
 public:
  // Collective. Makes room for fields that are declared as those are; their values and their mesh do not
  // matter. The filed mesh must outlive this.
  StoredFields(const FiledMesh& filed, const FieldSet& like);

  // These are collective. They move the values between the solver's order and that of the file.
  void collect(const FieldSet& fields);
  [[nodiscard]] FieldSet spread() const;

  // The arrays point into this.
  void add_to(std::vector<Attribute>& attributes, std::vector<Array>& arrays) const;

  // Reads this rank's share, without communication. A number that the file lacks is 0. Throws
  // std::runtime_error with what is wrong.
  void read(const Hdf5Reader& file);

  // Collective. It covers the datasets, and is the same on any number of ranks.
  [[nodiscard]] std::string checksum() const;

 private:
  struct Entry {
    FieldSpec spec;
    Rows rows;
    int row_width;  // a cell with fewer points than others fills its row up with 0
    std::vector<double> slab;

    [[nodiscard]] int array_width() const {
      return spec.place == Place::nodes && row_width == 1 ? Array::list : row_width;
    }
  };

  const FiledMesh& filed_;
  std::vector<std::size_t> starts_;  // from point_starts
  std::vector<Entry> entries_;
};

}  // namespace cleave
