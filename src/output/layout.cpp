#include "cleave/output/layout.hpp"

#include <algorithm>

#include "cleave/model/damage_levels.hpp"
#include "cleave/output/checksum.hpp"
#include "cleave/output/hdf5.hpp"

namespace cleave {
namespace {

std::string checksum_of(MPI_Comm comm, std::span<const double> slab, Rows rows) {
  Checksum sum;
  sum.add(slab, rows.first);
  return sum.text(comm);
}

}  // namespace

Layout::Layout(const FiledMesh& filed, const StepRecord& record) : filed_(filed), record_(record) {
  std::vector<bool> is_cracked(filed.mesh->owned_nodes);
  for (const int node : record.crack_nodes) {
    is_cracked[node] = true;
  }
  filed.cells.collect(1, regions_, [&](std::size_t i, double* row) { *row = record.cell_regions[i]; });
  filed.nodes.collect(1, cracks_, [&](std::size_t i, double* row) { *row = is_cracked[i] ? 1 : 0; });
}

std::string Layout::regions_checksum() const {
  return checksum_of(filed_.mesh->comm, regions_, filed_.cells.rows());
}

std::string Layout::cracks_checksum() const {
  return checksum_of(filed_.mesh->comm, cracks_, filed_.nodes.rows());
}

bool Layout::has_regions_of(const Path& mesh_file) const {
  std::vector<double> written(regions_.size());
  try {
    Hdf5Reader(mesh_file).read("region", filed_.cells.rows(), Array::list, written);
  } catch (const std::runtime_error&) {
    return true;
  }
  return written == regions_;
}

bool Layout::has_broken_cracks() const {
  return std::ranges::all_of(record_.crack_nodes, [&](int node) {
    return record_.state.phase_field()[node] > damage_level::prescribed;
  });
}

}  // namespace cleave
