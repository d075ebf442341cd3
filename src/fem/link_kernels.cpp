// Measures how firmly the material joins the values of a field at neighbouring nodes.
#include "cleave/fem/discretisation.hpp"

namespace cleave {
namespace {

template <class Element>
CLEAVE_KERNEL void add_block(const Block<Element>& block, const NodeGraph& graph, const LaneLaw* laws,
                             const Lanes* moduli, const double* phase_field, bool is_degraded,
                             const LinkValues& weights) {
  constexpr int group = Batch<Element>::points_per_strain;
  const Mesh& mesh = graph.mesh();
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const LaneLaw& law = laws[batch.law];
    const auto phi = batch.template gather<1>(phase_field);
    Lanes stiffness = 0;
    for (int q = 0; q < Element::points; ++q) {
      const Lanes g = is_degraded ? degradation(law, batch.interpolate(phi, q)).value : Lanes(1);
      stiffness += g * batch.weights[q / group];
    }
    stiffness *= moduli[batch.law] / group;
    const auto corners = batch.template gather<3>(mesh.coordinates.data()->data());
    for (int a = 0; a < Element::nodes; ++a) {
      for (int b = 0; b < a; ++b) {
        Lanes square = 0;
        for (int i = 0; i < Element::dim; ++i) {
          square += (corners[a][i] - corners[b][i]) * (corners[a][i] - corners[b][i]);
        }
        block.add_to_links(graph, index, a, b, stiffness / square, weights);
      }
    }
  }
}

}  // namespace

void Discretisation::add_link_weights(const Equation& equation, const LinkValues& weights) const {
  std::vector<Lanes> moduli;
  for (const LaneLaw& law : blocks_.lane_laws()) {
    moduli.push_back(equation.modulus(law.material));
  }
  blocks_.for_each([&](const auto& block) {
    add_block(block, graph_, blocks_.lane_laws().data(), moduli.data(), phase_field_.data(),
              equation.is_elastic, weights);
  });
}

}  // namespace cleave
