#include <algorithm>

#include "cleave/crack_fluid/effective_stress_law.hpp"
#include "cleave/crack_fluid/fluid_integrals.hpp"
#include "cleave/crack_fluid/pressure_law.hpp"
#include "cleave/fem/point_response.hpp"

namespace cleave {
namespace {

// Adds the fluid in the owned cells to the sums, and the derivative of the fluid in all cells to that by the
// displacement.
template <class Element, class Laws>
CLEAVE_KERNEL void add_fluid(const Block<Element>& block, ElasticFields<Laws> fields, const Mesh& mesh,
                             FluidSetting setting, FluidVolume& sums) {
  constexpr int dim = strain_dimension<Element, Laws>;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto phi = batch.template gather<1>(fields.phase_field);
    if (std::ranges::none_of(phi, [](const auto& corner) { return any_positive(corner[0]); })) {
      continue;
    }
    const LaneLaw& law = fields.laws[batch.law];
    const UnitTension<Lanes, dim> unit(law, setting.is_plane);
    const auto u = batch.template gather<Element::dim>(fields.displacement);
    typename Batch<Element>::template Nodal<Element::dim> nodal{};
    Lanes value = 0;
    Lanes by_pressure = 0;
    Lanes capacity = 0;
    for (int point = 0; point < Element::strain_points; ++point) {
      const Lanes g = degradation_at<Element>(law, phi, point);
      const StrainOperator<Element, dim> strain_operator(block, index, point);
      const auto strain = elastic_part<dim>(strain_operator.strain(u), g, block, index, point, fields);
      const FluidPoint<dim> fluid =
          setting.is_only_load ? PressureLaw::fluid_at<dim>(g, strain)
                               : EffectiveStressLaw::fluid_at<dim>(
                                     unit, wetness(law, g), g, strain,
                                     response_of<dim, Derivative::yes>(
                                         law, acting_degradation(law, g, block, index, point), strain));
      value += batch.weights[point] * fluid.volume;
      by_pressure += batch.weights[point] * fluid.by_pressure;
      capacity += batch.weights[point] * fluid.capacity;
      strain_operator.add_forces(batch.weights[point], fluid.by_strain, nodal);
    }
    batch.template scatter<Element::dim>(nodal, sums.by_displacement.data());
    for (int lane = 0; lane < batch.count; ++lane) {
      if (mesh.cells[block.cells[index][lane]].owned) {
        sums.value += value[lane];
        sums.by_pressure += by_pressure[lane];
        sums.capacity += capacity[lane];
      }
    }
  }
}

}  // namespace

FluidVolume measure_fluid_volume(const Discretisation& fem, FluidSetting setting) {
  FluidVolume sums{.by_displacement = std::vector<double>(fem.displacement().size())};
  fem.run_kernel(
      [&](const auto& block, auto fields) { add_fluid(block, fields, fem.mesh(), setting, sums); });
  sums.by_displacement.resize(fem.owned_displacement().size());
  return sums;
}

std::unique_ptr<ResponseTerm> make_pressure_term(const double* pressure, FluidSetting setting) {
  if (setting.is_only_load) {
    return std::make_unique<ResponseTermOf<PressureLaw>>(PressureLaw{pressure});
  }
  return std::make_unique<ResponseTermOf<EffectiveStressLaw>>(EffectiveStressLaw{pressure, setting.is_plane});
}

}  // namespace cleave
