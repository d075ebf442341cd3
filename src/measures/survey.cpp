#include "cleave/measures/survey.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/conditions/supports.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr double cracked = 0.9;
constexpr double scatter = 1.3;  // of the cells in a mesh that was made for one size
constexpr double none = std::numeric_limits<double>::infinity();

bool is_coarse(double size, double ell) { return size > ell * (1 + 1e-6); }

template <class Count>
PetscInt total(MPI_Comm comm, Count count) {
  return static_cast<PetscInt>(global_sum(comm, static_cast<double>(count)));
}

}  // namespace

Survey survey(const Problem& problem, const Mesh& mesh, const Conditions& conditions) {
  const std::vector<Material> materials = materials_of(problem);
  const Bounds bounds = bounds_of(mesh);
  const Rounding rounding(mesh);
  Survey found{rounding(bounds.lower()), rounding(bounds.upper()), {}, {}, {}};

  found.materials.assign(materials.size(), {0, none, 0, 0});
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (mesh.cells[cell].owned) {
      const int material = conditions.cell_materials()[cell];
      const double size = cell_size(mesh, mesh.cells[cell]);
      CellSizes& sizes = found.materials[material];
      ++sizes.cells;
      sizes.smallest = std::min(sizes.smallest, size);
      sizes.largest = std::max(sizes.largest, size);
      sizes.fine_cells += is_coarse(size, materials[material].ell) ? 0 : 1;
    }
  }
  for (CellSizes& sizes : found.materials) {
    sizes.cells = total(mesh.comm, sizes.cells);
    sizes.fine_cells = total(mesh.comm, sizes.fine_cells);
    sizes.largest = global_max(mesh.comm, sizes.largest);
    sizes.smallest = std::min(sizes.largest, global_min(mesh.comm, sizes.smallest));
  }
  for (int index = 0; index < std::ssize(problem.conditions); ++index) {
    found.condition_nodes.push_back(total(mesh.comm, conditions.nodes_of(index).size()));
  }
  for (int index = 0; index < std::ssize(problem.cracks); ++index) {
    found.crack_nodes.push_back(total(mesh.comm, conditions.crack_nodes(index).size()));
  }
  return found;
}

// A node is judged by the means over the cells around it, so that one odd cell raises no alarm.
ResolutionWatch::ResolutionWatch(const Problem& problem, const Mesh& mesh, const Conditions& conditions)
    : mesh_(mesh) {
  const std::vector<Material> materials = materials_of(problem);
  std::vector<Point> sums(mesh.coordinates.size());
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const Point term{1, cell_size(mesh, mesh.cells[cell]), materials[conditions.cell_materials()[cell]].ell};
    for (const int node : mesh.cells[cell].corners()) {
      add_scaled(sums[node], 1, term);
    }
  }
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    const auto [count, size, ell] = sums[node];
    if (size > scatter * ell / 2) {
      coarse_.push_back({node, size / count, ell / count});
    }
  }
}

std::optional<std::string> ResolutionWatch::warning(std::span<const double> phase_field) {
  if (warned_) {
    return std::nullopt;
  }
  CoarseNode worst{0, 0, 1};
  for (const CoarseNode& coarse : coarse_) {
    if (phase_field[coarse.node] >= cracked && coarse.size / coarse.ell > worst.size / worst.ell) {
      worst = coarse;
    }
  }
  const double ratio = global_max(mesh_.comm, worst.size / worst.ell);
  if (ratio == 0) {
    return std::nullopt;
  }
  warned_ = true;
  const Rounding rounding(mesh_);
  const bool is_here = worst.size / worst.ell == ratio;
  std::string text;
  if (is_here) {
    text = concat("the crack at ", rounding.text(mesh_.coordinates[worst.node]), " is in cells of size ",
                  worst.size, ", too coarse for ell = ", worst.ell,
                  ". There the material seems tougher than it is, and the path follows the mesh. Add "
                  "-refine, or mesh with cells of ",
                  worst.ell / 2, " or less along the crack.");
  }
  broadcast(mesh_.comm, text, static_cast<int>(global_max(mesh_.comm, is_here ? rank_of(mesh_.comm) : -1)));
  return text;
}

std::optional<std::string> loose_piece(const Mesh& mesh, const Conditions& conditions,
                                       std::span<const double> phase_field) {
  const std::optional<FreePiece> piece = find_free_piece(mesh, conditions.fixed_displacement(), phase_field);
  if (!piece) {
    return std::nullopt;
  }
  return concat("The piece at ", piece->extent, " has broken free",
                piece->unsupported ? " of all supports" : ": it can " + piece->motion, '.');
}

}  // namespace cleave
