// How firmly the material joins the values of a field at neighbouring nodes.
#include "cleave/fem/discretisation.hpp"

namespace cleave {
namespace {

Lanes modulus_of(const MaterialOf<Lanes>& material, Field field) {
  if (field == Field::temperature) {
    return material.conductivity;
  }
  return field == Field::displacement ? material.mu : material.gc * material.ell;
}

template <class Element>
CLEAVE_KERNEL void add_block(const Block<Element>& block, const NodeGraph& graph, const LaneLaw* laws,
                             const double* phase_field, Field field, const LinkValues& couplings) {
  constexpr int group = Batch<Element>::points_per_strain;
  const Mesh& mesh = graph.mesh();
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const LaneLaw& law = laws[batch.law];
    const auto phi = batch.template gather<1>(phase_field);
    Lanes stiffness = 0;
    for (int q = 0; q < Element::points; ++q) {
      const Lanes g =
          field == Field::displacement ? degradation(law, batch.interpolate(phi, q)).value : Lanes(1);
      stiffness += g * batch.weights[q / group];
    }
    stiffness *= modulus_of(law.material, field) / group;
    const auto corners = batch.template gather<3>(mesh.coordinates.data()->data());
    for (int a = 0; a < Element::nodes; ++a) {
      for (int b = 0; b < a; ++b) {
        Lanes square = 0;
        for (int i = 0; i < Element::dim; ++i) {
          square += (corners[a][i] - corners[b][i]) * (corners[a][i] - corners[b][i]);
        }
        block.add_to_links(graph, index, a, b, stiffness / square, couplings);
      }
    }
  }
}

}  // namespace

void Discretisation::add_couplings(Field field, const LinkValues& couplings) const {
  for_each_block([&](const auto& block) {
    add_block(block, graph_, lane_laws_.data(), phase_field_.data(), field, couplings);
  });
}

}  // namespace cleave
