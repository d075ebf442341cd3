// From a DMPlex to the flat arrays that assembly runs over.
#include <algorithm>
#include <bit>
#include <iomanip>

#include "cleave/base/text.hpp"
#include "cleave/mesh/plex.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

std::vector<Point> vertex_positions(DM dm, PointRange vertices) {
  Vec vector = nullptr;
  PetscSection section = nullptr;
  PetscInt components = 0;
  check(DMGetCoordinatesLocal(dm, &vector));
  check(DMGetCoordinateSection(dm, &section));
  check(DMGetCoordinateDim(dm, &components));
  const VecReader entries(vector);
  std::vector<Point> positions(vertices.size());
  for (PetscInt v = 0; v < vertices.size(); ++v) {
    PetscInt offset = 0;
    check(PetscSectionGetOffset(section, vertices.begin + v, &offset));
    std::copy_n(entries.begin() + offset, components, positions[v].begin());
  }
  return positions;
}

// Places along a Z-order curve, on which points that are close in space are mostly close too.
std::vector<std::uint64_t> curve_places(const std::vector<Point>& positions, int dimension) {
  Point low{};
  double extent = 0;
  for (int i = 0; i < dimension && !positions.empty(); ++i) {
    const auto [least, most] = std::ranges::minmax(positions, {}, [i](const Point& p) { return p[i]; });
    low[i] = least[i];
    extent = std::max(extent, most[i] - least[i]);
  }
  constexpr int bits = 21;
  std::vector<std::uint64_t> places(positions.size());
  for (std::size_t v = 0; v < positions.size(); ++v) {
    for (int i = 0; i < dimension; ++i) {
      const auto step = static_cast<std::uint64_t>((positions[v][i] - low[i]) / extent * ((1 << bits) - 1));
      for (int bit = 0; bit < bits; ++bit) {
        places[v] |= ((step >> bit) & 1) << (3 * bit + i);
      }
    }
  }
  return places;
}

class Flattener {
 public:
  explicit Flattener(Mesh& mesh)
      : mesh_(mesh),
        vertices_(vertex_range(mesh.dm)),
        ids_(point_ids(mesh.dm)),
        owned_(owned_points(mesh.dm)) {}

  void run() {
    mesh_.point_index.assign(std::max(vertices_.end, cell_range(mesh_.dm).end), -1);
    collect_cells();
    order_nodes();
    order_cells();
    number_rows();
  }

 private:
  // The plex's overlap also has cells that only touch other ranks' nodes. They would be wasted work.
  void collect_cells() {
    const PointRange cells = cell_range(mesh_.dm);
    cells_.reserve(cells.size());
    for (PetscInt point = cells.begin; point < cells.end; ++point) {
      Cell cell{{}, owned_[point], ids_[point], {}};
      cell.type = reference_cell(mesh_.dimension, vertices_of(mesh_.dm, point, vertices_, cell.nodes)).type;
      cell.nodes = reordered(cell.nodes, cell.type, &ReferenceCell::plex_order);
      if (cell.owned ||
          std::ranges::any_of(cell.corners(), [&](int v) { return owned_[vertices_.begin + v]; })) {
        cells_.push_back(cell);
        cell_points_.push_back(point);
      }
    }
  }

  void order_nodes() {
    std::vector<bool> used(vertices_.size());
    for (const Cell& cell : cells_) {
      for (const int v : cell.corners()) {
        used[v] = true;
      }
    }
    const std::vector<Point> positions = vertex_positions(mesh_.dm, vertices_);
    const std::vector<std::uint64_t> places = curve_places(positions, mesh_.dimension);
    constexpr std::uint64_t ghost = std::uint64_t{1} << 63;
    std::vector<std::pair<std::uint64_t, PetscInt>> order;
    for (PetscInt v = 0; v < vertices_.size(); ++v) {
      if (used[v]) {
        order.emplace_back(places[v] | (owned_[vertices_.begin + v] ? 0 : ghost), vertices_.begin + v);
      }
    }
    std::ranges::sort(order);
    mesh_.coordinates.reserve(order.size());
    mesh_.node_ids.reserve(order.size());
    for (const auto& [place, point] : order) {
      mesh_.point_index[point] = mesh_.local_nodes();
      mesh_.coordinates.push_back(positions[point - vertices_.begin]);
      mesh_.node_ids.push_back(ids_[point]);
      mesh_.owned_nodes += place < ghost ? 1 : 0;
    }
  }

