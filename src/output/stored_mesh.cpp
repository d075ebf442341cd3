#include "cleave/output/stored_mesh.hpp"

#include "cleave/output/checksum.hpp"

namespace cleave {
namespace {

template <class... Numbers>
void append(std::vector<double>& entries, Numbers... numbers) {
  (entries.push_back(static_cast<double>(numbers)), ...);
}

}  // namespace

StoredMesh::StoredMesh(const Mesh& mesh) : comm_(mesh.comm) {
  const MeshRows rows = rows_of(mesh);
  for (const auto& [x, y, z] : rows.coordinates) {
    append(nodes_.entries, x, y, z);
  }
  for (const Cell& cell : rows.cells) {
    const Corners& n = cell.nodes;
    append(cells_.entries, n[0], n[1], n[2], mesh.dimension == 3 ? n[3] : -1, cell.tag,
           cell.in_initial_crack);
  }
  for (const auto& [count, on_boundary, n, group, shape] : rows.subcells) {
    append(subcells_.entries, count, n[0], count > 1 ? n[1] : -1, count > 2 ? n[2] : -1, on_boundary, group,
           shape);
  }
  for (Table* table : {&nodes_, &cells_, &subcells_}) {
    table->rows = rows_in_turn(comm_, table->entries.size() / table->width);
  }
}

StoredMesh::StoredMesh(const Hdf5Reader& file, const Mesh& start) : comm_(start.comm) {
  for (Table* table : {&nodes_, &cells_, &subcells_}) {
    const std::int64_t total = file.row_count(table->name);
    const auto first_of = [&](int rank) { return total * rank / size_of(comm_); };
    table->rows = {first_of(rank_of(comm_)), total};
    table->entries.resize((first_of(rank_of(comm_) + 1) - table->rows.first) * table->width);
    file.read(table->name, table->rows, table->width, table->entries);
  }
}

void StoredMesh::add_to(std::vector<Attribute>& attributes, std::vector<Array>& arrays) const {
  attributes.emplace_back("mesh_checksum", checksum());
  for (const Table* table : {&nodes_, &cells_, &subcells_}) {
    arrays.push_back({table->name, table->rows, table->width, table->entries});
  }
}

std::string StoredMesh::checksum() const {
  Checksum sum;
  for (const Table* table : {&nodes_, &cells_, &subcells_}) {
    sum.add(table->entries, table->rows.first * table->width);
  }
  return sum.text(comm_);
}

Mesh StoredMesh::mesh(const Mesh& start) const {
  MeshRows rows;
  for (std::size_t k = 0; k < nodes_.entries.size(); k += nodes_.width) {
    std::copy_n(&nodes_.entries[k], nodes_.width, rows.coordinates.emplace_back().begin());
  }
  const CellType type = reference_cell(start.dimension, start.dimension + 1).type;
  auto id = static_cast<PetscInt>(cells_.rows.first);
  for (std::size_t k = 0; k < cells_.entries.size(); k += cells_.width) {
    const auto at = [&](int column) { return static_cast<int>(cells_.entries[k + column]); };
    rows.cells.push_back({type, true, id++, {at(0), at(1), at(2), at(3)}, at(4), at(5) != 0});
  }
  for (std::size_t k = 0; k < subcells_.entries.size(); k += subcells_.width) {
    const auto at = [&](int column) { return static_cast<int>(subcells_.entries[k + column]); };
    rows.subcells.push_back({at(0), at(4) != 0, {at(1), at(2), at(3)}, at(5), at(6)});
  }
  return balanced(start, rows);
}

}  // namespace cleave
