#include "cleave/mesh/balance.hpp"

#include <algorithm>

#include "cleave/mesh/arrange.hpp"
#include "cleave/mesh/plex.hpp"
#include "cleave/mesh/slabs.hpp"
#include "cleave/mesh/sort_unique.hpp"
#include "cleave/petsc/exchange.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

// Returns the new rank of each of this rank's cells.
std::vector<int> partition(const Mesh& prototype, const MeshRows& rows, PetscInt nodes) {
  std::vector<PetscInt> corners;
  for (const Cell& cell : rows.cells) {
    const Corners ordered = reordered(cell.nodes, cell.type, &ReferenceCell::plex_order);
    corners.insert(corners.end(), ordered.begin(), ordered.begin() + prototype.dimension + 1);
  }
  DmHandle bare;
  check(DMPlexCreate(prototype.comm, bare.out()));
  check(DMSetDimension(bare, prototype.dimension));
  SfHandle vertices;
  check(DMPlexBuildFromCellListParallel(bare, static_cast<PetscInt>(rows.cells.size()), PETSC_DECIDE, nodes,
                                        prototype.dimension + 1, corners.data(), vertices.out(), nullptr));
  DmHandle dm;
  check(DMPlexInterpolate(bare, dm.out()));

  Handle<PetscSection, PetscSectionDestroy> counts;
  check(PetscSectionCreate(prototype.comm, counts.out()));
  IsHandle cells;
  check(PetscPartitionerDMPlexPartition(partitioner_of(dm), dm, nullptr, counts, cells.out()));
  const std::vector<PetscInt> listed = indices_of(cells);
  std::vector<int> ranks(rows.cells.size());
  for (int rank = 0, next = 0; rank < size_of(prototype.comm); ++rank) {
    PetscInt count = 0;
    check(PetscSectionGetDof(counts, rank, &count));
    for (; count > 0; --count) {
      ranks[listed[next++]] = rank;
    }
  }
  return ranks;
}

// Returns the node ids that these elements use, sorted and without duplicates.
template <class... Lists>
std::vector<PetscInt> ids_in(const Lists&... lists) {
  std::vector<PetscInt> ids;
  const auto add = [&](const auto& element) {
    std::ranges::copy(element.corners(), std::back_inserter(ids));
  };
  (std::ranges::for_each(lists, add), ...);
  sort_unique(ids);
  return ids;
}

int place_of(const std::vector<PetscInt>& ids, int id) {
  return static_cast<int>(std::ranges::lower_bound(ids, id) - ids.begin());
}

// Chooses an owner for each node of this rank's slab, which is the new rank of one of its cells.
std::vector<int> choose_owners(const Mesh& prototype, const MeshRows& rows, PetscInt nodes) {
  const std::vector<PetscInt> ids = ids_in(rows.cells);
  std::vector<int> claims(ids.size());
  if (size_of(prototype.comm) > 1) {
    const std::vector<int> ranks = partition(prototype, rows, nodes);
    for (std::size_t cell = 0; cell < ranks.size(); ++cell) {
      for (const int id : rows.cells[cell].corners()) {
        int& claim = claims[place_of(ids, id)];
        claim = std::max(claim, ranks[cell]);
      }
    }
  }
  return Slabs::of_ids(prototype.comm, nodes, ids).largest(claims);
}

// Sends each element to the owners of its corners.
template <class Element, class Owner>
std::vector<Element> deliver(MPI_Comm comm, const std::vector<Element>& elements, const Owner& owner_of) {
  std::vector<std::vector<Element>> outgoing(size_of(comm));
  std::vector<int> served;
  for (const Element& element : elements) {
    served.clear();
    for (const int id : element.corners()) {
      if (const int owner = owner_of(id); std::ranges::count(served, owner) == 0) {
        served.push_back(owner);
        outgoing[owner].push_back(element);
      }
    }
  }
  return send_to_ranks(comm, outgoing);
}

std::vector<Point> in_slabs(MPI_Comm comm, const std::vector<Point>& coordinates, Rows rows) {
  std::vector<PetscInt> ids(coordinates.size());
  std::iota(ids.begin(), ids.end(), static_cast<PetscInt>(rows.first));
  std::vector<Point> slab;
  Slabs::of_ids(comm, static_cast<PetscInt>(rows.total), ids)
      .collect(1, slab, [&](std::size_t i, Point* row) { *row = coordinates[i]; });
  return slab;
}

}  // namespace

MeshRows rows_of(const Mesh& mesh) {
  MeshRows rows;
  Slabs::of_nodes(mesh).collect(1, rows.coordinates,
                                [&](std::size_t i, Point* row) { *row = mesh.coordinates[i]; });
  const auto by_ids = [&](auto element) {
    std::ranges::transform(element.corners(), element.nodes.begin(),
                           [&](int node) { return static_cast<int>(mesh.node_ids[node]); });
    return element;
  };
  Slabs::of_owned_cells(mesh).collect(1, rows.cells,
                                      [&](std::size_t i, Cell* row) { *row = by_ids(mesh.cells[i]); });
  for (const Subcell& subcell : mesh.subcells) {
    if (subcell.nodes[0] < mesh.owned_nodes) {
      rows.subcells.push_back(by_ids(subcell));
    }
  }
  return rows;
}

Mesh empty_like(const Mesh& mesh) {
  Mesh empty;
  empty.comm = mesh.comm;
  empty.dimension = mesh.dimension;
  empty.groups = mesh.groups;
  empty.tags = mesh.tags;
  return empty;
}

Mesh balanced(const Mesh& prototype, const MeshRows& rows) {
  static const Event event("MeshBalance");
  const Timed timed(event);
  MPI_Comm comm = prototype.comm;
  const Rows node_rows = rows_in_turn(comm, rows.coordinates.size());
  const auto nodes = static_cast<PetscInt>(node_rows.total);
  const std::vector<int> owner_slab = choose_owners(prototype, rows, nodes);

  Mesh mesh = empty_like(prototype);
  {
    const std::vector<PetscInt> ids = ids_in(rows.cells, rows.subcells);
    const std::vector<int> owners = Slabs::of_ids(comm, nodes, ids).spread(1, owner_slab);
    const auto owner_of = [&](int id) { return owners[place_of(ids, id)]; };
    mesh.cells = deliver(comm, rows.cells, owner_of);
    mesh.subcells = deliver(comm, rows.subcells, owner_of);
  }
  mesh.node_ids = ids_in(mesh.cells);
  const Slabs local = Slabs::of_ids(comm, nodes, mesh.node_ids);
  mesh.coordinates = local.spread(1, in_slabs(comm, rows.coordinates, node_rows));
  std::vector<bool> is_owned;
  const int rank = rank_of(comm);
  for (const int owner : local.spread(1, owner_slab)) {
    is_owned.push_back(owner == rank);
  }
  const auto number_locally = [&](auto& element) {
    std::ranges::transform(element.corners(), element.nodes.begin(),
                           [&](int id) { return place_of(mesh.node_ids, id); });
  };
  std::ranges::for_each(mesh.subcells, number_locally);
  for (Cell& cell : mesh.cells) {
    number_locally(cell);
    cell.owned = is_owned[cell.nodes[0]];
  }
  arrange(mesh, is_owned);
  return mesh;
}

}  // namespace cleave
