#include "cleave/adapt/refiner.hpp"

#include <algorithm>

#include "cleave/adapt/contours.hpp"
#include "cleave/adapt/curvature.hpp"
#include "cleave/adapt/narrow_loads.hpp"
#include "cleave/adapt/obstacles.hpp"
#include "cleave/adapt/selections.hpp"
#include "cleave/adapt/size_rule.hpp"
#include "cleave/adapt/transfer.hpp"
#include "cleave/base/text.hpp"
#include "cleave/mesh/balance.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

// Moving the mesh costs several times as much as refining it, so some imbalance is borne.
bool is_unbalanced(const Mesh& mesh) {
  constexpr double most_excess = 0.25;
  constexpr double negligible_nodes = 200;
  const double mean = static_cast<double>(mesh.global_nodes) / size_of(mesh.comm);
  return global_max(mesh.comm, mesh.owned_nodes) - mean > std::max(most_excess * mean, negligible_nodes);
}

}  // namespace

Refinement Refiner::cut(const Mesh& mesh, const Test& is_too_large) const {
  static const Event event("MeshBisect");
  const Timed timed(event);
  const auto midpoint = [&](int shape, const Point& a, const Point& b) {
    return shape_->midpoint(shape, a, b);
  };
  if (std::optional<Refinement> refinement = bisect(mesh, {is_too_large, midpoint, most_nodes_})) {
    return *std::move(refinement);
  }
  const bool is_given = problem_.refine && problem_.refine->max_nodes;
  throw TooManyNodes(concat("the mesh would grow from ", mesh.global_nodes, " nodes to more than ",
                            most_nodes_, is_given ? "" : ", which is what the memory allows",
                            ". Raise -refine_max_nodes, or ask for less with a larger -refine_h or "
                            "-refine_tolerance."));
}

// A little at a time, since smaller cells show better what needs them.
Mesh Refiner::resolve(Mesh mesh, const SizesFor& sizes_for, const std::string& what,
                      const Report& report) const {
  long notable_nodes = std::max(50000L, 2L * mesh.global_nodes);
  for (std::vector<bool> is_new(mesh.cells.size(), true);;) {
    const std::vector<double> sizes = sizes_for(mesh, is_new);
    const std::vector<double> before = cell_sizes(mesh);
    if (!on_any_rank(mesh.comm, !std::ranges::equal(before, sizes, std::less_equal{}))) {
      return mesh;
    }
    Refinement refinement;
    try {
      refinement = cut(mesh, [&](int parent, double size, const Point& /*centre*/) {
        return size > std::max(sizes[parent], 0.75 * before[parent]);
      });
    } catch (const TooManyNodes& excess) {
      throw InputError(concat("-refine: to resolve ", what, ", ", excess.what()));
    }
    if (refinement.mesh.global_nodes == mesh.global_nodes) {
      return mesh;
    }
    mesh = std::move(refinement.mesh);
    if (report && mesh.global_nodes > notable_nodes) {
      report(concat("-refine is still resolving ", what, ", and has made ", mesh.global_nodes,
                    " nodes so far. A larger -refine_h needs fewer."));
      notable_nodes = 2L * mesh.global_nodes;
    }
    is_new.resize(mesh.cells.size());
    for (std::size_t cell = 0; cell < is_new.size(); ++cell) {
      is_new[cell] = cell_size(mesh, mesh.cells[cell]) != before[refinement.parents[cell]];
    }
  }
}

Mesh Refiner::prepare(Mesh mesh, const Report& report) const {
  // Chords of the angle θ miss θ² / 6 of a hole's area.
  const double angle = std::sqrt(6 * problem_.refine.value_or(RefineSettings{}).tolerance_in(mesh.dimension));
  const double finest = finest_size(problem_, mesh.dimension);
  const auto for_curvature = [&](const Mesh& now, const std::vector<bool>& /*is_new*/) {
    return sizes_for_curvature(now, shape_.get(), angle, finest);
  };
  mesh = resolve(std::move(mesh), for_curvature, "the curved boundaries", report);
  const auto for_selections = [&](const Mesh& now, const std::vector<bool>& is_new) {
    return sizes_for_selections(problem_, now, is_new);
  };
  mesh = resolve(std::move(mesh), for_selections, "the initial cracks and the selections", report);
  const auto for_obstacles = [&](const Mesh& now, const std::vector<bool>& /*is_new*/) {
    return sizes_for_obstacles(problem_, now, finest);
  };
  mesh = resolve(std::move(mesh), for_obstacles, "the obstacles", report);
  const auto for_loads = [&](const Mesh& now, const std::vector<bool>& /*is_new*/) {
    return sizes_for_loads(problem_, now);
  };
  mesh = resolve(std::move(mesh), for_loads, "the formulas of the loads", report);
  const auto for_contours = [&](const Mesh& now, const std::vector<bool>& /*is_new*/) {
    return sizes_to_place_contours(problem_, now);
  };
  mesh = resolve(std::move(mesh), for_contours, "the contours", report);

  const std::vector<bool> is_cracked = cells_in_initial_cracks(problem_, mesh);
  for (std::size_t cell = 0; cell < is_cracked.size(); ++cell) {
    mesh.cells[cell].in_initial_crack = is_cracked[cell];
  }
  return is_unbalanced(mesh) ? balanced(mesh, rows_of(mesh)) : std::move(mesh);
}

Mesh Refiner::refine(const Mesh& mesh, const Test& is_too_large, Handover& handover) const {
  Refinement refinement = cut(mesh, is_too_large);
  handover = transfer(std::move(handover), mesh, refinement);
  if (!is_unbalanced(refinement.mesh)) {
    return std::move(refinement.mesh);
  }
  Mesh moved = balanced(refinement.mesh, rows_of(refinement.mesh));
  handover = migrate(std::move(handover), refinement.mesh, moved);
  return moved;
}

}  // namespace cleave
