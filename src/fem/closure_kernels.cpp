// The kernels of Closure.
#include <algorithm>

#include "cleave/fem/closure.hpp"
#include "cleave/fem/point_response.hpp"
#include "cleave/model/closure.hpp"
#include "cleave/model/splits/hybrid.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr int components = voigt_size<3>;

// Returns the stress of the intact material at each strain point.
template <class Element, class Laws>
auto intact_stresses(const Block<Element>& block, std::size_t index, const ElasticFields<Laws>& fields) {
  constexpr int dim = strain_dimension<Element, Laws>;
  const Batch<Element>& batch = block.batches[index];
  const auto u = batch.template gather<Element::dim>(fields.displacement);
  const auto phi = batch.template gather<1>(fields.phase_field);
  std::array<Voigt<Lanes, 3>, Element::strain_points> stresses;
  for (int point = 0; point < Element::strain_points; ++point) {
    const Lanes g = degradation_at<Element>(fields.laws[batch.law], phi, point);
    const auto strain = elastic_part<dim>(StrainOperator<Element, dim>(block, index, point).strain(u), g,
                                          block, index, point, fields);
    stresses[point] =
        full_stress(respond_hybrid<dim, Derivative::no>(fields.laws[batch.law], Lanes(1), strain));
  }
  return stresses;
}

template <class Element, class Laws>
CLEAVE_KERNEL void add_stresses(const Block<Element>& block, ElasticFields<Laws> fields, double* sums) {
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const auto stresses = intact_stresses(block, index, fields);
    typename Batch<Element>::template Nodal<components> nodal{};
    for (int point = 0; point < Element::strain_points; ++point) {
      for (int k = 0; k < components; ++k) {
        nodal[0][k] += batch.weights[point] * stresses[point][k];
      }
    }
    nodal.fill(nodal[0]);
    batch.template scatter<components>(nodal, sums);
  }
}

// Returns whether a point with less than half of its stiffness has changed.
template <class Element, class Laws>
CLEAVE_KERNEL bool review_block(Block<Element>& block, ElasticFields<Laws> fields,
                                const double* nodal_slack) {
  Lanes change = 0;
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    const Batch<Element>& batch = block.batches[index];
    const LaneLaw& law = fields.laws[batch.law];
    if (law.form != SplitForm::hybrid) {
      continue;
    }
    const auto corners = batch.template gather<1>(nodal_slack);
    const auto phi = batch.template gather<1>(fields.phase_field);
    Lanes slack = corners[0][0];
    Lanes most_phi = phi[0][0];
    for (int a = 1; a < Element::nodes; ++a) {
      slack = max(slack, corners[a][0]);
      most_phi = max(most_phi, phi[a][0]);
    }
    const Lanes g = degradation(law, most_phi).value;
    const auto stresses = intact_stresses(block, index, fields);
    for (int point = 0; point < Element::strain_points; ++point) {
      Lanes& closure = block.closure[index][point];
      const Lanes before = std::exchange(closure, next_closure(closure, trace_of<3>(stresses[point]), slack));
      change += select(g >= 0.5, 0, magnitude(closure - before));
    }
  }
  return any_positive(change);
}

}  // namespace

Closure::Closure(Discretisation& fem) : fem_(fem), is_used_(has_closure(fem.laws())) {}

bool Closure::review(std::span<const double> displacement) {
  if (!is_used_) {
    return false;
  }
  const Mesh& mesh = fem_.mesh();
  fem_.set_displacement(displacement);
  std::vector<double> sums(components * mesh.coordinates.size());
  fem_.run_kernel([&](const auto& block, auto fields) { add_stresses(block, fields, sums.data()); });
  std::vector<double> slack(mesh.coordinates.size());
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    Voigt<double, 3> stress;
    std::copy_n(&sums[components * node], components, stress.begin());
    slack[node] = slack_of(stress);
  }
  fem_.halo().spread(slack, 1);

  bool changed = false;
  fem_.run_kernel(
      [&](auto& block, auto fields) { changed = review_block(block, fields, slack.data()) || changed; });
  fem_.forget_forces();
  return on_any_rank(mesh.comm, changed);
}

void Closure::reset(std::span<const double> displacement) {
  if (is_used_) {
    fem_.run_kernel([](auto& block, auto /*fields*/) { block.closure.assign(block.batches.size(), {}); });
    review(displacement);
  }
}

}  // namespace cleave
