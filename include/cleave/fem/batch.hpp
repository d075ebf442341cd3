// Cells are assembled in batches. A batch has one cell in each lane, all of one type and one region, and its
// geometry is computed once.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <tuple>
#include <vector>

#include "cleave/fem/element.hpp"
#include "cleave/linear/nodal_matrix.hpp"
#include "cleave/model/damage.hpp"
#include "cleave/model/voigt.hpp"

namespace cleave {

// The shape functions N_a and their reference gradients at the quadrature points.
template <class Element>
struct Shapes {
  std::array<std::array<double, Element::nodes>, Element::points> values{};
  std::array<std::array<std::array<double, Element::dim>, Element::nodes>, Element::points> derivatives{};

  constexpr Shapes() {
    for (int q = 0; q < Element::points; ++q) {
      for (int a = 0; a < Element::nodes; ++a) {
        values[q][a] = Element::shape(a, Element::point(q));
        for (int i = 0; i < Element::dim; ++i) {
          derivatives[q][a][i] = Element::derivative(a, i, Element::point(q));
        }
      }
    }
  }
};

template <class Element>
inline constexpr Shapes<Element> shapes{};

// A simplex has its one strain point at the centre.
template <class Element>
constexpr double shape_at_strain_point(int point, int a) {
  return Element::strain_points == 1 ? 1.0 / Element::nodes : shapes<Element>.values[point][a];
}

template <class Element>
struct Batch {
  static constexpr int dim = Element::dim;
  static constexpr int points_per_strain = Element::points / Element::strain_points;
  template <int Components>
  using Nodal = std::array<std::array<Lanes, Components>, Element::nodes>;
  using AtStrainPoints = std::array<Lanes, Element::strain_points>;

  std::array<std::array<int, lane_count>, Element::nodes> nodes;
  int count;  // lanes in use; the rest repeat a cell with no weight
  int law;
  AtStrainPoints weights;  // volumes, depth included
  std::array<std::array<std::array<Lanes, dim>, dim>, Element::strain_points> inverse_jacobians;

  template <int Components>
  [[nodiscard]] Nodal<Components> gather(const double* field) const {
    Nodal<Components> values;
    for (int a = 0; a < Element::nodes; ++a) {
      for (int i = 0; i < Components; ++i) {
        const auto at = [&](int lane) { return field[Components * nodes[a][lane] + i]; };
        values[a][i] = Lanes::Vector{at(0), at(1), at(2), at(3)};
      }
    }
    return values;
  }

  template <int Components>
  void scatter(const Nodal<Components>& values, double* field) const {
    for (int lane = 0; lane < lane_count; ++lane) {
      for (int a = 0; a < Element::nodes; ++a) {
        for (int i = 0; i < Components; ++i) {
          field[Components * nodes[a][lane] + i] += values[a][i][lane];
        }
      }
    }
  }

  // Returns ∇N_a at a strain point.
  [[nodiscard]] Nodal<dim> gradients(int point) const {
    const auto& inverse = inverse_jacobians[point];
    Nodal<dim> result;
    for (int i = 0; i < dim; ++i) {
      if constexpr (Element::strain_points == 1) {
        result[0][i] = 0;
        for (int j = 0; j < dim; ++j) {
          result[j + 1][i].v = inverse[j][i].v;  // g++ copies a struct in halves, and the next load stalls
          result[0][i] -= inverse[j][i];
        }
      } else {
        for (int a = 0; a < Element::nodes; ++a) {
          const auto& derivatives = shapes<Element>.derivatives[point][a];
          Lanes::Vector sum = derivatives[0] * inverse[0][i].v;
          for (int j = 1; j < dim; ++j) {
            sum += derivatives[j] * inverse[j][i].v;
          }
          result[a][i] = sum;
        }
      }
    }
    return result;
  }

  // Returns ∫ density N_a for each corner.
  [[nodiscard]] Nodal<1> nodal_shares(const Lanes& density) const {
    Nodal<1> shares{};
    for (int q = 0; q < Element::points; ++q) {
      for (int a = 0; a < Element::nodes; ++a) {
        shares[a][0] +=
            density * weights[q / points_per_strain] * (shapes<Element>.values[q][a] / points_per_strain);
      }
    }
    return shares;
  }

