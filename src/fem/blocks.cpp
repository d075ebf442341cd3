#include "cleave/fem/blocks.hpp"

#include <algorithm>

namespace cleave {
namespace {

template <int Dim>
using Matrix = std::array<std::array<Lanes, Dim>, Dim>;

// Returns the determinant.
template <int Dim>
Lanes invert(const Matrix<Dim>& m, Matrix<Dim>& inverse) {
  if constexpr (Dim == 2) {
    inverse = {{{m[1][1], -m[0][1]}, {-m[1][0], m[0][0]}}};
  } else {
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        inverse[j][i] = m[(i + 1) % 3][(j + 1) % 3] * m[(i + 2) % 3][(j + 2) % 3] -
                        m[(i + 1) % 3][(j + 2) % 3] * m[(i + 2) % 3][(j + 1) % 3];
      }
    }
  }
  Lanes determinant = 0;
  for (int j = 0; j < Dim; ++j) {
    determinant += m[0][j] * inverse[j][0];
  }
  for (auto& row : inverse) {
    for (Lanes& entry : row) {
      entry = entry / determinant;
    }
  }
  return determinant;
}

template <class Element>
void measure(const Mesh& mesh, double thickness, Batch<Element>& batch) {
  constexpr int dim = Element::dim;
  for (int point = 0; point < Element::strain_points; ++point) {
    Matrix<dim> jacobian{};
    for (int lane = 0; lane < lane_count; ++lane) {
      const auto& origin = mesh.coordinates[batch.nodes[0][lane]];
      for (int a = 1; a < Element::nodes; ++a) {
        const auto& corner = mesh.coordinates[batch.nodes[a][lane]];
        for (int i = 0; i < dim; ++i) {
          for (int j = 0; j < dim; ++j) {
            jacobian[i][j].v[lane] += (corner[i] - origin[i]) * shapes<Element>.derivatives[point][a][j];
          }
        }
      }
    }
    batch.weights[point] = invert<dim>(jacobian, batch.inverse_jacobians[point]) *
                           (thickness * Element::reference_volume / Element::strain_points);
    for (int lane = batch.count; lane < lane_count; ++lane) {
      batch.weights[point].v[lane] = 0;
    }
  }
}

template <class Element>
void fill_block(const NodeGraph& graph, std::span<const int> materials, double thickness,
                Block<Element>& block) {
  const Mesh& mesh = graph.mesh();
  std::vector<int> cells;
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    if (with_element(mesh.cells[cell].type,
                     [](auto kind) { return std::is_same_v<decltype(kind), Element>; })) {
      cells.push_back(cell);
    }
  }
  std::stable_sort(cells.begin(), cells.end(), [&](int a, int b) { return materials[a] < materials[b]; });
  for (auto next = cells.begin(); next != cells.end();) {
    auto& lanes = block.cells.emplace_back();
    const int law = materials[*next];
    for (int& cell : lanes) {
      cell = next != cells.end() && materials[*next] == law ? *next++ : -1;
    }
  }

  block.batches.resize(block.cells.size());
  block.slots.resize(block.cells.size());
  block.driving.resize(block.cells.size());
  for (std::size_t index = 0; index < block.cells.size(); ++index) {
    const auto& lanes = block.cells[index];
    Batch<Element>& batch = block.batches[index];
    batch.count = static_cast<int>(std::find(lanes.begin(), lanes.end(), -1) - lanes.begin());
    batch.law = materials[lanes[0]];
    for (int lane = 0; lane < lane_count; ++lane) {
      const auto& corners = mesh.cells[lanes[lane < batch.count ? lane : 0]].nodes;
      for (int a = 0; a < Element::nodes; ++a) {
        batch.nodes[a][lane] = corners[a];
        for (int b = 0; b < Element::nodes && corners[a] < graph.size(); ++b) {
          block.slots[index][lane][a][b] = static_cast<std::uint16_t>(graph.slot(corners[a], corners[b]));
        }
      }
    }
    measure(mesh, thickness, batch);
  }
}

// Turns the cells into rings about the y axis.
template <class Element>
void revolve(const Mesh& mesh, Block<Element>& block) {
  for (Batch<Element>& batch : block.batches) {
    const auto corners = batch.template gather<3>(mesh.coordinates.data()->data());
    auto& inverse_radii = block.inverse_radii.emplace_back();
    for (int point = 0; point < Element::strain_points; ++point) {
      Lanes radius = 0;
      for (int a = 0; a < Element::nodes; ++a) {
        radius += shape_at_strain_point<Element>(point, a) * corners[a][0];
      }
      batch.weights[point] *= 2 * std::numbers::pi * radius;
      inverse_radii[point] = 1.0 / radius;
    }
  }
}

template <class Element>
void give_own_laws(const CellLaws& laws, Block<Element>& block, std::vector<LaneLaw>& lane_laws) {
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    std::array<const Law*, lane_count> own{};
    for (int lane = 0; lane < lane_count; ++lane) {
      own[lane] = &laws.of(block.cells[index][lane < block.batches[index].count ? lane : 0]);
    }
    block.batches[index].law = static_cast<int>(lane_laws.size());
    lane_laws.push_back(side_by_side(own));
  }
}

bool is_basic_law(const Law& law) {
  return law.form == SplitForm::moduli && law.driving_force == DrivingForce::energy &&
         law.shape.softening == Softening{};
}

}  // namespace

Blocks::Blocks(const Problem& problem, const NodeGraph& graph, const CellLaws& laws)
    : laws_(laws),
      has_solid_strain_(graph.mesh().dimension == 3 || problem.model.axisymmetric ||
                        (has_eigenstrain(problem) && !problem.model.plane_stress)),
      has_basic_laws_(!laws.vary() && std::ranges::all_of(laws.typical(), is_basic_law)),
      has_basic_stress_(has_basic_laws_ && !problem.model.axisymmetric && problem.couplings.empty() &&
                        laws.declaration().terms.empty()) {
  for (const Law& law : laws.typical()) {
    lane_laws_.push_back(side_by_side({&law, &law, &law, &law}));
  }
  for_each([&](auto& block) {
    fill_block(graph, laws.regions(), problem.thickness, block);
    if (problem.model.axisymmetric) {
      revolve(graph.mesh(), block);
    }
    if (laws.vary()) {
      give_own_laws(laws, block, lane_laws_);
    }
    block.closure.resize(has_closure(laws) ? block.batches.size() : 0);
  });
}

}  // namespace cleave
