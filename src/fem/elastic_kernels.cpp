// The integrals of the displacement's equation.
#include <algorithm>
#include <numeric>

#include "cleave/fem/discretisation.hpp"
#include "cleave/fem/kernel_laws.hpp"
#include "cleave/model/elasticity.hpp"
#include "cleave/model/fluid.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

template <class Laws>
struct Fields {
  Laws laws;
  const double* displacement;
  const double* phase_field;
};

// The mean degradation around a strain point.
template <class Element, class Nodal>
Lanes degradation_at(const Law& law, const Nodal& phi, int point) {
  constexpr int group = Batch<Element>::points_per_strain;
  Lanes g = 0;
  for (int k = 0; k < group; ++k) {
    g += degradation(law, Batch<Element>::interpolate(phi, group * point + k)).value * (1.0 / group);
  }
  return g;
}

template <int Dim, class Nodal>
void add_divergence(const Lanes& weight, const Voigt<Lanes, Dim>& stress, const Nodal& gradients,
                    Nodal& forces) {
  for (int i = 0; i < Dim; ++i) {
    for (int j = 0; j < Dim; ++j) {
      const Lanes weighted = weight * stress[voigt_index<Dim>(i, j)];
      for (std::size_t a = 0; a < forces.size(); ++a) {
        forces[a][i] += weighted * gradients[a][j];
      }
    }
  }
}

// Calls `use(point, gradients, g, response)` at each strain point.
template <Derivative WithTangent, class Element, class Laws, class Use>
void for_each_response(const Block<Element>& block, std::size_t index, const Fields<Laws>& fields,
                       const Use& use) {
  constexpr int dim = Element::dim;
  const Batch<Element>& batch = block.batches[index];
  const Law law = fields.laws[batch.law];
  const auto u = batch.template gather<dim>(fields.displacement);
  const auto phi = batch.template gather<1>(fields.phase_field);
  for (int point = 0; point < Element::strain_points; ++point) {
    Lanes g = degradation_at<Element>(law, phi, point);
    if (law.form == SplitForm::hybrid) {
      g = by_sign(-block.closure[index][point], g, 1);
    }
    const auto gradients = batch.gradients(point);
    const auto strain = batch.strain(u, gradients);
    auto response = respond<dim, WithTangent>(law, g, strain);
    if (WithTangent == Derivative::yes && breaks_into_fluid(law)) {
      add_closing_barrier<dim>(law, g, strain, response.tangent);
    }
    use(point, gradients, g, response);
  }
}

template <class Element, class Laws>
CLEAVE_KERNEL void add_forces(Block<Element>& block, Fields<Laws> fields, double* forces) {
  constexpr int dim = Element::dim;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    typename Batch<Element>::template Nodal<dim> nodal{};
    for_each_response<Derivative::no>(
        block, index, fields,
        [&](int point, const auto& gradients, const Lanes& /*g*/, const auto& response) {
          block.driving[index][point] = response.driving_energy;
          add_divergence<dim>(batch.weights[point], response.stress, gradients, nodal);
        });
    batch.template scatter<dim>(nodal, forces);
  }
}

template <class Element>
CLEAVE_KERNEL void add_stiffness_times(const Block<Element>& block, Fields<AnyLaws> fields,
                                       const double* field, double* forces) {
  constexpr int dim = Element::dim;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto values = batch.template gather<dim>(field);
    typename Batch<Element>::template Nodal<dim> nodal{};
    for_each_response<Derivative::yes>(
        block, index, fields,
        [&](int point, const auto& gradients, const Lanes& /*g*/, const auto& response) {
          const Voigt<Lanes, dim> strain = batch.strain(values, gradients);
          Voigt<Lanes, dim> stress{};
          for (int i = 0; i < voigt_size<dim>; ++i) {
            for (int j = 0; j < voigt_size<dim>; ++j) {
              stress[i] += response.tangent(i, j) * strain[j];
            }
          }
          add_divergence<dim>(batch.weights[point], stress, gradients, nodal);
        });
    batch.template scatter<dim>(nodal, forces);
  }
}

