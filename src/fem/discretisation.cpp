#include "cleave/fem/discretisation.hpp"

#include <algorithm>
#include <cstring>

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
  block.history.resize(block.cells.size());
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

template <class Element>
void add_volumes(const Block<Element>& block, std::vector<double>& volumes) {
  constexpr int group = Batch<Element>::points_per_strain;
  for (const Batch<Element>& batch : block.batches) {
    typename Batch<Element>::template Nodal<1> shares{};
    for (int q = 0; q < Element::points; ++q) {
      for (int a = 0; a < Element::nodes; ++a) {
        shares[a][0] += batch.weights[q / group] * (shapes<Element>.values[q][a] / group);
      }
    }
    batch.template scatter<1>(shares, volumes.data());
  }
}

// Calls `visit(lanes, lane, place)` for each value of the history and its place in State::history.
template <class AnyBlock, class Visit>
void visit_history(AnyBlock& block, const std::vector<std::size_t>& starts, const Visit& visit) {
  for (std::size_t index = 0; index < block.batches.size(); ++index) {
    for (int lane = 0; lane < block.batches[index].count; ++lane) {
      std::size_t place = starts[block.cells[index][lane]];
      for (auto& point : block.history[index]) {
        visit(point, lane, place++);
      }
    }
  }
}

}  // namespace

Discretisation::Discretisation(const Problem& problem, const Mesh& mesh, const Assignment& assignment)
    : mesh_(mesh),
      assignment_(assignment),
      graph_(mesh),
      halo_(mesh.halo()),
      uses_history_(problem.model.irreversibility == Irreversibility::history),
      thickness_(problem.thickness),
      volumes_(mesh.local_nodes()),
      displacement_(mesh.dimension * mesh.coordinates.size()),
      phase_field_(mesh.local_nodes()),
      internal_force_(displacement_.size()),
      phase_residual_(phase_field_.size()) {
  for (const Material& material : materials_of(problem)) {
    laws_.push_back(make_law(material, problem.model, mesh.dimension));
    has_closure_ = has_closure_ || laws_.back().form == SplitForm::hybrid;
  }
  for_each_block([&](auto& block) {
    fill_block(graph_, assignment.cell_materials, thickness_, block);
    add_volumes(block, volumes_);
    block.closure.resize(has_closure_ ? block.batches.size() : 0);
  });
  volumes_.resize(mesh.owned_nodes);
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
    force_is_current_ = driving_is_current_ = false;
  }
}

void Discretisation::set_phase_field(std::span<const double> values) {
  // In plane stress Ψ⁺ depends on φ too. It stays frozen while φ is solved for, on every rank alike.
  if (assign(values, 1, phase_field_)) {
    force_is_current_ = false;
  }
}

void Discretisation::refresh_driving_energy() {
  if (!driving_is_current_) {
    internal_force();
  }
}

void Discretisation::forget_matrices() {
  for_each_block([](auto& block) {
    block.held_tangents.clear();
    block.held_reactions.clear();
  });
}

void Discretisation::commit_history() {
  internal_force();
  for_each_block([](auto& block) {
    for (std::size_t index = 0; index < block.history.size(); ++index) {
      for (std::size_t point = 0; point < block.history[index].size(); ++point) {
        block.history[index][point] = larger(block.history[index][point], block.driving[index][point]);
      }
    }
  });
}

std::vector<double> Discretisation::history() const {
  const std::vector<std::size_t> starts = history_starts(mesh_);
  std::vector<double> values(starts.back());
  for_each_block([&](const auto& block) {
    visit_history(block, starts,
                  [&](const Lanes& point, int lane, std::size_t place) { values[place] = point[lane]; });
  });
  return values;
}

void Discretisation::set_history(std::span<const double> values) {
  const std::vector<std::size_t> starts = history_starts(mesh_);
  for_each_block([&](auto& block) {
    visit_history(block, starts,
                  [&](Lanes& point, int lane, std::size_t place) { point.v[lane] = values[place]; });
  });
}

}  // namespace cleave
