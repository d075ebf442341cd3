// The forces of the displacement's equation, and the stresses and energy behind them.
#include <algorithm>

#include "cleave/fem/discretisation.hpp"
#include "cleave/fem/point_response.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

template <class Element, class Laws>
CLEAVE_KERNEL void add_forces(Block<Element>& block, ElasticFields<Laws> fields, double* forces) {
  constexpr int dim = Element::dim;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    typename Batch<Element>::template Nodal<dim> nodal{};
    for_each_response<Derivative::no>(
        block, index, fields,
        [&](int point, const auto& strain_operator, const Lanes& /*g*/, const auto& response) {
          block.driving[index][point] = response.driving_energy;
          strain_operator.add_forces(batch.weights[point], response.stress, nodal);
        });
    batch.template scatter<dim>(nodal, forces);
  }
}

// Returns the elastic energy of the owned cells.
template <class Element, class Laws>
CLEAVE_KERNEL double fill_cell_fields(const Block<Element>& block, ElasticFields<Laws> fields,
                                      const Mesh& mesh, CellFields& means) {
  double owned_energy = 0;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    Voigt<Lanes, 3> stress{};
    Lanes history = 0;
    Lanes energy = 0;
    Lanes volume = 0;
    for_each_response<Derivative::no>(
        block, index, fields,
        [&](int point, const auto& /*strain_operator*/, const Lanes& /*g*/, const auto& response) {
          const Lanes weight = batch.weights[point];
          const Voigt<Lanes, 3> full = full_stress(response);
          for (int k = 0; k < 6; ++k) {
            stress[k] += weight * full[k];
          }
          history += weight * max(block.history[index][point], response.driving_energy);
          energy += weight * response.energy;
          volume += weight;
        });
    for (int lane = 0; lane < batch.count; ++lane) {
      const std::size_t cell = block.cells[index][lane];
      const double share = 1 / volume[lane];
      for (int k = 0; k < 6; ++k) {
        means.stress[6 * cell + k] = static_cast<float>(share * stress[k][lane]);
      }
      means.history[cell] = share * history[lane];
      if (!means.energy.empty()) {
        means.energy[cell] = share * energy[lane];
      }
      owned_energy += mesh.cells[cell].owned ? energy[lane] : 0;
    }
  }
  return owned_energy;
}

// Calls `use(cell, volume, fluid)` with each cell's own volume and that of the fluid in it, and adds the
// derivative of the latter to `gradient`.
template <class Element, class Laws, class Use>
CLEAVE_KERNEL void measure_fluid(const Block<Element>& block, ElasticFields<Laws> fields, double* gradient,
                                 const Use& use) {
  constexpr int dim = strain_dimension<Element, Laws>;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto u = batch.template gather<Element::dim>(fields.displacement);
    const auto phi = batch.template gather<1>(fields.phase_field);
    typename Batch<Element>::template Nodal<Element::dim> nodal{};
    Lanes volume = 0;
    Lanes fluid = 0;
    for (int point = 0; point < Element::strain_points; ++point) {
      const Lanes g = degradation_at<Element>(fields.laws[batch.law], phi, point);
      const StrainOperator<Element, dim> strain_operator(block, index, point);
      volume += batch.weights[point];
      fluid += batch.weights[point] *
               fluid_volume<dim>(g, elastic_part<dim>(strain_operator.strain(u), block, index));
      Voigt<Lanes, dim> unit{};
      std::fill_n(unit.begin(), dim, 1.0 - g);
      strain_operator.add_forces(batch.weights[point], unit, nodal);
    }
    batch.template scatter<Element::dim>(nodal, gradient);
    for (int lane = 0; lane < batch.count; ++lane) {
      use(block.cells[index][lane], volume[lane], fluid[lane]);
    }
  }
}

}  // namespace

std::span<const double> Discretisation::internal_force() {
  static const Event event("ElasticForce");
  if (!force_is_current_) {
    const Timed timed(event);
    std::fill(internal_force_.begin(), internal_force_.end(), 0.0);
    for_each_block([&](auto& block) {
      with_best_laws(block, [&](auto laws) { add_forces(block, fields_with(laws), internal_force_.data()); });
    });
    force_is_current_ = driving_is_current_ = true;
  }
  return std::span(internal_force_).first(mesh_.dimension * mesh_.owned_nodes);
}

Discretisation::FluidVolume Discretisation::crack_volume(std::span<double> densities) const {
  FluidVolume found{0, std::vector<double>(displacement_.size())};
  const auto use = [&](int cell, double volume, double fluid) {
    found.value += mesh_.cells[cell].owned ? fluid : 0;
    if (!densities.empty()) {
      densities[cell] = fluid / volume;
    }
  };
  for_each_block([&](const auto& block) {
    with_any_laws(block,
                  [&](auto laws) { measure_fluid(block, fields_with(laws), found.gradient.data(), use); });
  });
  found.value = global_sum(mesh_.comm, found.value);
  found.gradient.resize(static_cast<std::size_t>(mesh_.dimension) * mesh_.owned_nodes);
  return found;
}

double Discretisation::integrate_cells(CellFields& means) const {
  means.stress.resize(6 * mesh_.cells.size());
  means.history.resize(mesh_.cells.size());
  double energy = 0;
  for_each_block([&](const auto& block) {
    with_any_laws(block,
                  [&](auto laws) { energy += fill_cell_fields(block, fields_with(laws), mesh_, means); });
  });
  return energy;
}

// Every split's energy is homogeneous of degree two in the strain, so it is half the forces' work unless the
// body strains itself.
double Discretisation::elastic_energy() {
  if (is_self_stressed()) {
    CellFields means;
    return global_sum(mesh_.comm, integrate_cells(means));
  }
  return global_dot(mesh_.comm, internal_force(), displacement_) / 2;
}

CellFields Discretisation::cell_fields() const {
  CellFields means;
  means.energy.resize(is_self_stressed() ? mesh_.cells.size() : 0);
  integrate_cells(means);
  if (has_fluid_) {
    std::vector<double> densities(mesh_.cells.size());
    static_cast<void>(crack_volume(densities));
    std::ranges::transform(means.energy, densities, means.energy.begin(),
                           [&](double energy, double fluid) { return energy - crack_pressure_ * fluid; });
  }
  return means;
}

}  // namespace cleave