// Positive where some strain's energy under `now` and under `held` may differ by more than the tolerance: the
// Frobenius norm of L⁻¹ (held - now) L⁻ᵀ, for now = L Lᵀ, bounds that share.
template <int Dim>
Lanes excess(Tangent<Lanes, Dim> now, const Tangent<Lanes, Dim>& held, const Lanes& softest,
             double tolerance) {
  constexpr int size = voigt_size<Dim>;
  Tangent<Lanes, Dim> gap;
  Lanes total = 0;
  for (std::size_t k = 0; k < gap.entries.size(); ++k) {
    gap.entries[k] = held.entries[k] - now.entries[k];
    total += gap.entries[k] * gap.entries[k];
  }
  if (!any_positive(2.0 * total - tolerance * tolerance * softest * softest)) {
    return -1;
  }
  // The row and column operations that make `now` diagonal are done to the gap as well.
  std::array<Lanes, size> inverse;
  for (int k = 0; k < size; ++k) {
    inverse[k] = 1.0 / now(k, k);
    for (int i = k + 1; i < size; ++i) {
      const Lanes factor = now(i, k) * inverse[k];
      for (int j = i; j < size; ++j) {
        now(j, i) -= factor * now(j, k);
      }
      gap(i, i) += factor * (factor * gap(k, k) - 2.0 * gap(i, k));
      for (int j = 0; j < size; ++j) {
        if (j != i) {
          gap(i, j) -= factor * gap(k, j);
        }
      }
    }
  }
  total = 0;
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= i; ++j) {
      total += (i == j ? 1.0 : 2.0) * gap(i, j) * gap(i, j) * inverse[i] * inverse[j];
    }
  }
  return total - tolerance * tolerance;
}

template <class Element>
CLEAVE_KERNEL void add_stiffness(const Block<Element>& block, std::size_t index,
                                 const typename Block<Element>::Tangents& tangents, const Lanes& stale,
                                 std::span<const std::uint8_t> fixed, NodalMatrix& matrix) {
  constexpr int dim = Element::dim;
  const Batch<Element>& batch = block.batches[index];
  // Corner pairs with b <= a; the rest follow by symmetry.
  std::array<std::array<std::array<Lanes, dim>, dim>, Element::nodes*(Element::nodes + 1) / 2> pairs{};
  for (int point = 0; point < Element::strain_points; ++point) {
    const auto gradients = batch.gradients(point);
    for (int b = 0; b < Element::nodes; ++b) {
      std::array<Voigt<Lanes, dim>, dim> stresses{};  // from moving corner b along each axis
      for (int j = 0; j < dim; ++j) {
        for (int l = 0; l < dim; ++l) {
          const Lanes strain = batch.weights[point] * gradients[b][l];
          for (int v = 0; v < voigt_size<dim>; ++v) {
            stresses[j][v] += tangents[point](v, voigt_index<dim>(j, l)) * strain;
          }
        }
      }
      for (int a = b; a < Element::nodes; ++a) {
        for (int i = 0; i < dim; ++i) {
          for (int j = 0; j < dim; ++j) {
            for (int k = 0; k < dim; ++k) {
              pairs[a * (a + 1) / 2 + b][i][j] += gradients[a][k] * stresses[j][voigt_index<dim>(i, k)];
            }
          }
        }
      }
    }
  }
  block.template add_to<dim>(matrix, index, stale, fixed, [&](int a, int b, int i, int j) -> const Lanes& {
    return b <= a ? pairs[a * (a + 1) / 2 + b][i][j] : pairs[b * (b + 1) / 2 + a][j][i];
  });
}

// Positive in the cells whose tangent may be off from the intact material's by more than the tolerance.
// Whatever the strain, each modulus has moved by 1 - g times its degraded part. That is at most the whole,
// but for the bulk modulus in compression, which a split may drive up.
template <class Element, class Laws>
Lanes damage_beyond(double tolerance, const Batch<Element>& batch, const Fields<Laws>& fields) {
  const auto phi = batch.template gather<1>(fields.phase_field);
  const Law& law = fields.laws[batch.law];
  const double reach =
      std::max(1.0, std::abs(3 * law.degraded.lambda_compression + 2 * law.degraded.mu_compression) /
                        (3 * law.material.lambda + 2 * law.material.mu));
  Lanes excess = -1;
  for (int point = 0; point < Element::strain_points; ++point) {
    const Lanes g = degradation_at<Element>(law, phi, point);
    excess = larger(excess, reach * magnitude(1.0 - g) - tolerance * g);
  }
  return excess;
}

