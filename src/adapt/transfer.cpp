#include "cleave/adapt/transfer.hpp"

#include <algorithm>

#include "cleave/mesh/slabs.hpp"

namespace cleave {
namespace {

// Calls `work(values, per_node)` on each nodal array but the forces.
template <class Work>
void for_each_field(Handover& handover, const Mesh& mesh, const Work& work) {
  const int dimension = mesh.dimension;
  work(handover.accepted.displacement, dimension);
  work(handover.accepted.phase_field, 1);
  if (on_any_rank(mesh.comm, !handover.accepted.temperature.empty())) {
    work(handover.accepted.temperature, 1);
  }
  work(handover.displacement, dimension);
  work(handover.phase_field, 1);
}

std::vector<double> rows_at(const std::vector<double>& values, std::size_t width,
                            std::span<const int> places) {
  std::vector<double> rows(places.size() * width);
  for (std::size_t k = 0; k < places.size(); ++k) {
    std::copy_n(&values[places[k] * width], width, &rows[k * width]);
  }
  return rows;
}

}  // namespace

Handover transfer(Handover handover, const Mesh& coarse, const Refinement& refinement) {
  const Halo halo = coarse.halo();
  const std::size_t all_nodes = coarse.coordinates.size() + refinement.cut_edges.size();
  const auto owned = std::span(refinement.nodes).first(refinement.mesh.owned_nodes);
  for_each_field(handover, coarse, [&](std::vector<double>& values, int width) {
    values.resize(all_nodes * width);
    halo.spread(values, width);
    std::size_t next = coarse.coordinates.size() * width;
    for (const auto& [a, b] : refinement.cut_edges) {
      for (int i = 0; i < width; ++i) {
        values[next++] = (values[a * width + i] + values[b * width + i]) / 2;
      }
    }
    values = rows_at(values, width, owned);
  });
  // Forces stay on the nodes where they acted.
  handover.forces.resize(all_nodes * coarse.dimension);
  handover.forces = rows_at(handover.forces, coarse.dimension, owned);
  handover.accepted.history = rows_at(handover.accepted.history, 1, refinement.parents);
  return handover;
}

Handover migrate(Handover handover, const Mesh& from, const Mesh& to) {
  const auto move = [](const Slabs& source, const Slabs& target, std::vector<double>& values,
                       std::size_t width) {
    std::vector<double> slab;
    source.collect(width, slab,
                   [&](std::size_t i, double* row) { std::copy_n(&values[i * width], width, row); });
    values = target.spread(width, slab);
  };
  const Slabs source = Slabs::of_nodes(from);
  const Slabs target = Slabs::of_nodes(to);
  for_each_field(handover, from,
                 [&](std::vector<double>& values, int width) { move(source, target, values, width); });
  move(source, target, handover.forces, from.dimension);
  move(Slabs::of_owned_cells(from), Slabs::of_local_cells(to), handover.accepted.history, 1);
  return handover;
}

}  // namespace cleave
