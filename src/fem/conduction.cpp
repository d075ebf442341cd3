// The temperature: the strain that it causes, and the matrices of heat conduction.
#include <algorithm>

#include "cleave/fem/discretisation.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// A cell's strain is about uniform, so it expands by its mean temperature. A slope within it would only add
// a stress that the cell cannot relax. Returns the largest strain.
template <class Element>
double expand(Block<Element>& block, const LaneLaw* laws, const double* temperature, double reference) {
  Lanes largest = 0;
  block.thermal_strains.resize(block.batches.size());
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    Lanes rise = 0;
    for (const auto& corner : batch.template gather<1>(temperature)) {
      rise += corner[0] - reference;
    }
    block.thermal_strains[index] = laws[batch.law].material.expansion * rise * (1.0 / Element::nodes);
    largest = max(largest, magnitude(block.thermal_strains[index]));
  }
  return lane_max(largest);
}

template <class Element>
void add_conduction(const Block<Element>& block, const NodeGraph& graph, const LaneLaw* laws,
                    Discretisation::Conduction& sums) {
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const MaterialOf<Lanes>& material = laws[batch.law].material;
    batch.template scatter<1>(batch.nodal_shares(material.capacity), sums.capacities.data());
    for (int point = 0; point < Element::strain_points; ++point) {
      const auto gradients = batch.gradients(point);
      for (int a = 0; a < Element::nodes; ++a) {
        for (int b = 0; b < a; ++b) {
          Lanes product = 0;
          for (int i = 0; i < Element::dim; ++i) {
            product += gradients[a][i] * gradients[b][i];
          }
          block.add_to_links(graph, index, a, b, -product * batch.weights[point] * material.conductivity,
                             {sums.conductances[0], sums.conductances[1]});
        }
      }
    }
  }
}

}  // namespace

void Discretisation::set_temperature(std::span<const double> values) {
  if (!reference_temperature_) {
    return;
  }
  assign(values, 1, temperature_);
  double largest = 0;
  for_each_block([&](auto& block) {
    largest =
        std::max(largest, expand(block, lane_laws_.data(), temperature_.data(), *reference_temperature_));
  });
  largest_thermal_strain_ = global_max(mesh_.comm, largest);
  force_is_current_ = driving_is_current_ = false;
}

Discretisation::Conduction Discretisation::conduction() const {
  Conduction sums;
  sums.capacities.resize(mesh_.coordinates.size());
  sums.conductances[0].resize(graph_.start(graph_.size(), false));
  sums.conductances[1].resize(graph_.start(graph_.size(), true));
  for_each_block([&](const auto& block) { add_conduction(block, graph_, lane_laws_.data(), sums); });
  sums.capacities.resize(mesh_.owned_nodes);
  return sums;
}

}  // namespace cleave
