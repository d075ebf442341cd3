// The tangent stiffness.
#include <algorithm>

#include "cleave/fem/discretisation.hpp"
#include "cleave/fem/point_response.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

template <class Element, class Laws>
CLEAVE_KERNEL void add_stiffness_times(const Block<Element>& block, ElasticFields<Laws> fields,
                                       const double* field, double* forces) {
  constexpr int dim = strain_dimension<Element, Laws>;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto values = batch.template gather<Element::dim>(field);
    typename Batch<Element>::template Nodal<Element::dim> nodal{};
    for_each_response<Derivative::yes>(
        block, index, fields,
        [&](int point, const auto& strain_operator, const Lanes& /*g*/, const auto& response) {
          const Voigt<Lanes, dim> strain = strain_operator.strain(values);
          Voigt<Lanes, dim> stress{};
          for (int i = 0; i < voigt_size<dim>; ++i) {
            for (int j = 0; j < voigt_size<dim>; ++j) {
              stress[i] += response.tangent(i, j) * strain[j];
            }
          }
          strain_operator.add_forces(batch.weights[point], stress, nodal);
        });
    batch.template scatter<Element::dim>(nodal, forces);
  }
}

// The result is positive where some strain's energy under `now` and under `held` may differ by more than the
// tolerance: the Frobenius norm of L⁻¹ (held - now) L⁻ᵀ, for now = L Lᵀ, bounds that share.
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

template <int Dim, class Element>
CLEAVE_KERNEL void add_stiffness(const Block<Element>& block, std::size_t index,
                                 const typename Block<Element>::template Tangents<Dim>& tangents,
                                 const Lanes& stale, std::span<const std::uint8_t> fixed,
                                 NodalMatrix& matrix) {
  constexpr int dim = Element::dim;
  const Batch<Element>& batch = block.batches[index];
  // Corner pairs with b <= a; the rest follow by symmetry.
  std::array<std::array<std::array<Lanes, dim>, dim>, Element::nodes*(Element::nodes + 1) / 2> pairs{};
  for (int point = 0; point < Element::strain_points; ++point) {
    const StrainOperator<Element, Dim> strain_operator(block, index, point);
    for (int b = 0; b < Element::nodes; ++b) {
      std::array<Voigt<Lanes, Dim>, dim> stresses;
      for (int j = 0; j < dim; ++j) {
        stresses[j] = strain_operator.stress_from(b, j, batch.weights[point], tangents[point]);
      }
      for (int a = b; a < Element::nodes; ++a) {
        for (int i = 0; i < dim; ++i) {
          for (int j = 0; j < dim; ++j) {
            strain_operator.add_force(a, i, stresses[j], pairs[a * (a + 1) / 2 + b][i][j]);
          }
        }
      }
    }
  }
  block.template add_to<dim>(matrix, index, stale, fixed, [&](int a, int b, int i, int j) -> const Lanes& {
    return b <= a ? pairs[a * (a + 1) / 2 + b][i][j] : pairs[b * (b + 1) / 2 + a][j][i];
  });
}

// The result is positive in the cells whose tangent may differ from the intact one by more than the
// tolerance.
template <class Element, class Laws>
Lanes damage_beyond(double tolerance, const Batch<Element>& batch, const ElasticFields<Laws>& fields) {
  const auto phi = batch.template gather<1>(fields.phase_field);
  const auto& law = fields.laws[batch.law];
  const auto reach = sensitivity_to_damage(law);
  Lanes excess = -1;
  for (int point = 0; point < Element::strain_points; ++point) {
    const Lanes g = degradation_at<Element>(law, phi, point);
    excess = max(excess, reach * magnitude(1.0 - g) - tolerance * g);
  }
  return excess;
}

template <class Element, class Laws>
CLEAVE_KERNEL void assemble_block(const Block<Element>& block, ElasticFields<Laws> fields,
                                  std::span<const std::uint8_t> fixed, NodalMatrix& matrix) {
  constexpr int dim = strain_dimension<Element, Laws>;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    typename Block<Element>::template Tangents<dim> tangents;
    for_each_response<Derivative::yes>(block, index, fields,
                                       [&](int point, const auto& /*strain_operator*/, const Lanes& /*g*/,
                                           const auto& response) { tangents[point] = response.tangent; });
    add_stiffness<dim>(block, index, tangents, 1, fixed, matrix);
  }
}

