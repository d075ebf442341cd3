#include "cleave/heat/conduction.hpp"

#include "cleave/heat/thermal.hpp"

namespace cleave {
namespace {

template <class Element>
void add_conduction(const Block<Element>& block, const NodeGraph& graph, const LaneLaw* laws,
                    Conduction& sums) {
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const MaterialOf<Lanes>& material = laws[batch.law].material;
    batch.template scatter<1>(batch.nodal_shares(material[heat_capacity]), sums.capacities.data());
    for (int point = 0; point < Element::strain_points; ++point) {
      const auto gradients = batch.gradients(point);
      for (int a = 0; a < Element::nodes; ++a) {
        for (int b = 0; b < a; ++b) {
          Lanes product = 0;
          for (int i = 0; i < Element::dim; ++i) {
            product += gradients[a][i] * gradients[b][i];
          }
          block.add_to_links(graph, index, a, b,
                             -product * batch.weights[point] * material[thermal_conductivity],
                             {sums.conductances[0], sums.conductances[1]});
        }
      }
    }
  }
}

}  // namespace

Conduction assemble_conduction(const Discretisation& fem) {
  const NodeGraph& graph = fem.graph();
  Conduction sums;
  sums.capacities.resize(fem.mesh().coordinates.size());
  sums.conductances[0].resize(graph.start(graph.size(), false));
  sums.conductances[1].resize(graph.start(graph.size(), true));
  fem.blocks().for_each(
      [&](const auto& block) { add_conduction(block, graph, fem.blocks().lane_laws().data(), sums); });
  sums.capacities.resize(fem.mesh().owned_nodes);
  return sums;
}

}  // namespace cleave
