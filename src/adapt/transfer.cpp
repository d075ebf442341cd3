#include "cleave/adapt/transfer.hpp"

#include <algorithm>

#include "cleave/mesh/slabs.hpp"

namespace cleave {
namespace {

template <class Work>
void for_each_field(Handover& handover, const Work& work) {
  std::ranges::for_each(handover.accepted.fields, work);
  std::ranges::for_each(handover.iterate, work);
}

// Returns how many values a field at points has in each cell. A mesh that is refined has only simplices.
std::size_t values_in_cell(const FieldSpec& spec, const Mesh& mesh) {
  return static_cast<std::size_t>(spec.width) *
         reference_cell(mesh.dimension, mesh.dimension + 1).strain_points;
}

std::vector<double> rows_at(const std::vector<double>& values, std::size_t width,
                            std::span<const int> places) {
  std::vector<double> rows(places.size() * width);
  for (std::size_t k = 0; k < places.size(); ++k) {
    std::copy_n(&values[places[k] * width], width, &rows[k * width]);
  }
  return rows;
}

void interpolate_on_edges(const Refinement& refinement, std::size_t old_nodes, int width,
                          std::vector<double>& values) {
  std::size_t next = old_nodes * width;
  for (const auto& [a, b] : refinement.cut_edges) {
    for (int i = 0; i < width; ++i) {
      values[next++] = (values[a * width + i] + values[b * width + i]) / 2;
    }
  }
}

}  // namespace

Handover transfer(Handover handover, const Mesh& coarse, const Refinement& refinement) {
  const Halo halo = coarse.halo();
  const std::size_t all_nodes = coarse.coordinates.size() + refinement.cut_edges.size();
  const auto owned = std::span(refinement.nodes).first(refinement.mesh.owned_nodes);
  for_each_field(handover, [&](NamedField& field) {
    auto& [spec, values] = field;
    const int width = spec.width;
    if (spec.place == Place::points) {
      values = rows_at(values, values_in_cell(spec, coarse), refinement.parents);
    } else if (spec.place == Place::nodes) {
      values.resize(all_nodes * width);
      if (spec.transfer == Transfer::interpolate) {
        halo.spread(values, width);
        interpolate_on_edges(refinement, coarse.coordinates.size(), width, values);
      }
      values = rows_at(values, width, owned);
    }
  });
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
  const Slabs old_nodes = Slabs::of_nodes(from);
  const Slabs new_nodes = Slabs::of_nodes(to);
  const Slabs old_cells = Slabs::of_owned_cells(from);
  const Slabs new_cells = Slabs::of_local_cells(to);
  for_each_field(handover, [&](NamedField& field) {
    if (field.spec.place == Place::points) {
      move(old_cells, new_cells, field.values, values_in_cell(field.spec, from));
    } else if (field.spec.place == Place::nodes) {
      move(old_nodes, new_nodes, field.values, field.spec.width);
    }
  });
  return handover;
}

}  // namespace cleave
