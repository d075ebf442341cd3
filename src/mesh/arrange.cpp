#include "cleave/mesh/arrange.hpp"

#include <algorithm>
#include <bit>
#include <iomanip>
#include <numeric>

#include "cleave/base/text.hpp"
#include "cleave/mesh/slabs.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Returns each point's position along a Z-order curve. Points that are close in space are mostly close on
// that curve too.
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

using Keys = std::vector<std::pair<std::uint64_t, int>>;

std::vector<int> sorted_items(Keys keys) {
  std::ranges::sort(keys);
  std::vector<int> items(keys.size());
  std::ranges::transform(keys, items.begin(), &Keys::value_type::second);
  return items;
}

template <class Item>
void pick(std::vector<Item>& items, const std::vector<int>& order) {
  std::vector<Item> picked;
  picked.reserve(order.size());
  for (const int index : order) {
    picked.push_back(items[index]);
  }
  items = std::move(picked);
}

// Returns the nodes of these cells, with the owned ones first.
std::vector<int> node_order(const Mesh& mesh, const std::vector<int>& cells,
                            const std::vector<bool>& is_owned) {
  std::vector<bool> used(mesh.coordinates.size());
  for (const int cell : cells) {
    for (const int node : mesh.cells[cell].corners()) {
      used[node] = true;
    }
  }
  const std::vector<std::uint64_t> places = curve_places(mesh.coordinates, mesh.dimension);
  constexpr std::uint64_t ghost = std::uint64_t{1} << 63;
  Keys keys;
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    if (used[node]) {
      keys.emplace_back(places[node] | (is_owned[node] ? 0 : ghost), node);
    }
  }
  return sorted_items(std::move(keys));
}

// Sorts the cells by type, and then by their lowest node.
std::vector<int> cell_order(const Mesh& mesh, const std::vector<int>& cells) {
  Keys keys;
  keys.reserve(cells.size());
  for (const int index : cells) {
    const Cell& cell = mesh.cells[index];
    keys.emplace_back((static_cast<std::uint64_t>(cell.type) << 32) + std::ranges::min(cell.corners()),
                      index);
  }
  return sorted_items(std::move(keys));
}

void number_rows(Mesh& mesh) {
  const Rows rows = rows_in_turn(mesh.comm, mesh.owned_nodes);
  mesh.global_nodes = static_cast<PetscInt>(rows.total);
  mesh.node_rows.resize(mesh.owned_nodes);
  std::iota(mesh.node_rows.begin(), mesh.node_rows.end(), static_cast<PetscInt>(rows.first));
  if (size_of(mesh.comm) > 1) {
    std::vector<PetscInt> slab;
    Slabs::of_nodes(mesh).collect(1, slab, [&](std::size_t i, PetscInt* row) { *row = mesh.node_rows[i]; });
    mesh.node_rows = Slabs::of_ids(mesh.comm, mesh.global_nodes, mesh.node_ids).spread(1, slab);
  }
}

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

Arrangement arrange(Mesh& mesh, const std::vector<bool>& is_owned_node) {
  const auto touches_own = [&](const auto& element) {
    return std::ranges::any_of(element.corners(), [&](int node) { return is_owned_node[node]; });
  };
  std::erase_if(mesh.subcells, [&](const Subcell& subcell) { return !touches_own(subcell); });
  std::vector<int> kept;
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    if (mesh.cells[cell].owned || touches_own(mesh.cells[cell])) {
      kept.push_back(cell);
    }
  }

  Arrangement before;
  before.nodes = node_order(mesh, kept, is_owned_node);
  std::vector<int> numbers(mesh.coordinates.size());
  for (int node = 0; node < std::ssize(before.nodes); ++node) {
    numbers[before.nodes[node]] = node;
  }
  const auto renumber = [&](auto& element) {
    std::ranges::transform(element.corners(), element.nodes.begin(), [&](int node) { return numbers[node]; });
  };
  std::ranges::for_each(mesh.cells, renumber);
  std::ranges::for_each(mesh.subcells, renumber);
  before.cells = cell_order(mesh, kept);
  pick(mesh.coordinates, before.nodes);
  pick(mesh.node_ids, before.nodes);
  pick(mesh.cells, before.cells);

  mesh.owned_nodes = static_cast<int>(std::ranges::count(is_owned_node, true));
  number_rows(mesh);
  const auto owned_cells = static_cast<double>(std::ranges::count(mesh.cells, true, &Cell::owned));
  mesh.global_cells = static_cast<PetscInt>(global_sum(mesh.comm, owned_cells));
  mesh.fingerprint = fingerprint_of(mesh);
  return before;
}

}  // namespace cleave
