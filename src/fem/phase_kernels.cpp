// The integrals of the phase field's equation.
#include <algorithm>

#include "cleave/fem/discretisation.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

template <class Laws>
struct Fields {
  Laws laws;
  const double* phase_field;
  bool uses_history;
  double drive_factor;
};

// These return the factors of w(φ) and of |∇φ|²/2 in the energy.
template <class Number>
Number resistance_of(const LawOf<Number>& law) {
  return law.material.gc / (law.shape.c_w * law.material.ell);
}
template <class Number>
Number diffusion_of(const LawOf<Number>& law) {
  return 2 * law.material.gc * law.material.ell / law.shape.c_w;
}

template <class Element, class Laws>
Lanes drive(const Block<Element>& block, const Fields<Laws>& fields, std::size_t index, int point) {
  const Lanes now = fields.drive_factor * block.driving[index][point];
  return fields.uses_history ? max(now, block.history(index, point)) : now;
}

template <class Gradients, class Nodal>
auto gradient_of(const Gradients& gradients, const Nodal& phi) {
  typename Gradients::value_type sum{};
  for (std::size_t a = 1; a < phi.size(); ++a) {
    for (std::size_t i = 0; i < sum.size(); ++i) {
      sum[i] += (phi[a][0] - phi[0][0]) * gradients[a][i];
    }
  }
  return sum;
}

template <class Vector>
Lanes dot(const Vector& a, const Vector& b) {
  Lanes sum = a[0] * b[0];
  for (std::size_t i = 1; i < a.size(); ++i) {
    sum += a[i] * b[i];
  }
  return sum;
}

template <class Element, class Laws>
CLEAVE_KERNEL void add_forces(const Block<Element>& block, Fields<Laws> fields, double* forces) {
  constexpr int group = Batch<Element>::points_per_strain;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto& law = fields.laws[batch.law];
    const auto phi = batch.template gather<1>(fields.phase_field);
    typename Batch<Element>::template Nodal<1> nodal{};
    for (int point = 0; point < Element::strain_points; ++point) {
      const auto gradients = batch.gradients(point);
      const auto gradient = gradient_of(gradients, phi);
      for (int a = 0; a < Element::nodes; ++a) {
        nodal[a][0] += diffusion_of(law) * batch.weights[point] * dot(gradient, gradients[a]);
      }
      for (int q = group * point; q < group * (point + 1); ++q) {
        const Lanes value = batch.interpolate(phi, q);
        const Lanes source = (degradation(law, value).first * drive(block, fields, index, point) +
                              resistance_of(law) * crack_function(law, value).first) *
                             (batch.weights[point] * (1.0 / group));
        for (int a = 0; a < Element::nodes; ++a) {
          nodal[a][0] += shapes<Element>.values[q][a] * source;
        }
      }
    }
    batch.template scatter<1>(nodal, forces);
  }
}

template <class Element>
CLEAVE_KERNEL void add_matrix(const Block<Element>& block, std::size_t index,
                              const typename Block<Element>::Reactions& reactions, const Lanes& diffusion,
                              const Lanes& stale, std::span<const std::uint8_t> fixed, NodalMatrix& matrix) {
  constexpr int group = Batch<Element>::points_per_strain;
  const Batch<Element>& batch = block.batches[index];
  std::array<std::array<Lanes, Element::nodes>, Element::nodes> pairs{};
  for (int point = 0; point < Element::strain_points; ++point) {
    const auto gradients = batch.gradients(point);
    for (int a = 0; a < Element::nodes; ++a) {
      for (int b = 0; b <= a; ++b) {
        Lanes sum = diffusion * dot(gradients[a], gradients[b]);
        for (int q = group * point; q < group * (point + 1); ++q) {
          sum += reactions[q] * (shapes<Element>.values[q][a] * shapes<Element>.values[q][b] / group);
        }
        pairs[a][b] += batch.weights[point] * sum;
      }
    }
  }
  block.template add_to<1>(matrix, index, stale, fixed,
                           [&](int a, int b, int /*i*/, int /*j*/) -> const Lanes& {
                             return pairs[std::max(a, b)][std::min(a, b)];
                           });
}

