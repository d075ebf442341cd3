// The ranks work in rounds. An edge belongs to the owner of its end with the lower id, who holds all cells
// around it. Edges that are the longest of all their cells share no cell, so their owners cut them at once,
// and tell the other ranks that hold one of those cells.
#include "cleave/adapt/bisection.hpp"

#include <unordered_map>
#include <unordered_set>

#include "cleave/adapt/growing_mesh.hpp"
#include "cleave/mesh/arrange.hpp"
#include "cleave/mesh/balance.hpp"
#include "cleave/petsc/exchange.hpp"

namespace cleave {
namespace {

using Edge = GrowingMesh::Edge;
using Simplex = GrowingMesh::Simplex;
using EdgeIds = std::array<PetscInt, 2>;

struct Cut {
  EdgeIds edge;
  PetscInt id;  // of the new node
  int owner;
  Point position;
};

struct CurvedEdge {
  Point a;
  Point b;
  int shape;
};

class Bisector {
 public:
  Bisector(const Mesh& coarse, const Bisection& rules)
      : coarse_(coarse),
        rules_(rules),
        rank_(rank_of(coarse.comm)),
        ranks_(size_of(coarse.comm)),
        mesh_(coarse),
        ids_(coarse.node_ids),
        owners_(ids_.size(), rank_),
        total_nodes_(coarse.global_nodes),
        changed_(coarse.cells.size()),
        requests_(ranks_) {
    coarse.halo().spread(owners_);
    std::iota(changed_.begin(), changed_.end(), 0);
    for (int node = 0; node < coarse.local_nodes() && ranks_ > 1; ++node) {
      node_of_id_[ids_[node]] = node;
    }
  }

  // False if there would be too many nodes.
  bool run() {
    while (true) {
      review_changed_cells();
      const std::vector<Edge> ready = take_ready_edges();
      const Rows added = rows_in_turn(coarse_.comm, ready.size());
      if (total_nodes_ + added.total > std::max<long>(rules_.most_nodes, total_nodes_)) {
        return false;
      }
      cut(ready, static_cast<PetscInt>(total_nodes_ + added.first));
      total_nodes_ += added.total;
      for (const EdgeIds& edge : send_to_ranks(coarse_.comm, std::exchange(requests_, Requests(ranks_)))) {
        want(edge_of(edge));
      }
      if (!on_any_rank(coarse_.comm, !waiting_.empty() || !changed_.empty())) {
        return true;
      }
    }
  }

  Refinement result() {
    Mesh fine = empty_like(coarse_);
    fine.coordinates = mesh_.coordinates();
    fine.node_ids = std::move(ids_);
    std::vector<bool> is_owned;
    for (const int owner : owners_) {
      is_owned.push_back(owner == rank_);
    }
    std::vector<int> origins;
    fine.cells.reserve(mesh_.simplices().size());
    for (const Simplex& simplex : mesh_.simplices()) {
      if (mesh_.is_cell(simplex)) {
        Cell& cell = fine.cells.emplace_back(coarse_.cells[simplex.origin]);
        std::ranges::copy(simplex.corners(), cell.nodes.begin());
        cell.owned = is_owned[cell.nodes[0]];
        origins.push_back(simplex.origin);
      } else {
        fine.subcells.emplace_back(coarse_.subcells[simplex.origin]).nodes = simplex.nodes;
      }
    }
    auto id = static_cast<PetscInt>(
        rows_in_turn(fine.comm, std::ranges::count(fine.cells, true, &Cell::owned)).first);
    for (Cell& cell : fine.cells) {
      cell.id = cell.owned ? id++ : -1;
    }
    Arrangement before = arrange(fine, is_owned);
    for (int& cell : before.cells) {
      cell = origins[cell];
    }
    return {std::move(fine), std::move(before.cells), std::move(cut_edges_), std::move(before.nodes)};
  }

 private:
  using Requests = std::vector<std::vector<EdgeIds>>;

  [[nodiscard]] Edge edge_of(const EdgeIds& ids) const {
    const auto [low, high] = std::minmax(node_of_id_.at(ids[0]), node_of_id_.at(ids[1]));
    return {low, high};
  }

  void want(const Edge& edge) {
    if (!wanted_.insert((static_cast<std::uint64_t>(edge[0]) << 32U) + edge[1]).second) {
      return;
    }
    const int owner = owners_[ids_[edge[0]] < ids_[edge[1]] ? edge[0] : edge[1]];
    if (owner == rank_) {
      waiting_.push_back(edge);
    } else {
      requests_[owner].push_back({ids_[edge[0]], ids_[edge[1]]});
    }
  }