template <class Element>
CLEAVE_KERNEL void assemble_block(const Block<Element>& block, Fields<AnyLaws> fields,
                                  std::span<const std::uint8_t> fixed, NodalMatrix& matrix) {
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    typename Block<Element>::Tangents tangents;
    for_each_response<Derivative::yes>(block, index, fields,
                                       [&](int point, const auto& /*gradients*/, const Lanes& /*g*/,
                                           const auto& response) { tangents[point] = response.tangent; });
    add_stiffness(block, index, tangents, 1, fixed, matrix);
  }
}

template <class Element, class Laws>
CLEAVE_KERNEL void update_block(Block<Element>& block, Fields<Laws> fields,
                                std::span<const std::uint8_t> fixed, double tolerance, bool from_nothing,
                                NodalMatrix& matrix) {
  using Tangents = typename Block<Element>::Tangents;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Law& law = fields.laws[block.batches[index].law];
    std::unique_ptr<Tangents>& held = block.held_tangents[index];
    const Lanes damaged = damage_beyond(tolerance, block.batches[index], fields);
    if (!held && !from_nothing && !any_positive(damaged)) {
      continue;
    }
    const auto intact = respond_by_moduli<Element::dim, Derivative::yes>(law, 1.0, {}).tangent;
    Tangents tangents;
    if (!held) {
      std::ranges::copy(intact.entries, tangents[0].entries.begin());
      tangents.fill(tangents[0]);
      if (!any_positive(damaged)) {
        add_stiffness(block, index, tangents, 1, fixed, matrix);
        continue;
      }
      held = std::make_unique<Tangents>(from_nothing ? Tangents{} : tangents);
    }

    const double softest = law.material.mu + std::min(law.material.lambda, 0.0) * 1.5;
    Lanes stale = from_nothing ? 1 : -1;
    for_each_response<Derivative::yes>(
        block, index, fields,
        [&](int point, const auto& /*gradients*/, const Lanes& g, const auto& response) {
          for (std::size_t k = 0; k < intact.entries.size(); ++k) {
            tangents[point].entries[k] =
                by_sign(-damaged, Lanes(intact.entries[k]), response.tangent.entries[k]);
          }
          stale = larger(stale, excess(tangents[point], (*held)[point], g * softest, tolerance));
        });
    if (!any_positive(stale)) {
      continue;
    }
    for (int point = 0; point < Element::strain_points; ++point) {
      for (std::size_t k = 0; k < intact.entries.size(); ++k) {
        tangents[point].entries[k] = renew((*held)[point].entries[k], tangents[point].entries[k], stale);
      }
    }
    add_stiffness(block, index, tangents, stale, fixed, matrix);
  }
}

template <class Element>
CLEAVE_KERNEL void fill_cell_fields(const Block<Element>& block, Fields<AnyLaws> fields, CellFields& means) {
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    Voigt<Lanes, 3> stress{};
    Lanes history = 0;
    Lanes volume = 0;
    for_each_response<Derivative::no>(
        block, index, fields,
        [&](int point, const auto& /*gradients*/, const Lanes& /*g*/, const auto& response) {
          const Lanes weight = batch.weights[point];
          const Voigt<Lanes, 3> full = full_stress(response);
          for (int k = 0; k < 6; ++k) {
            stress[k] += weight * full[k];
          }
          history += weight * larger(block.history[index][point], response.driving_energy);
          volume += weight;
        });
    for (int lane = 0; lane < batch.count; ++lane) {
      const std::size_t cell = block.cells[index][lane];
      const double share = 1 / volume[lane];
      for (int k = 0; k < 6; ++k) {
        means.stress[6 * cell + k] = static_cast<float>(share * stress[k][lane]);
      }
      means.history[cell] = share * history[lane];
    }
  }
}

