#include "cleave/fem/discretisation.hpp"

#include <algorithm>
#include <cstring>

#include "cleave/model/stiffness.hpp"

namespace cleave {

Discretisation::Discretisation(const Problem& problem, const Mesh& mesh, const Assignment& assignment)
    : mesh_(mesh),
      assignment_(assignment),
      graph_(mesh),
      halo_(mesh.halo()),
      blocks_(problem, graph_, laws()),
      point_state_(mesh, blocks_, laws().declaration().state),
      terms_(laws().declaration().terms),
      has_couplings_(!problem.couplings.empty()),
      uses_history_(problem.model.irreversibility == Irreversibility::history),
      thickness_(problem.thickness),
      depth_(typical_depth(problem, mesh)),
      volumes_(mesh.local_nodes()),
      displacement_(mesh.dimension * mesh.coordinates.size()),
      phase_field_(mesh.local_nodes()),
      internal_force_(displacement_.size()),
      phase_residual_(phase_field_.size()) {
  blocks_.for_each([&](const auto& block) {
    for (const auto& batch : block.batches) {
      batch.template scatter<1>(batch.nodal_shares(1), volumes_.data());
    }
  });
  volumes_.resize(mesh.owned_nodes);
}

Equation Discretisation::displacement_equation() const {
  return {true, assignment_.fixed_displacement, shear_modulus<Lanes>};
}

Equation Discretisation::phase_equation() const {
  return {false, assignment_.fixed_phase_field,
          [](const MaterialOf<Lanes>& material) { return material.gc * material.ell; }};
}

void Discretisation::set_eigenstrain(const Eigenstrain& eigenstrain) {
  eigenstrain_.add(eigenstrain);
  blocks_.for_each([&](auto& block) {
    block.eigenstrains.resize(block.batches.size());
    for (std::size_t index = 0; index < block.batches.size(); ++index) {
      for (int lane = 0; lane < lane_count; ++lane) {
        const int cell = block.cells[index][lane < block.batches[index].count ? lane : 0];
        const Eigenstrain::Value strain = eigenstrain_.in_cell(cell);
        for (std::size_t k = 0; k < strain.size(); ++k) {
          block.eigenstrains[index][k].v[lane] = strain[k];
        }
      }
    }
  });
  forget_response();
}

// Returns whether the field has changed on this rank.
bool Discretisation::assign(std::span<const double> values, int per_node, std::vector<double>& field) {
  const bool changed = !values.empty() && std::memcmp(values.data(), field.data(), values.size_bytes()) != 0;
  if (changed) {
    std::copy(values.begin(), values.end(), field.begin());
  }
  const std::span<const double> ghosts = std::span(field).subspan(values.size());
  old_ghosts_.assign(ghosts.begin(), ghosts.end());
  halo_.spread(field, per_node);
  return changed || !std::equal(ghosts.begin(), ghosts.end(), old_ghosts_.begin());
}

void Discretisation::set_displacement(std::span<const double> values) {
  if (assign(values, mesh_.dimension, displacement_)) {
    forget_response();
  }
}

void Discretisation::set_phase_field(std::span<const double> values) {
  // In plane stress Ψ⁺ depends on φ too. It stays frozen while φ is solved for, on every rank alike.
  if (assign(values, 1, phase_field_)) {
    forget_forces();
  }
}

void Discretisation::refresh_driving_energy() {
  if (!driving_is_current_) {
    internal_force();
  }
}

void Discretisation::forget_matrices() {
  blocks_.for_each([](auto& block) {
    block.held_tangents = {};
    block.held_reactions.clear();
  });
}

void Discretisation::commit_state() {
  internal_force();
  point_state_.commit();
  if (!laws().declaration().terms.empty()) {  // they may depend on the state
    forget_response();
  }
}

void Discretisation::load_state(const FieldSet& fields) {
  point_state_.load(fields);
  forget_response();
}

}  // namespace cleave
