#include "cleave/conditions/regions.hpp"

#include "cleave/base/text.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

std::vector<int> regions_of_cells(const Problem& problem, const Mesh& mesh, const Rounding& rounding) {
  std::vector<int> regions(mesh.cells.size());
  int number = 0;
  for (const Region& region : problem.regions) {
    ++number;
    const std::vector<int> cells = Selector(mesh, rounding).cells(region.selection);
    agree(mesh.comm, [&] {
      for (const int cell : cells) {
        if (const int earlier = std::exchange(regions[cell], number); earlier != 0) {
          throw InputError(concat(
              region.selection.origin, ": the regions \"", problem.regions[earlier - 1].name, "\" and \"",
              region.name, "\" overlap, in the cell at ", rounding.text(centre_of(mesh, mesh.cells[cell])),
              ". A cell has one material: narrow one region with its _where option."));
        }
      }
    });
  }
  return regions;
}

std::vector<int> nodes_of_cells(const Mesh& mesh, const std::function<bool(std::size_t)>& is_chosen) {
  std::vector<PetscInt> marked(mesh.coordinates.size());
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    if (is_chosen(cell)) {
      for (const int node : mesh.cells[cell].corners()) {
        marked[node] = 1;
      }
    }
  }
  mesh.halo().spread(marked);
  std::vector<int> nodes;
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    if (marked[node] != 0) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

std::vector<int> nodes_adrift(const Mesh& mesh, std::vector<int> broken) {
  std::ranges::sort(broken);
  const auto is_broken = [&](int node) { return std::ranges::binary_search(broken, node); };
  const std::vector<int> attached = nodes_of_cells(
      mesh, [&](std::size_t cell) { return !std::ranges::all_of(mesh.cells[cell].corners(), is_broken); });
  std::erase_if(broken, [&](int node) { return std::ranges::binary_search(attached, node); });
  return broken;
}

std::vector<int> nodes_on_axis(const Problem& problem, const Mesh& mesh, const Rounding& rounding) {
  const double round_off = 1e-6 * rounding.mesh_size();  // CAD kernels leave more than meshers do
  if (const Bounds bounds = bounds_of(mesh); bounds.lower()[0] < -round_off) {
    throw InputError(concat(problem.plane_origin, ": x is the radius, but the mesh spans ",
                            rounding.text(bounds), ". Mesh the half of the section that has x >= 0."));
  }
  std::vector<int> nodes;
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    if (mesh.coordinates[node][0] <= round_off) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

}  // namespace cleave