template <class Element, class Laws>
CLEAVE_KERNEL void update_block(Block<Element>& block, Fields<Laws> fields,
                                std::span<const std::uint8_t> fixed, double tolerance, bool from_nothing,
                                NodalMatrix& matrix) {
  constexpr int group = Batch<Element>::points_per_strain;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto& law = fields.laws[batch.law];
    const auto phi = batch.template gather<1>(fields.phase_field);
    typename Block<Element>::Reactions reactions;
    Lanes stale = from_nothing ? 1 : -1;
    for (int q = 0; q < Element::points; ++q) {
      const Lanes value = batch.interpolate(phi, q);
      // Where the energy is concave in φ the matrix leaves that out, and so stays positive definite.
      reactions[q] = max(degradation(law, value).second * drive(block, fields, index, q / group) +
                             resistance_of(law) * crack_function(law, value).second,
                         1e-6 * resistance_of(law));
      if (tolerance > 0) {
        stale = max(stale, magnitude(reactions[q] - block.held_reactions[index][q]) -
                               tolerance * max(reactions[q], resistance_of(law)));
      }
    }
    if (!any_positive(stale)) {
      continue;
    }
    for (int q = 0; q < Element::points && tolerance > 0; ++q) {
      reactions[q] = renew(block.held_reactions[index][q], reactions[q], stale);
    }
    add_matrix(block, index, reactions, from_nothing ? diffusion_of(law) : 0, stale, fixed, matrix);
  }
}

template <class Element>
CLEAVE_KERNEL void add_crack(const Block<Element>& block, Fields<AnyLaws> fields, const Mesh& mesh,
                             Discretisation::Crack& crack) {
  constexpr int group = Batch<Element>::points_per_strain;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto& law = fields.laws[batch.law];
    const auto phi = batch.template gather<1>(fields.phase_field);
    Lanes energy = 0;
    for (int point = 0; point < Element::strain_points; ++point) {
      const auto gradient = gradient_of(batch.gradients(point), phi);
      Lanes density = diffusion_of(law) / 2 * dot(gradient, gradient);
      for (int q = group * point; q < group * (point + 1); ++q) {
        density += resistance_of(law) / group * crack_function(law, batch.interpolate(phi, q)).value;
      }
      energy += batch.weights[point] * density;
    }
    for (int lane = 0; lane < batch.count; ++lane) {
      const double owned = mesh.cells[block.cells[index][lane]].owned ? energy[lane] : 0;
      crack.energy += owned;
      crack.size += owned / law.material.gc[lane];
    }
  }
}

}  // namespace

std::span<const double> Discretisation::phase_residual() {
  static const Event event("PhaseForce");
  refresh_driving_energy();
  const Timed timed(event);
  std::fill(phase_residual_.begin(), phase_residual_.end(), 0.0);
  blocks_.with_phase_laws([&]<class Laws>(Laws laws) {
    const Fields<Laws> fields{laws, phase_field_.data(), uses_history_, drive_factor_};
    blocks_.for_each([&](const auto& block) { add_forces(block, fields, phase_residual_.data()); });
  });
  return std::span(phase_residual_).first(mesh_.owned_nodes);
}

void Discretisation::update_phase_matrix(NodalMatrix& matrix, double tolerance) {
  static const Event event("PhaseMatrix");
  refresh_driving_energy();
  const Timed timed(event);
  const auto held = [](auto& block) -> auto& { return block.held_reactions; };
  update_matrix(matrix, tolerance, held, [&](auto& block, bool from_nothing) {
    blocks_.with_phase_laws([&]<class Laws>(Laws laws) {
      const Fields<Laws> fields{laws, phase_field_.data(), uses_history_, drive_factor_};
      update_block(block, fields, assignment_.fixed_phase_field, tolerance, from_nothing, matrix);
    });
  });
}

Discretisation::Crack Discretisation::crack() const {
  Crack local{0, 0};
  const Fields<AnyLaws> fields{
      {blocks_.lane_laws().data()}, phase_field_.data(), uses_history_, drive_factor_};
  blocks_.for_each([&](const auto& block) { add_crack(block, fields, mesh_, local); });
  return {global_sum(mesh_.comm, local.energy), global_sum(mesh_.comm, local.size) / thickness_};
}

}  // namespace cleave
