#include "cleave/adapt/selections.hpp"

#include <limits>

#include "cleave/adapt/size_rule.hpp"
#include "cleave/conditions/selector.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

struct Findings {
  bool inside = false;
  bool outside = false;

  void add(bool holds) { (holds ? inside : outside) = true; }
};

// Tries a selection at nodes, and between them: a formula may be thinner than the cells.
class Sampler {
 public:
  Sampler(const Mesh& mesh, const Rounding& rounding, const Selection& selection, double spacing)
      : mesh_(mesh),
        rounding_(rounding),
        where_(selection.where),
        spacing_(spacing),
        is_candidate_(mesh.coordinates.size()) {
    for (const int node : Selector(mesh, rounding).candidates(selection)) {
      is_candidate_[node] = true;
    }
  }

  [[nodiscard]] bool selects(int node) const { return is_candidate_[node] && holds(mesh_.coordinates[node]); }

  // Along the edges, without their ends. `shrinking` moves them towards `centre`.
  [[nodiscard]] Findings between(std::span<const int> nodes, double shrinking = 0,
                                 const Point& centre = {}) const {
    constexpr double most_samples = 200;
    Findings found;
    for (std::size_t a = 1; a < nodes.size() && where_; ++a) {
      for (std::size_t b = 0; b < a; ++b) {
        if (!is_candidate_[nodes[a]] || !is_candidate_[nodes[b]]) {
          continue;
        }
        const auto [from, to] = std::minmax(mesh_.coordinates[nodes[a]], mesh_.coordinates[nodes[b]]);
        const auto samples = static_cast<int>(std::clamp(distance(from, to) / spacing_, 2.0, most_samples));
        for (int k = 0; k < samples; ++k) {
          Point point = from;
          add_scaled(point, (k + 0.5) / samples, difference(to, from));
          add_scaled(point, shrinking, difference(centre, point));
          found.add(holds(point));
        }
      }
    }
    return found;
  }

  // Whether the selection holds at the first node, and ends within a twentieth of the way to the second.
  [[nodiscard]] bool ends_near(int node, int other) const {
    constexpr int samples = 20;
    bool is_near = selects(node) && !selects(other);
    for (int k = 1; k < samples && is_near; ++k) {
      Point point = mesh_.coordinates[node];
      add_scaled(point, 1.0 * k / samples, difference(mesh_.coordinates[other], mesh_.coordinates[node]));
      is_near = !holds(point);
    }
    return is_near;
  }

  [[nodiscard]] bool meets(const Cell& cell) const {
    return std::ranges::any_of(cell.corners(), [&](int node) { return selects(node); }) ||
           between(cell.corners()).inside;
  }

 private:
  [[nodiscard]] bool holds(const Point& point) const {
    return !where_ || (*where_)(rounding_(point), 0) != 0;
  }

  const Mesh& mesh_;
  const Rounding& rounding_;
  const std::optional<Expression>& where_;
  double spacing_;
  std::vector<bool> is_candidate_;
};

// Returns for each local node the sum of the normals of the wholly selected faces around it.
std::vector<Point> selected_normals(const Mesh& mesh, const Sampler& sampler) {
  std::vector<Point> normals(mesh.coordinates.size());
  agree(mesh.comm, [&] {
    for (const Facet& facet : mesh.dimension == 3 ? mesh.boundary_facets() : std::vector<Facet>{}) {
      if (std::ranges::all_of(facet.corners(), [&](int node) { return sampler.selects(node); })) {
        for (const int node : facet.corners()) {
          add_scaled(normals[node], 1, unit_along(area_of(mesh, facet)));
        }
      }
    }
  });
  mesh.halo().spread(normals);
  return normals;
}

// Whether a face or an edge turns away from a selected face by more than 30°.
bool turns_away(const Mesh& mesh, const Subcell& subcell, const Point& normal) {
  if (norm(normal) == 0) {
    return false;
  }
  if (subcell.node_count > 2) {
    return std::abs(dot(unit_along(area_of(mesh, subcell)), unit_along(normal))) < 0.866;
  }
  const Point along = difference(mesh.coordinates[subcell.nodes[1]], mesh.coordinates[subcell.nodes[0]]);
  return std::abs(dot(unit_along(along), unit_along(normal))) > 0.5;
}

