// The nodes, facets and cells that a user's Selection means.
//
// All functions are collective. They give local numbers in rising order, ghosts included, and throw
// InputError on every rank if no rank finds anything.
#pragma once

#include <algorithm>
#include <vector>

#include "cleave/mesh/geometry.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// Of local nodes in rising order.
inline std::vector<int> owned_among(const Mesh& mesh, const std::vector<int>& nodes) {
  return {nodes.begin(), std::ranges::lower_bound(nodes, mesh.owned_nodes)};
}

class Selector {
 public:
  // Both must outlive this.
  Selector(const Mesh& mesh, const Rounding& rounding) : mesh_(mesh), rounding_(rounding) {}

  // Indices in Mesh::groups; none means the whole mesh.
  [[nodiscard]] std::vector<int> groups(const Selection& selection) const;

  [[nodiscard]] std::vector<int> nodes(const Selection& selection) const;

  // Those that `where` is tried at. There may be none.
  [[nodiscard]] std::vector<int> candidates(const Selection& selection) const;

  // `where` is tried at their centres.
  [[nodiscard]] std::vector<int> cells(const Selection& selection) const;

  // Those with every corner among `nodes`: of the selection's groups of facets, or else of the boundary.
  // There may be none.
  [[nodiscard]] std::vector<Facet> facets_among(const Selection& selection, std::span<const int> nodes) const;

  // The same, for `load` to act on, which `what` describes: "a force per area". The second needs a normal.
  [[nodiscard]] std::vector<Facet> facets(const Selection& selection, std::span<const int> nodes,
                                          const Expression& load,
                                          const std::string& what = "a force per area") const;
  [[nodiscard]] std::vector<Facet> boundary_facets(const Selection& selection, std::span<const int> nodes,
                                                   const Expression& load, const std::string& what) const;

 private:
  template <class Position>
  void narrow(const Selection& selection, std::vector<int>& items, const Position& position,
              const char* noun) const;

  const Mesh& mesh_;
  const Rounding& rounding_;
};

}  // namespace cleave
