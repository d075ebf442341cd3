#include "cleave/measures/survey.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/conditions/supports.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr double no_size = std::numeric_limits<double>::infinity();

bool is_coarse(double size, double ell) { return size > ell * (1 + 1e-6); }

template <class Count>
PetscInt total(MPI_Comm comm, Count count) {
  return static_cast<PetscInt>(global_sum(comm, static_cast<double>(count)));
}

}  // namespace

Survey survey(const MeshedProblem& part) {
  const auto& [problem, mesh, laws, conditions] = part;
  const std::vector<Material> materials = materials_of(problem);
  const Bounds bounds = bounds_of(mesh);
  const Rounding rounding(mesh);
  Survey found{rounding(bounds.lower()), rounding(bounds.upper()), {}, {}, {}};

  found.materials.assign(materials.size(), {0, no_size, 0, 0});
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (mesh.cells[cell].owned) {
      const int material = laws.regions()[cell];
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

std::optional<std::string> loose_piece(const Mesh& mesh, const Conditions& conditions,
                                       std::span<const double> phase_field) {
  const std::optional<FreePiece> piece =
      find_free_piece(mesh, conditions.supported_displacement(), phase_field);
  if (!piece) {
    return std::nullopt;
  }
  return concat("The piece at ", piece->extent, " has broken free",
                piece->unsupported ? " of all supports" : ": it can " + piece->motion, '.');
}

}  // namespace cleave