template <class Element, class Laws>
CLEAVE_KERNEL void update_block(Block<Element>& block, ElasticFields<Laws> fields, bool is_linear_when_intact,
                                std::span<const std::uint8_t> fixed, double tolerance, bool from_nothing,
                                NodalMatrix& matrix) {
  constexpr int dim = strain_dimension<Element, Laws>;
  using Tangents = typename Block<Element>::template Tangents<dim>;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const auto& law = fields.laws[block.batches[index].law];
    std::unique_ptr<Tangents>& held = std::get<dim - 2>(block.held_tangents)[index];
    const Lanes damaged =
        is_linear_when_intact ? damage_beyond(tolerance, block.batches[index], fields) : Lanes(1);
    if (!held && !from_nothing && !any_positive(damaged)) {
      continue;
    }
    const auto intact = intact_tangent<dim>(law);
    Tangents tangents;
    if (!held) {
      std::ranges::copy(intact.entries, tangents[0].entries.begin());
      tangents.fill(tangents[0]);
      if (!any_positive(damaged)) {
        add_stiffness<dim>(block, index, tangents, 1, fixed, matrix);
        continue;
      }
      held = std::make_unique<Tangents>(from_nothing ? Tangents{} : tangents);
    }

    const auto softest = least_modulus(law.material);
    Lanes stale = from_nothing ? 1 : -1;
    for_each_response<Derivative::yes>(
        block, index, fields,
        [&](int point, const auto& /*strain_operator*/, const Lanes& g, const auto& response) {
          for (std::size_t k = 0; k < intact.entries.size(); ++k) {
            tangents[point].entries[k] =
                select(damaged <= 0, Lanes(intact.entries[k]), response.tangent.entries[k]);
          }
          stale = max(stale, excess(tangents[point], (*held)[point], g * softest, tolerance));
        });
    if (!any_positive(stale)) {
      continue;
    }
    for (int point = 0; point < Element::strain_points; ++point) {
      for (std::size_t k = 0; k < intact.entries.size(); ++k) {
        tangents[point].entries[k] = renew((*held)[point].entries[k], tangents[point].entries[k], stale);
      }
    }
    add_stiffness<dim>(block, index, tangents, stale, fixed, matrix);
  }
}

template <class Element, class Laws>
CLEAVE_KERNEL void mark_hydrostatic(const Block<Element>& block, Laws laws,
                                    std::vector<std::uint8_t>& is_marked) {
  constexpr double least_contrast = 100;  // of the bulk modulus over the shear modulus
  constexpr int dim = strain_dimension<Element, Laws>;
  const auto& held = std::get<dim - 2>(block.held_tangents);
  for (std::size_t index = 0; index < held.size(); ++index) {
    if (!held[index] || !turns_hydrostatic(laws[block.batches[index].law])) {
      continue;
    }
    const Batch<Element>& batch = block.batches[index];
    Lanes excess = -1;
    for (const auto& tangent : *held[index]) {
      excess = max(excess, tangent(1, 0) - least_contrast * tangent(dim, dim));
    }
    for (int lane = 0; lane < batch.count; ++lane) {
      for (int a = 0; a < Element::nodes && excess[lane] > 0; ++a) {
        is_marked[batch.nodes[a][lane]] = 1;
      }
    }
  }
}

}  // namespace

void Discretisation::update_stiffness(NodalMatrix& matrix, double tolerance) {
  static const Event event("ElasticMatrix");
  const Timed timed(event);
  const std::span<const std::uint8_t> fixed = assignment_.fixed_displacement;
  const bool is_linear_when_intact = laws().declaration().traits.is_linear_when_intact;
  const auto update = [&](auto& block, bool from_nothing) {
    if (tolerance > 0) {
      blocks_.with_stress_laws(block, [&](auto laws) {
        update_block(block, fields_with(laws), is_linear_when_intact, fixed, tolerance, from_nothing, matrix);
      });
    } else {
      blocks_.with_any_laws(block,
                            [&](auto laws) { assemble_block(block, fields_with(laws), fixed, matrix); });
    }
  };
  if (!blocks_.has_solid_strain()) {
    update_matrix(
        matrix, tolerance, [](auto& block) -> auto& { return std::get<0>(block.held_tangents); }, update);
  } else {
    update_matrix(
        matrix, tolerance, [](auto& block) -> auto& { return std::get<1>(block.held_tangents); }, update);
  }
}

std::vector<double> Discretisation::stiffness_times(std::span<const double> field) const {
  std::vector<double> local(displacement_.size());
  std::ranges::copy(field, local.begin());
  halo_.spread(local, mesh_.dimension);
  std::vector<double> forces(local.size());
  run_kernel([&](const auto& block, auto fields) {
    add_stiffness_times(block, fields, local.data(), forces.data());
  });
  forces.resize(field.size());
  return forces;
}

std::vector<int> Discretisation::hydrostatic_nodes() const {
  std::vector<std::uint8_t> is_marked(mesh_.coordinates.size());
  run_kernel([&](const auto& block, auto fields) { mark_hydrostatic(block, fields.laws, is_marked); });
  std::vector<int> nodes;
  for (int node = 0; node < mesh_.owned_nodes; ++node) {
    if (is_marked[node] != 0) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

}  // namespace cleave