// The nodes of the facets and edges on which the selection ends.
std::vector<int> nodes_at_ends(const Mesh& mesh, const Sampler& sampler) {
  // A formula that picks a face by its position has a margin, which reaches a little around the face's rim.
  // The rim is the end that is meant. In 3D it would take very many cells to resolve the margin.
  const std::vector<Point> normals = selected_normals(mesh, sampler);
  const auto is_margin = [&](const Subcell& subcell, int node, int other) {
    return turns_away(mesh, subcell, normals[node]) && sampler.ends_near(node, other);
  };
  std::vector<int> is_at_end(mesh.coordinates.size());
  agree(mesh.comm, [&] {
    for (const Subcell& subcell : mesh.subcells) {
      for (int a = 0; a < subcell.node_count; ++a) {
        const std::array edge{subcell.nodes[a], subcell.nodes[(a + 1) % subcell.node_count]};
        const Findings found = sampler.between(edge);
        if (found.inside && (found.outside || !sampler.selects(edge[0]) || !sampler.selects(edge[1])) &&
            !is_margin(subcell, edge[0], edge[1]) && !is_margin(subcell, edge[1], edge[0])) {
          is_at_end[edge[0]] = is_at_end[edge[1]] = 1;
        }
      }
    }
  });
  mesh.halo().spread(is_at_end);
  return is_at_end;
}

}  // namespace

std::vector<double> sizes_for_selections(const Problem& problem, const Mesh& mesh,
                                         const std::vector<bool>& is_new) {
  const Rounding rounding(mesh);
  const double finest = finest_size(problem, mesh.dimension);
  std::vector<double> sizes(mesh.cells.size(), std::numeric_limits<double>::infinity());
  const auto lower_to = [&](double size, const auto& is_concerned) {
    agree(mesh.comm, [&] {
      for (std::size_t cell = 0; cell < sizes.size(); ++cell) {
        if (is_new[cell] && cell_size(mesh, mesh.cells[cell]) > size && is_concerned(mesh.cells[cell])) {
          sizes[cell] = std::min(sizes[cell], size);
        }
      }
    });
  };
  for (const InitialCrack& crack : problem.cracks) {
    const Sampler sampler(mesh, rounding, crack.selection, finest / 4);
    // One that is thinner than the cells is followed until a node lies in it.
    bool has_node = false;
    agree(mesh.comm, [&] {
      for (int node = 0; node < mesh.owned_nodes && !has_node; ++node) {
        has_node = sampler.selects(node);
      }
    });
    lower_to(on_any_rank(mesh.comm, has_node) ? finest : finest / 8,
             [&](const Cell& cell) { return sampler.meets(cell); });
  }
  for (const Condition& condition : problem.conditions) {
    if (condition.selection.where) {
      const std::vector<int> is_at_end =
          nodes_at_ends(mesh, {mesh, rounding, condition.selection, finest / 4});
      // A condition begins at a node. In 2D it costs next to nothing to bring one very near.
      lower_to(mesh.dimension == 2 ? finest / 8 : finest, [&](const Cell& cell) {
        return std::ranges::count_if(cell.corners(), [&](int node) { return is_at_end[node] != 0; }) > 1;
      });
    }
  }
  // A border is followed further wherever the stress or a crack asks for it.
  for (const Region& region : problem.regions) {
    const double size = std::max({finest, region.material.ell, rounding.mesh_size() / 80});
    const Sampler sampler(mesh, rounding, region.selection, size / 4);
    lower_to(size, [&](const Cell& cell) {
      const Findings found = sampler.between(cell.corners(), 0.01, centre_of(mesh, cell));
      return found.inside && found.outside;
    });
  }
  return sizes;
}

std::vector<bool> cells_in_initial_cracks(const Problem& problem, const Mesh& mesh) {
  const Rounding rounding(mesh);
  const double finest = finest_size(problem, mesh.dimension);
  std::vector<bool> is_cracked(mesh.cells.size());
  for (const InitialCrack& crack : problem.cracks) {
    const Sampler sampler(mesh, rounding, crack.selection, finest / 4);
    agree(mesh.comm, [&] {
      for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
        const Cell& cell = mesh.cells[index];
        is_cracked[index] =
            is_cracked[index] || (cell_size(mesh, cell) <= 1.01 * finest && sampler.meets(cell));
      }
    });
  }
  return is_cracked;
}

}  // namespace cleave