  void review_changed_cells() {
    for (const int index : std::exchange(changed_, {})) {
      const Simplex& cell = mesh_.simplices()[index];
      if (owners_[cell.nodes[0]] == rank_ &&
          rules_.is_too_large(cell.origin, mesh_.size(cell), mesh_.centre(cell))) {
        want(mesh_.longest_edge(cell));
      }
    }
  }

  // The others wait for the longer edges beside them, which are wanted in turn.
  std::vector<Edge> take_ready_edges() {
    std::vector<Edge> ready;
    std::vector<Edge> blocked;
    while (!waiting_.empty()) {
      const Edge edge = waiting_.back();
      waiting_.pop_back();
      bool exists = false;  // a request may come after the cut
      bool is_longest = true;
      mesh_.for_cells_around(edge, [&](const Simplex& cell) {
        exists = true;
        if (const Edge longest = mesh_.longest_edge(cell); longest != edge) {
          is_longest = false;
          want(longest);
        }
      });
      if (exists) {
        (is_longest ? ready : blocked).push_back(edge);
      }
    }
    waiting_ = std::move(blocked);
    return ready;
  }

  [[nodiscard]] std::vector<Point> positions_on(const std::vector<Edge>& edges) const {
    std::vector<Point> positions;
    std::vector<CurvedEdge> curved;
    std::vector<std::size_t> places;
    for (const Edge& edge : edges) {
      if (const int shape = mesh_.shape_of(edge); shape >= 0) {
        const auto [a, b] = std::minmax(mesh_.coordinates()[edge[0]], mesh_.coordinates()[edge[1]]);
        curved.push_back({a, b, shape});
        places.push_back(positions.size());
      }
      positions.push_back(mesh_.middle(edge));
    }
    const std::vector<Point> targets = ask_first_rank(coarse_.comm, curved, [&](const CurvedEdge& edge) {
      return rules_.midpoint(edge.shape, edge.a, edge.b);
    });
    for (std::size_t k = 0; k < places.size(); ++k) {
      positions[places[k]] = mesh_.safe_position(edges[places[k]], targets[k]);
    }
    return positions;
  }

  void cut(const std::vector<Edge>& edges, PetscInt first_id) {
    const std::vector<Point> positions = positions_on(edges);
    std::vector<std::vector<Cut>> news(ranks_);
    for (int k = 0; k < std::ssize(edges); ++k) {
      const Cut cut{{ids_[edges[k][0]], ids_[edges[k][1]]}, first_id + k, rank_, positions[k]};
      mesh_.for_cells_around(edges[k], [&](const Simplex& cell) {
        for (const int node : cell.corners()) {
          std::vector<Cut>& told = news[owners_[node]];
          if (owners_[node] != rank_ && (told.empty() || told.back().id != cut.id)) {
            told.push_back(cut);
          }
        }
      });
      apply(edges[k], cut);
    }
    for (const Cut& cut : send_to_ranks(coarse_.comm, news)) {
      apply(edge_of(cut.edge), cut);
    }
  }

  void apply(const Edge& edge, const Cut& cut) {
    if (ranks_ > 1) {
      node_of_id_[cut.id] = static_cast<int>(ids_.size());
    }
    ids_.push_back(cut.id);
    owners_.push_back(cut.owner);
    cut_edges_.push_back(edge);
    mesh_.cut(edge, cut.position, changed_);
  }

  const Mesh& coarse_;
  const Bisection& rules_;
  int rank_;
  int ranks_;

  // A cell that no longer touches an owned node hears of no more cuts, and is dropped at the end.
  GrowingMesh mesh_;
  std::vector<PetscInt> ids_;
  std::vector<int> owners_;
  std::unordered_map<PetscInt, int> node_of_id_;
  std::vector<Edge> cut_edges_;
  long total_nodes_;

  std::vector<int> changed_;  // cells whose size is yet to be judged
  std::unordered_set<std::uint64_t> wanted_;
  std::vector<Edge> waiting_;  // wanted, owned and not yet cut
  Requests requests_;          // wanted, for each other owner
};

}  // namespace

std::optional<Refinement> bisect(const Mesh& mesh, const Bisection& rules) {
  Bisector bisector(mesh, rules);
  return bisector.run() ? std::optional(bisector.result()) : std::nullopt;
}

}  // namespace cleave