  // By type, then by their lowest node.
  void order_cells() {
    std::vector<std::pair<std::uint64_t, int>> order;
    order.reserve(cells_.size());
    for (Cell& cell : cells_) {
      std::ranges::transform(cell.corners(), cell.nodes.begin(),
                             [&](int v) { return mesh_.point_index[vertices_.begin + v]; });
      order.emplace_back((static_cast<std::uint64_t>(cell.type) << 32) + std::ranges::min(cell.corners()),
                         order.size());
    }
    std::ranges::sort(order);
    mesh_.cells.reserve(order.size());
    for (const auto& [key, cell] : order) {
      mesh_.point_index[cell_points_[cell]] = static_cast<int>(mesh_.cells.size());
      mesh_.cells.push_back(cells_[cell]);
    }
  }

  void number_rows() {
    const PetscInt first = sum_on_lower_ranks(mesh_.dm, mesh_.owned_nodes);
    std::vector<PetscInt> rows(ids_.size(), -1);
    for (PetscInt point = vertices_.begin; point < vertices_.end; ++point) {
      rows[point] = first + mesh_.point_index[point];
    }
    copy_from_owners(mesh_.dm, rows);
    mesh_.node_rows.resize(mesh_.local_nodes());
    for (PetscInt point = vertices_.begin; point < vertices_.end; ++point) {
      if (mesh_.point_index[point] >= 0) {
        mesh_.node_rows[mesh_.point_index[point]] = rows[point];
      }
    }
  }

  Mesh& mesh_;
  PointRange vertices_;
  std::vector<PetscInt> ids_;
  std::vector<bool> owned_;
  std::vector<Cell> cells_;  // in the plex's order; their nodes are its vertices until `order_cells`
  std::vector<PetscInt> cell_points_;
};

// Checkpoints store this, so it must never change. As a sum, it does not depend on who owns what.
std::string fingerprint_of(const Mesh& mesh) {
  std::uint64_t sum = 0;
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    std::uint64_t hash = scramble(mesh.node_ids[node]);
    for (const double x : mesh.coordinates[node]) {
      hash = scramble(hash ^ std::bit_cast<std::uint64_t>(x + 0.0));  // the sum turns -0 into 0
    }
    sum += hash;
  }
  for (const Cell& cell : mesh.cells) {
    std::uint64_t hash = ~scramble(cell.id);
    for (const int node : cell.corners()) {
      hash = scramble(hash ^ static_cast<std::uint64_t>(mesh.node_ids[node]));
    }
    sum += cell.owned ? hash : 0;
  }
  check(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT64_T, MPI_SUM, mesh.comm));
  return concat(std::hex, std::setfill('0'), std::setw(16), sum);
}

}  // namespace

Mesh flatten(DmHandle dm, std::vector<Group> groups) {
  Mesh mesh;
  mesh.dm = std::move(dm);
  mesh.groups = std::move(groups);
  mesh.comm = comm_of(mesh.dm);
  PetscInt dimension = 0;
  check(DMGetDimension(mesh.dm, &dimension));
  mesh.dimension = static_cast<int>(dimension);
  Flattener(mesh).run();
  const auto owned_cells = static_cast<double>(std::ranges::count(mesh.cells, true, &Cell::owned));
  mesh.global_nodes = static_cast<PetscInt>(global_sum(mesh.comm, mesh.owned_nodes));
  mesh.global_cells = static_cast<PetscInt>(global_sum(mesh.comm, owned_cells));
  mesh.fingerprint = fingerprint_of(mesh);
  return mesh;
}

}  // namespace cleave
