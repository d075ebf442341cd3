#include "cleave/output/mesh_file.hpp"

namespace cleave {
namespace {

// Each cell's XDMF code, then its corners.
std::vector<std::int64_t> mixed_topology(const std::vector<std::int64_t>& corners,
                                         const std::vector<std::int64_t>& vtk_types, std::size_t width) {
  std::vector<std::int64_t> mixed;
  for (std::size_t i = 0; i < vtk_types.size(); ++i) {
    mixed.push_back(std::ranges::find(reference_cells(), vtk_types[i], &ReferenceCell::vtk_type)->xdmf_type);
    std::ranges::copy_if(std::span(corners).subspan(i * width, width), std::back_inserter(mixed),
                         [](std::int64_t node) { return node >= 0; });
  }
  return mixed;
}

}  // namespace

MeshFile describe_mesh_file(std::string name, const Mesh& mesh) {
  std::vector<double> counts(reference_cells().size());
  for (const Cell& cell : mesh.cells) {
    counts[static_cast<int>(cell.type)] += cell.owned ? 1 : 0;
  }
  global_sum(mesh.comm, counts);
  MeshFile file{std::move(name), mesh.fingerprint, mesh.global_nodes, {}};
  for (std::size_t type = 0; type < counts.size(); ++type) {
    if (counts[type] > 0) {
      file.cells[static_cast<CellType>(type)] = static_cast<std::int64_t>(counts[type]);
    }
  }
  return file;
}

void write_mesh_file(const Path& folder, const MeshFile& file, std::int64_t version, const FiledMesh& filed,
                     std::span<const int> cell_regions, const MeshAnnex& annex) {
  const Mesh& mesh = *filed.mesh;
  int width = 0;
  for (const auto& [type, count] : file.cells) {
    width = std::max(width, corner_count(type));
  }
  std::vector<double> coordinates;
  std::vector<std::int64_t> corners;
  std::vector<std::int64_t> types;
  std::vector<std::int64_t> regions;
  filed.nodes.collect(3, coordinates,
                      [&](std::size_t i, double* row) { std::ranges::copy(mesh.coordinates[i], row); });
  filed.cells.collect(width, corners, [&](std::size_t i, std::int64_t* row) {
    const Cell& cell = mesh.cells[i];
    for (int a = 0; a < width; ++a) {
      row[a] = a < corner_count(cell.type) ? mesh.node_ids[cell.nodes[a]] : -1;
    }
  });
  filed.cells.collect(1, types, [&](std::size_t i, std::int64_t* row) {
    *row = reference_cell(mesh.cells[i].type).vtk_type;
  });
  filed.cells.collect(1, regions, [&](std::size_t i, std::int64_t* row) { *row = cell_regions[i]; });

  std::vector<Array> arrays{{"nodes", filed.nodes.rows(), 3, coordinates},
                            {"cells", filed.cells.rows(), width, corners},
                            {"cell_types", filed.cells.rows(), Array::list, types},
                            {"region", filed.cells.rows(), Array::list, regions}};
  std::vector<std::int64_t> mixed;
  if (file.cells.size() > 1) {
    mixed = mixed_topology(corners, types, width);
    arrays.push_back({"mixed_cells", rows_in_turn(mesh.comm, mixed.size()), Array::list, mixed});
  }
  std::vector<Attribute> attributes{{"format", annex.format},
                                    {"format_version", version},
                                    {"dimension", mesh.dimension},
                                    {"mesh_fingerprint", mesh.fingerprint}};
  if (version > 1) {
    attributes.insert(attributes.end(), {{"node_count", file.nodes}, {"cell_count", mesh.global_cells}});
  }
  attributes.insert(attributes.end(), annex.attributes.begin(), annex.attributes.end());
  arrays.insert(arrays.end(), annex.arrays.begin(), annex.arrays.end());
  write_hdf5(mesh.comm, folder / file.name, attributes, arrays);
}

MeshFile read_mesh_file(const Path& folder, std::string name) {
  const Hdf5Reader file(folder / name);
  const CellType type = file.number("dimension") == 2 ? CellType::triangle : CellType::tetrahedron;
  return {std::move(name),
          file.text("mesh_fingerprint"),
          static_cast<std::int64_t>(file.number("node_count")),
          {{type, static_cast<std::int64_t>(file.number("cell_count"))}}};
}

}  // namespace cleave
