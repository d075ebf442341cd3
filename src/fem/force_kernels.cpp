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
    Lanes load_potential = 0;
    Lanes volume = 0;
    for_each_response<Derivative::no>(
        block, index, fields,
        [&](int point, const auto& /*strain_operator*/, const Lanes& /*g*/, const auto& response) {
          const Lanes weight = batch.weights[point];
          const Voigt<Lanes, 3> full = full_stress(response);
          for (int k = 0; k < 6; ++k) {
            stress[k] += weight * full[k];
          }
          history += weight * max(block.history(index, point), response.driving_energy);
          energy += weight * response.energy;
          load_potential += weight * response.load_potential;
          volume += weight;
        });
    for (int lane = 0; lane < batch.count; ++lane) {
      const std::size_t cell = block.cells[index][lane];
      const double share = 1 / volume[lane];
      for (int k = 0; k < 6; ++k) {
        means.stress[6 * cell + k] = static_cast<float>(share * stress[k][lane]);
      }
      means.driving_energy[cell] = share * history[lane];
      if (!means.energy.empty()) {
        means.energy[cell] = share * (energy[lane] + load_potential[lane]);
      }
      owned_energy += mesh.cells[cell].owned ? energy[lane] : 0;
    }
  }
  return owned_energy;
}

}  // namespace

std::span<const double> Discretisation::internal_force() {
  static const Event event("ElasticForce");
  if (!force_is_current_) {
    const Timed timed(event);
    std::fill(internal_force_.begin(), internal_force_.end(), 0.0);
    blocks_.for_each([&](auto& block) {
      blocks_.with_stress_laws(
          block, [&](auto laws) { add_forces(block, fields_with(laws), internal_force_.data()); });
    });
    for (const SparseForces* forces : nodal_terms_) {
      for (const auto& [unknown, force] : forces->entries) {
        internal_force_[unknown] += forces->factor * force;
      }
    }
    force_is_current_ = driving_is_current_ = true;
  }
  return std::span(internal_force_).first(mesh_.dimension * mesh_.owned_nodes);
}

double Discretisation::integrate_cells(CellFields& means) const {
  means.stress.resize(6 * mesh_.cells.size());
  means.driving_energy.resize(mesh_.cells.size());
  double energy = 0;
  run_kernel(
      [&](const auto& block, auto fields) { energy += fill_cell_fields(block, fields, mesh_, means); });
  return energy;
}

// This is Clapeyron's theorem. It needs a stress that is homogeneous in the whole strain.
bool Discretisation::is_energy_half_the_work() const {
  return !has_couplings_ && laws().declaration().traits.is_homogeneous;
}

double Discretisation::elastic_energy() {
  if (is_energy_half_the_work()) {
    return global_dot(mesh_.comm, internal_force(), displacement_) / 2;
  }
  CellFields means;
  return global_sum(mesh_.comm, integrate_cells(means));
}

CellFields Discretisation::cell_fields() const {
  CellFields means;
  means.energy.resize(is_energy_half_the_work() ? 0 : mesh_.cells.size());
  integrate_cells(means);
  return means;
}

}  // namespace cleave
