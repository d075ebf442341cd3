#include <algorithm>

#include "cleave/crack_fluid/fluid_integrals.hpp"
#include "cleave/crack_fluid/pressure_law.hpp"
#include "cleave/fem/point_response.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Adds the fluid in the owned cells to the volume, and the derivative of the fluid in all cells to the
// gradient.
template <class Element, class Laws>
CLEAVE_KERNEL void add_fluid(const Block<Element>& block, ElasticFields<Laws> fields, const Mesh& mesh,
                             FluidVolume& sums) {
  constexpr int dim = strain_dimension<Element, Laws>;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto u = batch.template gather<Element::dim>(fields.displacement);
    const auto phi = batch.template gather<1>(fields.phase_field);
    typename Batch<Element>::template Nodal<Element::dim> nodal{};
    Lanes fluid = 0;
    for (int point = 0; point < Element::strain_points; ++point) {
      const Lanes g = degradation_at<Element>(fields.laws[batch.law], phi, point);
      const StrainOperator<Element, dim> strain_operator(block, index, point);
      fluid += batch.weights[point] *
               fluid_volume<dim>(g, elastic_part<dim>(strain_operator.strain(u), block, index));
      Voigt<Lanes, dim> unit{};
      std::fill_n(unit.begin(), dim, 1.0 - g);
      strain_operator.add_forces(batch.weights[point], unit, nodal);
    }
    batch.template scatter<Element::dim>(nodal, sums.gradient.data());
    for (int lane = 0; lane < batch.count; ++lane) {
      sums.value += mesh.cells[block.cells[index][lane]].owned ? fluid[lane] : 0;
    }
  }
}

}  // namespace

FluidVolume measure_fluid_volume(const Discretisation& fem) {
  FluidVolume sums{0, std::vector<double>(fem.displacement().size())};
  fem.run_kernel([&](const auto& block, auto fields) { add_fluid(block, fields, fem.mesh(), sums); });
  sums.value = global_sum(fem.mesh().comm, sums.value);
  sums.gradient.resize(fem.owned_displacement().size());
  return sums;
}

std::unique_ptr<ResponseTerm> make_pressure_term(const double* pressure) {
  return std::make_unique<ResponseTermOf<PressureLaw>>(PressureLaw{pressure});
}

}  // namespace cleave