  // Returns the value at a quadrature point.
  [[nodiscard]] static Lanes interpolate(const Nodal<1>& values, int q) {
    Lanes sum = shapes<Element>.values[q][0] * values[0][0];
    for (int a = 1; a < Element::nodes; ++a) {
      sum += shapes<Element>.values[q][a] * values[a][0];
    }
    return sum;
  }
};

// Returns the change from `held` to `now`, and stores `now` in the lanes where `stale` is positive. Each cell
// is judged by its own coefficients alone, because ranks batch a shared cell with different others, and must
// assemble it alike.
inline Lanes renew(Lanes& held, const Lanes& now, const Lanes& stale) {
  return now - std::exchange(held, select(stale <= 0, held, now));
}

// All batches of one cell type, and what is kept at their points.
template <class Element>
struct Block {
  using AtStrainPoints = typename Batch<Element>::AtStrainPoints;
  template <int Dim>
  using Tangents = std::array<Tangent<Lanes, Dim>, Element::strain_points>;
  template <int Dim>
  using HeldTangents = std::vector<std::unique_ptr<Tangents<Dim>>>;
  using Reactions = std::array<Lanes, Element::points>;
  using Slots = std::array<std::array<std::array<std::uint16_t, Element::nodes>, Element::nodes>, lane_count>;

  std::vector<Batch<Element>> batches;
  std::vector<std::array<int, lane_count>> cells;  // in Mesh::cells
  std::vector<Slots> slots;                        // NodeGraph::slot of each pair of corners

  std::vector<AtStrainPoints> driving;        // Ψ⁺ of the current displacement
  std::vector<AtStrainPoints> closure;        // only under the hybrid split; see model/closure.hpp
  std::vector<AtStrainPoints> inverse_radii;  // only in axisymmetry
  std::vector<Voigt<Lanes, 3>> eigenstrains;  // only if a coupling gives them

  // The law's variables as of the last accepted step, with `state_width` entries at each point; see
  // PointState.
  std::vector<Lanes> state;
  std::size_t state_width = 0;

  [[nodiscard]] std::size_t state_start(std::size_t index, int point) const {
    return (index * Element::strain_points + point) * state_width;
  }
  [[nodiscard]] const Lanes& history(std::size_t index, int point) const {
    return state[state_start(index, point)];
  }

  // The coefficients that the matrices hold now; empty while they are assembled whole. A batch has no
  // tangents while it holds those of the intact material.
  std::tuple<HeldTangents<2>, HeldTangents<3>> held_tangents;  // by the strain's dimension
  std::vector<Reactions> held_reactions;

  // Adds each lane's value to both links between corners a and b, where they start at an owned node.
  void add_to_links(const NodeGraph& graph, std::size_t index, int a, int b, const Lanes& value,
                    const LinkValues& links) const {
    const Batch<Element>& batch = batches[index];
    for (int lane = 0; lane < batch.count; ++lane) {
      for (const auto& [from, to] : {std::pair{a, b}, {b, a}}) {
        const int node = batch.nodes[from][lane];
        const bool ghost = batch.nodes[to][lane] >= graph.size();
        if (node < graph.size()) {
          links[ghost ? 1 : 0][graph.start(node, ghost) + slots[index][lane][from][to]] += value[lane];
        }
      }
    }
  }

  // Adds the matrices of one batch's `stale` cells (> 0) to the owned rows. `entry(a, b, i, j)` couples
  // component i of corner a with j of b. A fixed unknown keeps only its diagonal, so the matrix stays
  // symmetric.
  template <int Components, class Entry>
  void add_to(NodalMatrix& matrix, std::size_t index, const Lanes& stale, std::span<const std::uint8_t> fixed,
              const Entry& entry) const {
    const Batch<Element>& batch = batches[index];
    const int owned = matrix.graph().size();
    for (int lane = 0; lane < batch.count; ++lane) {
      if (stale[lane] <= 0) {
        continue;
      }
      std::array<std::array<double, Components>, Element::nodes> free;
      for (int a = 0; a < Element::nodes; ++a) {
        for (int i = 0; i < Components; ++i) {
          free[a][i] = 1 - fixed[Components * batch.nodes[a][lane] + i];
        }
      }
      for (int a = 0; a < Element::nodes; ++a) {
        const int node = batch.nodes[a][lane];
        if (node >= owned) {
          continue;
        }
        matrix.changed()[node] = 1;
        for (int b = 0; b < Element::nodes; ++b) {
          const auto block = matrix.block(node, batch.nodes[b][lane] >= owned, slots[index][lane][a][b]);
          for (int i = 0; i < Components; ++i) {
            for (int j = 0; j < Components; ++j) {
              block(i, j) += entry(a, b, i, j)[lane] * (a == b && i == j ? 1 : free[a][i] * free[b][j]);
            }
          }
        }
      }
    }
  }
};

}  // namespace cleave
