// Each rank joins its own cells into clusters. A cell that several ranks hold then joins their clusters.
#include "cleave/mesh/bodies.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include "cleave/base/disjoint_sets.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/petsc/exchange.hpp"

namespace cleave {
namespace {

struct Cluster {
  PetscInt cells = 0;
  PetscInt least_id = std::numeric_limits<PetscInt>::max();
  Bounds bounds;

  void absorb(const Cluster& other) {
    cells += other.cells;
    least_id = std::min(least_id, other.least_id);
    bounds.include(other.bounds);
  }
};

DisjointSets join_across_facets(const Mesh& mesh) {
  std::vector<std::pair<std::uint64_t, int>> facets;
  for (int index = 0; index < std::ssize(mesh.cells); ++index) {
    const Cell& cell = mesh.cells[index];
    const ReferenceCell& reference = reference_cell(cell.type);
    for (const ReferenceCell::Side& side : reference.plex_sides) {
      std::uint64_t key = 0;
      for (const int place : std::span(side.corners).first(corner_count(side.type))) {
        key += scramble(cell.nodes[reference.plex_order[place]]);
      }
      facets.emplace_back(key, index);
    }
  }
  std::ranges::sort(facets);
  DisjointSets sets(mesh.cells.size());
  for (std::size_t i = 1; i < facets.size(); ++i) {
    if (facets[i].first == facets[i - 1].first) {
      sets.join(facets[i].second, facets[i - 1].second);
    }
  }
  return sets;
}

// Returns the clusters of all ranks, and sets each local cell's place among them.
std::vector<Cluster> find_clusters(const Mesh& mesh, std::vector<int>& of_cell) {
  DisjointSets sets = join_across_facets(mesh);
  std::vector<Cluster> own;
  for (int index = 0; index < std::ssize(mesh.cells); ++index) {
    const int root = sets.root(index);
    of_cell.push_back(root == index ? static_cast<int>(own.size()) : of_cell[root]);
    Cluster& cluster = root == index ? own.emplace_back() : own[of_cell.back()];
    const Cell& cell = mesh.cells[index];
    cluster.cells += cell.owned ? 1 : 0;
    cluster.least_id = cell.owned ? std::min(cluster.least_id, cell.id) : cluster.least_id;
    for (const int node : cell.corners()) {
      cluster.bounds.include(mesh.coordinates[node]);
    }
  }
  const auto first = static_cast<int>(rows_in_turn(mesh.comm, own.size()).first);
  for (int& cluster : of_cell) {
    cluster += first;
  }
  return from_all_ranks(mesh.comm, own);
}

// The pairs of clusters that hold the same cell.
std::vector<std::array<std::uint64_t, 2>> links_between_ranks(const Mesh& mesh,
                                                              std::span<const int> of_cell) {
  using Pair = std::array<std::uint64_t, 2>;
  std::vector<std::vector<Pair>> outgoing(size_of(mesh.comm));
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    if (!cell.owned || std::ranges::max(cell.corners()) >= mesh.owned_nodes) {
      std::uint64_t key = 0;
      for (const int node : cell.corners()) {
        key += scramble(mesh.node_ids[node]);
      }
      outgoing[key % outgoing.size()].push_back({key, static_cast<std::uint64_t>(of_cell[index])});
    }
  }
  std::vector<Pair> holders = send_to_ranks(mesh.comm, outgoing);
  std::ranges::sort(holders);
  std::set<Pair> links;
  for (std::size_t i = 1; i < holders.size(); ++i) {
    if (holders[i][0] == holders[i - 1][0]) {
      links.insert({holders[i - 1][1], holders[i][1]});
    }
  }
  return from_all_ranks(mesh.comm, std::vector(links.begin(), links.end()));
}

std::vector<Bodies::Joint> find_joints(const Mesh& mesh, std::span<const int> of_cell) {
  std::vector<int> first(mesh.owned_nodes, -1);
  std::set<std::pair<int, int>> others;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    for (const int node : mesh.cells[index].corners()) {
      if (node < mesh.owned_nodes && first[node] < 0) {
        first[node] = of_cell[index];
      } else if (node < mesh.owned_nodes && first[node] != of_cell[index]) {
        others.emplace(node, of_cell[index]);
      }
    }
  }
  std::vector<Bodies::Joint> own;
  own.reserve(others.size());
  for (const auto& [node, body] : others) {
    own.push_back({mesh.coordinates[node], {first[node], body}});
  }
  std::vector<Bodies::Joint> joints = from_all_ranks(mesh.comm, own);
  std::ranges::sort(joints, {}, &Bodies::Joint::position);
  return joints;
}

}  // namespace

Bodies find_bodies(const Mesh& mesh) {
  Bodies bodies;
  std::vector<Cluster> clusters = find_clusters(mesh, bodies.of_cell);
  DisjointSets sets(clusters.size());
  for (const auto& [a, b] : links_between_ranks(mesh, bodies.of_cell)) {
    sets.join(static_cast<int>(a), static_cast<int>(b));
  }
  std::vector<int> roots;
  for (int cluster = 0; cluster < std::ssize(clusters); ++cluster) {
    if (const int root = sets.root(cluster); root == cluster) {
      roots.push_back(root);
    } else {
      clusters[root].absorb(clusters[cluster]);
    }
  }
  std::ranges::sort(roots, {},
                    [&](int root) { return std::pair(clusters[root].cells, clusters[root].least_id); });
  std::vector<int> numbers(clusters.size());
  for (const int root : roots) {
    numbers[root] = bodies.count();
    bodies.bounds.push_back(clusters[root].bounds);
  }
  for (int& body : bodies.of_cell) {
    body = numbers[sets.root(body)];
  }
  bodies.joints = find_joints(mesh, bodies.of_cell);
  return bodies;
}

}  // namespace cleave
