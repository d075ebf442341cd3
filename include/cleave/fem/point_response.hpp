// Computes the stress at a batch's strain points from the nodal values, and the nodal forces from that
// stress.
#pragma once

#include <algorithm>

#include "cleave/fem/batch.hpp"
#include "cleave/fem/kernel_laws.hpp"
#include "cleave/model/elasticity.hpp"
#include "cleave/model/hydrostatic.hpp"

namespace cleave {

template <class Element, class Laws>
inline constexpr int strain_dimension = std::max(Element::dim, Laws::least_dimension);

// The linear map from a cell's displacements to the strain at one point. If that has more dimensions than the
// cell, ε_zz is the hoop strain u_x / x, or 0 in plane strain.
template <class Element, int Dim>
class StrainOperator {
 public:
  static constexpr int dim = Element::dim;
  using Nodal = typename Batch<Element>::template Nodal<dim>;

  StrainOperator(const Block<Element>& block, std::size_t index, int point)
      : gradients_(block.batches[index].gradients(point)) {
    if constexpr (has_hoop) {
      const Lanes inverse_radius = block.inverse_radii.empty() ? 0 : block.inverse_radii[index][point];
      for (int a = 0; a < Element::nodes; ++a) {
        hoop_[a] = shape_at_strain_point<Element>(point, a) * inverse_radius;
      }
    }
  }

  [[nodiscard]] Voigt<Lanes, Dim> strain(const Nodal& u) const {
    Voigt<Lanes, Dim> sum{};
    // Relative to one corner, so that a rigid shift gives no strain at all.
    for (int a = 1; a < Element::nodes; ++a) {
      for (int i = 0; i < dim; ++i) {
        for (int j = 0; j < dim; ++j) {
          sum[voigt_index<Dim>(i, j)] += (u[a][i] - u[0][i]) * gradients_[a][j];
        }
      }
    }
    for (std::size_t a = 0; a < hoop_.size(); ++a) {
      sum[2] += u[a][0] * hoop_[a];
    }
    return sum;
  }

  // Returns the stress from moving corner b along axis j, times the weight.
  [[nodiscard]] Voigt<Lanes, Dim> stress_from(int b, int j, const Lanes& weight,
                                              const Tangent<Lanes, Dim>& tangent) const {
    Voigt<Lanes, Dim> stress{};
    const auto add = [&](int component, const Lanes& strain) {
      for (int v = 0; v < voigt_size<Dim>; ++v) {
        stress[v] += tangent(v, component) * strain;
      }
    };
    for (int l = 0; l < dim; ++l) {
      add(voigt_index<Dim>(j, l), weight * gradients_[b][l]);
    }
    if constexpr (has_hoop) {
      add(2, j == 0 ? weight * hoop_[b] : 0);
    }
    return stress;
  }

  // Applies the transpose: it adds the force of that stress on corner a along axis i.
  void add_force(int a, int i, const Voigt<Lanes, Dim>& stress, Lanes& force) const {
    for (int k = 0; k < dim; ++k) {
      force += gradients_[a][k] * stress[voigt_index<Dim>(i, k)];
    }
    if constexpr (has_hoop) {
      force += i == 0 ? hoop_[a] * stress[2] : 0;
    }
  }

  void add_forces(const Lanes& weight, Voigt<Lanes, Dim> stress, Nodal& forces) const {
    for (Lanes& component : stress) {
      component *= weight;
    }
    for (int i = 0; i < dim; ++i) {
      for (int a = 0; a < Element::nodes; ++a) {
        add_force(a, i, stress, forces[a][i]);
      }
    }
  }

 private:
  static constexpr bool has_hoop = Dim > dim;