template <class Element>
CLEAVE_KERNEL void mark_fluid(const Block<Element>& block, const Law* laws,
                              std::vector<std::uint8_t>& is_fluid) {
  constexpr double least_contrast = 100;  // of the bulk modulus over the shear modulus
  for (std::size_t index = 0; index < block.held_tangents.size(); ++index) {
    if (!block.held_tangents[index] || !breaks_into_fluid(laws[block.batches[index].law])) {
      continue;
    }
    const Batch<Element>& batch = block.batches[index];
    Lanes excess = -1;
    for (const auto& tangent : *block.held_tangents[index]) {
      excess = larger(excess, tangent(1, 0) - least_contrast * tangent(Element::dim, Element::dim));
    }
    for (int lane = 0; lane < batch.count; ++lane) {
      for (int a = 0; a < Element::nodes && excess[lane] > 0; ++a) {
        is_fluid[batch.nodes[a][lane]] = 1;
      }
    }
  }
}

}  // namespace

std::span<const double> Discretisation::internal_force() {
  static const Event event("ElasticForce");
  if (!force_is_current_) {
    const Timed timed(event);
    std::fill(internal_force_.begin(), internal_force_.end(), 0.0);
    with_laws(laws_, [&]<class Laws>(Laws laws) {
      const Fields<Laws> fields{laws, displacement_.data(), phase_field_.data()};
      for_each_block([&](auto& block) { add_forces(block, fields, internal_force_.data()); });
    });
    force_is_current_ = driving_is_current_ = true;
  }
  return std::span(internal_force_).first(mesh_.dimension * mesh_.owned_nodes);
}

void Discretisation::update_stiffness(NodalMatrix& matrix, double tolerance) {
  static const Event event("ElasticMatrix");
  const Timed timed(event);
  const auto held = [](auto& block) -> auto& { return block.held_tangents; };
  update_matrix(matrix, tolerance, held, [&](auto& block, bool from_nothing) {
    if (tolerance > 0) {
      with_laws(laws_, [&]<class Laws>(Laws laws) {
        const Fields<Laws> fields{laws, displacement_.data(), phase_field_.data()};
        update_block(block, fields, assignment_.fixed_displacement, tolerance, from_nothing, matrix);
      });
    } else {
      const Fields<AnyLaws> fields{laws_.data(), displacement_.data(), phase_field_.data()};
      assemble_block(block, fields, assignment_.fixed_displacement, matrix);
    }
  });
}

std::vector<double> Discretisation::stiffness_times(std::span<const double> field) const {
  std::vector<double> local(displacement_.size());
  std::ranges::copy(field, local.begin());
  halo_.spread(local, mesh_.dimension);
  std::vector<double> forces(local.size());
  const Fields<AnyLaws> fields{laws_.data(), displacement_.data(), phase_field_.data()};
  for_each_block([&](const auto& block) { add_stiffness_times(block, fields, local.data(), forces.data()); });
  forces.resize(field.size());
  return forces;
}

std::vector<int> Discretisation::fluid_nodes() const {
  std::vector<std::uint8_t> is_fluid(mesh_.coordinates.size());
  for_each_block([&](const auto& block) { mark_fluid(block, laws_.data(), is_fluid); });
  std::vector<int> nodes;
  for (int node = 0; node < mesh_.owned_nodes; ++node) {
    if (is_fluid[node] != 0) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

// Every split's energy is homogeneous of degree two in the strain, so it is half the forces' work.
double Discretisation::elastic_energy() {
  const std::span<const double> force = internal_force();
  return global_sum(mesh_.comm, std::inner_product(force.begin(), force.end(), displacement_.begin(), 0.0)) /
         2;
}

CellFields Discretisation::cell_fields() {
  CellFields means{std::vector<float>(6 * mesh_.cells.size()), std::vector<double>(mesh_.cells.size())};
  const Fields<AnyLaws> fields{laws_.data(), displacement_.data(), phase_field_.data()};
  for_each_block([&](const auto& block) { fill_cell_fields(block, fields, means); });
  return means;
}

}  // namespace cleave
