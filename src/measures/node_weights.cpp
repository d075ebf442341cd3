#include "cleave/measures/node_weights.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "cleave/fem/element.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Sums the integrals of the shape functions over some cells, facets or edges.
class NodalShares {
 public:
  NodalShares(const MeshedProblem& part, const std::vector<int>& nodes)
      : part_(part), nodes_(nodes), is_selected_(part.mesh.local_nodes()) {
    for (const int node : nodes) {
      is_selected_[node] = true;
    }
  }

  // A quadrilateral that the selection cuts along its diagonal counts with one half.
  void add_cells() {
    const int dimension = part_.mesh.dimension;
    for (const Cell& cell : part_.mesh.cells) {
      const std::vector<int> corners = selected_among(cell.corners());
      if (std::ssize(corners) >= (dimension == 2 ? 3 : corner_count(cell.type))) {
        integrate(dimension, corners);
      }
    }
  }

  void add_facets(const std::vector<Facet>& facets) {
    for (const Facet& facet : facets) {
      integrate(part_.mesh.dimension - 1, facet.corners());
    }
  }

  // Adds the faces or the edges of all cells, whether they are on the boundary or inside.
  void add_sides(int dimension) {
    std::set<std::vector<int>> seen;
    const auto add = [&](const Cell& cell, std::span<const int> corners) {
      if (!std::ranges::all_of(corners, [&](int corner) { return is_selected_[cell.nodes[corner]]; })) {
        return;
      }
      std::vector<int> nodes(corners.size());
      std::ranges::transform(corners, nodes.begin(), [&](int corner) { return cell.nodes[corner]; });
      std::vector<int> key = nodes;
      std::ranges::sort(key);
      if (seen.insert(std::move(key)).second) {
        integrate(dimension, nodes);
      }
    };
    for (const Cell& cell : part_.mesh.cells) {
      const ReferenceCell& shape = reference_cell(cell.type);
      if (dimension == 1) {
        std::ranges::for_each(shape.edges, [&](const ReferenceCell::Edge& edge) { add(cell, edge); });
        continue;
      }
      for (const ReferenceCell::Side& face : shape.faces) {
        add(cell, std::span(face.corners).first(corner_count(face.type)));
      }
    }
  }

  void add_points() {
    for (const int node : owned_among(part_.mesh, nodes_)) {
      shares_[node] = {1, 1};
    }
  }

  // Collective. Returns the weights, and starts afresh. There are none if what was added has no more than
  // half of the nodes, as when the corners of a few cells all happen to lie on a selected boundary, unless a
  // load acts just there.
  std::optional<Location> take_weights(bool is_loaded = false) {
    const std::map<int, Share> shares = std::exchange(shares_, {});
    std::array<double, 4> sums{0, 0, static_cast<double>(shares.size()),
                               static_cast<double>(owned_among(part_.mesh, nodes_).size())};
    for (const auto& [node, share] : shares) {
      sums[0] += share.in_plane;
      sums[1] += share.with_depth;
    }
    global_sum(part_.mesh.comm, sums);
    const auto [in_plane, with_depth, covered, selected] = sums;
    if (2 * covered <= (is_loaded ? 0 : selected)) {
      return std::nullopt;
    }
    // A line on the axis of a ring has no area.
    const bool has_depth = with_depth > 1e-9 * in_plane * typical_depth(part_.problem, part_.mesh);
    Location weights;
    weights.reserve(shares.size());
    for (const auto& [node, share] : shares) {
      weights.push_back({node, has_depth ? share.with_depth / with_depth : share.in_plane / in_plane});
    }
    return weights;
  }

 private:
  struct Share {
    double in_plane = 0;
    double with_depth = 0;
  };

  [[nodiscard]] std::vector<int> selected_among(std::span<const int> nodes) const {
    std::vector<int> selected;
    std::ranges::copy_if(nodes, std::back_inserter(selected), [&](int node) { return is_selected_[node]; });
    return selected;
  }

  void integrate(int dimension, std::span<const int> nodes) {
    with_element(reference_cell(dimension, static_cast<int>(nodes.size())).type, [&]<class Element>(Element) {
      for (int q = 0; q < Element::points; ++q) {
        const auto xi = Element::point(q);
        const MappedPoint point = map_point<Element>(part_.mesh, nodes, xi);
        const double scale = Element::dim == 1   ? norm(point.tangents[0])
                             : Element::dim == 2 ? norm(point.normal())
                                                 : std::abs(point.determinant());
        for (int a = 0; a < Element::nodes; ++a) {
          if (nodes[a] < part_.mesh.owned_nodes) {
            const double size = Element::shape(a, xi) * scale * Element::reference_volume / Element::points;
            Share& share = shares_[nodes[a]];
            share.in_plane += size;
            share.with_depth += size * depth_at(part_.problem, point.position);
          }
        }
      }
    });
  }

  const MeshedProblem& part_;
  const std::vector<int>& nodes_;
  std::vector<bool> is_selected_;
  std::map<int, Share> shares_;
};

}  // namespace

Location weights_of_mean(const MeshedProblem& part, const Condition& condition) {
  const Mesh& mesh = part.mesh;
  const Rounding rounding(mesh);
  const Selector selector(mesh, rounding);
  const std::vector<int> nodes = selector.nodes(condition.selection);
  const std::vector<int> groups = selector.groups(condition.selection);
  int highest = groups.empty() ? mesh.dimension : 0;
  for (const int group : groups) {
    highest = std::max(highest, mesh.groups[group].dimension);
  }
  const bool acts_on_facets = std::ranges::any_of(condition.values(), &ConditionValue::on_facets);

  NodalShares shares(part, nodes);
  std::optional<Location> weights;
  if (highest == mesh.dimension && !acts_on_facets) {
    shares.add_cells();
    weights = shares.take_weights();
  }
  if (!weights && highest >= mesh.dimension - 1) {
    shares.add_facets(selector.facets_among(condition.selection, nodes));
    weights = shares.take_weights(acts_on_facets);
  }
  for (int dimension = std::min(highest, mesh.dimension - 1); !weights && dimension > 0; --dimension) {
    shares.add_sides(dimension);
    weights = shares.take_weights();
  }
  if (!weights) {
    shares.add_points();
    weights = shares.take_weights();
  }
  return weights.value_or(Location{});
}

}  // namespace cleave