  Nodal gradients_;
  std::array<Lanes, has_hoop ? Element::nodes : 0> hoop_;
};

// Returns the mean degradation around a strain point.
template <class Element, class Number, class Nodal>
Lanes degradation_at(const LawOf<Number>& law, const Nodal& phi, int point) {
  constexpr int group = Batch<Element>::points_per_strain;
  Lanes g = 0;
  for (int k = 0; k < group; ++k) {
    g += degradation(law, Batch<Element>::interpolate(phi, group * point + k)).value * (1.0 / group);
  }
  return g;
}

// Calls `use(term, input)` for each term at one point.
template <int Dim, class Element, class Laws, class Use>
void for_each_term(const Block<Element>& block, std::size_t index, int point,
                   const ElasticFields<Laws>& fields, const PointInput<Dim>& common, const Use& use) {
  PointInput<Dim> input = common;
  for (const PlacedTerm& placed : fields.terms) {
    input.state = block.state.data() + block.state_start(index, point) + placed.first_variable;
    use(*placed.term, input);
  }
}

// Returns the strain to which the law responds: the whole strain minus the eigenstrain, with the shifts of
// the terms.
template <int Dim, class Element, class Laws>
Voigt<Lanes, Dim> elastic_part(Voigt<Lanes, Dim> strain, const Lanes& g, const Block<Element>& block,
                               std::size_t index, int point, const ElasticFields<Laws>& fields) {
  if constexpr (!Laws::is_basic) {
    for (int i = 0; i < voigt_size<Dim> && !block.eigenstrains.empty(); ++i) {
      strain[i] -= block.eigenstrains[index][Dim == 2 && i == 2 ? voigt_index<3>(0, 1) : i];
    }
    for_each_term<Dim>(
        block, index, point, fields,
        {fields.laws[block.batches[index].law], g, strain, nullptr, Derivative::no},
        [&](const ResponseTerm& term, const PointInput<Dim>& input) { term.shift(input, strain); });
  }
  return strain;
}

// Returns the degradation that acts on the stress. It is 1 where the hybrid split has closed a crack.
template <class Element, class Number>
Lanes acting_degradation(const LawOf<Number>& law, const Lanes& g, const Block<Element>& block,
                         std::size_t index, int point) {
  return law.form == SplitForm::hybrid ? select(block.closure[index][point] <= 0, g, 1) : g;
}

template <int Dim, Derivative WithTangent>
void respond_in_lanes(const LaneLaw& law, const Lanes& g, const Voigt<Lanes, Dim>& strain,
                      Response<Lanes, Dim>& response);

template <int Dim, Derivative WithTangent, class Number>
Response<Lanes, Dim> response_of(const LawOf<Number>& law, const Lanes& g, const Voigt<Lanes, Dim>& strain) {
  if constexpr (std::is_same_v<Number, double>) {
    return respond<Dim, WithTangent>(law, g, strain);
  } else {
    Response<Lanes, Dim> response;
    respond_in_lanes<Dim, WithTangent>(law, g, strain, response);
    return response;
  }
}

// Calls `use(point, strain_operator, g, response)` at each strain point.
template <Derivative WithTangent, class Element, class Laws, class Use>
void for_each_response(const Block<Element>& block, std::size_t index, const ElasticFields<Laws>& fields,
                       const Use& use) {
  constexpr int dim = strain_dimension<Element, Laws>;
  const Batch<Element>& batch = block.batches[index];
  const auto& law = fields.laws[batch.law];
  const auto u = batch.template gather<Element::dim>(fields.displacement);
  const auto phi = batch.template gather<1>(fields.phase_field);
  for (int point = 0; point < Element::strain_points; ++point) {
    const Lanes open = degradation_at<Element>(law, phi, point);
    const Lanes g = acting_degradation(law, open, block, index, point);
    const StrainOperator<Element, dim> strain_operator(block, index, point);
    const auto strain = elastic_part<dim>(strain_operator.strain(u), open, block, index, point, fields);
    auto response = response_of<dim, WithTangent>(law, g, strain);
    if (WithTangent == Derivative::yes && turns_hydrostatic(law)) {
      add_closing_barrier<dim>(law, g, strain, response.tangent);
    }
    response.load_potential = 0;
    if constexpr (!Laws::is_basic) {
      for_each_term<dim>(
          block, index, point, fields, {law, open, strain, nullptr, WithTangent},
          [&](const ResponseTerm& term, const PointInput<dim>& input) { term.add_to(input, response); });
    }
    use(point, strain_operator, g, response);
  }
}

}  // namespace cleave
