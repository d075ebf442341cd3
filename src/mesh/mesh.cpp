#include "cleave/mesh/mesh.hpp"

#include <algorithm>

namespace cleave {
namespace {

template <class Choice>
std::vector<Facet> facets_where(const Mesh& mesh, const Choice& chosen) {
  std::vector<Facet> facets;
  std::ranges::copy_if(mesh.subcells, std::back_inserter(facets), [&](const Subcell& subcell) {
    return subcell.node_count >= mesh.dimension && chosen(subcell);
  });
  return facets;
}

}  // namespace

std::vector<int> Mesh::nodes_of(int group) const {
  std::vector<int> is_member(coordinates.size());
  const auto add = [&](int node) { is_member[node] = 1; };
  for (const int cell : cells_of(group)) {
    std::ranges::for_each(cells[cell].corners(), add);
  }
  for (const Subcell& subcell : subcells) {
    if (subcell.group == group) {
      std::ranges::for_each(subcell.corners(), add);
    }
  }
  halo().spread(is_member);
  std::vector<int> nodes;
  for (int node = 0; node < local_nodes(); ++node) {
    if (is_member[node] != 0) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

std::vector<int> Mesh::cells_of(int group) const {
  std::vector<int> members;
  for (int cell = 0; cell < std::ssize(cells) && groups[group].dimension == dimension; ++cell) {
    if (std::ranges::binary_search(tags[cells[cell].tag], group)) {
      members.push_back(cell);
    }
  }
  return members;
}

std::vector<Facet> Mesh::facets_of(int group) const {
  return facets_where(*this, [&](const Facet& facet) { return facet.group == group; });
}

std::vector<Facet> Mesh::boundary_facets() const {
  return facets_where(*this, [](const Facet& facet) { return facet.group < 0 && facet.shape < 0; });
}

}  // namespace cleave
