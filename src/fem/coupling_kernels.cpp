// How firmly the material joins the values of a field at neighbouring nodes.
#include "cleave/fem/discretisation.hpp"

namespace cleave {
namespace {

template <class Element>
CLEAVE_KERNEL void add_block(const Block<Element>& block, const NodeGraph& graph, std::span<const Law> laws,
                             const double* phase_field, Field field, const LinkValues& couplings) {
  constexpr int group = Batch<Element>::points_per_strain;
  const Mesh& mesh = graph.mesh();
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const Law law = laws[batch.law];
    const auto phi = batch.template gather<1>(phase_field);
    Lanes stiffness = 0;
    for (int q = 0; q < Element::points; ++q) {
      const Lanes g =
          field == Field::phase_field ? Lanes(1) : degradation(law, batch.interpolate(phi, q)).value;
      stiffness += g * batch.weights[q / group];
    }
    stiffness *= (field == Field::phase_field ? law.material.gc * law.material.ell : law.material.mu) / group;
    const auto corners = batch.template gather<3>(mesh.coordinates.data()->data());
    for (int a = 0; a < Element::nodes; ++a) {
      for (int b = 0; b < a; ++b) {
        Lanes square = 0;
        for (int i = 0; i < Element::dim; ++i) {
          square += (corners[a][i] - corners[b][i]) * (corners[a][i] - corners[b][i]);
        }
        const Lanes coupling = stiffness / square;
        for (int lane = 0; lane < batch.count; ++lane) {
          for (const auto& [from, to] : {std::pair{a, b}, {b, a}}) {
            const int node = batch.nodes[from][lane];
            const bool ghost = batch.nodes[to][lane] >= graph.size();
            if (node < graph.size()) {
              couplings[ghost ? 1 : 0][graph.start(node, ghost) + block.slots[index][lane][from][to]] +=
                  coupling[lane];
            }
          }
        }
      }
    }
  }
}

}  // namespace

void Discretisation::add_couplings(Field field, const LinkValues& couplings) const {
  for_each_block(
      [&](const auto& block) { add_block(block, graph_, laws_, phase_field_.data(), field, couplings); });
}

}  // namespace cleave
