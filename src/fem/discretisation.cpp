#include "cleave/fem/discretisation.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "cleave/mesh/geometry.hpp"
#include "cleave/petsc/collective.hpp"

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

// Makes the cells rings about the y axis.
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

// The laws must be of one region.
LaneLaw side_by_side(const std::array<const Law*, lane_count>& laws) {
  const Law& first = *laws[0];
  LaneLaw joined{{.ell = first.material.ell, .unbreakable = first.material.unbreakable},
                 {},
                 {first.shape.xi, first.shape.c_w, {}, first.shape.softening},
                 first.kappa,
                 first.plane_stress,
                 first.form,
                 first.driving_force};
  for (int lane = 0; lane < lane_count; ++lane) {
    const Law& law = *laws[lane];
    const auto put = [lane](Lanes& lanes, double value) { lanes.v[lane] = value; };
    for_each_value(joined.material, law.material, put);
    put(joined.degraded.lambda_tension, law.degraded.lambda_tension);
    put(joined.degraded.lambda_compression, law.degraded.lambda_compression);
    put(joined.degraded.mu_tension, law.degraded.mu_tension);
    put(joined.degraded.mu_compression, law.degraded.mu_compression);
    put(joined.shape.slope, law.shape.slope);
  }
  return joined;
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

bool is_basic(const Law& law) {
  return law.form == SplitForm::moduli && law.driving_force == DrivingForce::energy &&
         law.shape.softening == Softening{};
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
      has_basic_laws_(!laws().vary() && std::ranges::all_of(laws().typical(), is_basic)),
      is_solid_(mesh.dimension == 2 &&
                (problem.model.axisymmetric || (problem.thermal && !problem.model.plane_stress))),
      uses_history_(problem.model.irreversibility == Irreversibility::history),
      has_fluid_(problem.fluid.has_value()),
      thickness_(problem.thickness),
      depth_(typical_depth(problem, mesh)),
      volumes_(mesh.local_nodes()),
      displacement_(mesh.dimension * mesh.coordinates.size()),
      phase_field_(mesh.local_nodes()),
      internal_force_(displacement_.size()),
      phase_residual_(phase_field_.size()) {
  for (const Law& law : laws().typical()) {
    lane_laws_.push_back(side_by_side({&law, &law, &law, &law}));
    has_closure_ = has_closure_ || law.form == SplitForm::hybrid;
  }
  for_each_block([&](auto& block) {
    fill_block(graph_, laws().regions(), thickness_, block);
    if (problem.model.axisymmetric) {
      revolve(mesh, block);
    }
    if (laws().vary()) {
      give_own_laws(laws(), block, lane_laws_);
    }
    for (const auto& batch : block.batches) {
      batch.template scatter<1>(batch.nodal_shares(1), volumes_.data());
    }
    block.closure.resize(has_closure_ ? block.batches.size() : 0);
  });
  volumes_.resize(mesh.owned_nodes);
  if (problem.thermal) {
    reference_temperature_ = problem.thermal->reference;
    temperature_.resize(mesh.coordinates.size());
  }
  if (is_self_stressed()) {
    section_ = global_sum(mesh.comm, std::reduce(volumes_.begin(), volumes_.end())) / bounds_of(mesh).size();
    softest_ = laws().range(&Material::young).least;
  }
}

std::span<const std::uint8_t> Discretisation::fixed(Field field) const {
  if (field == Field::temperature) {
    return assignment_.fixed_temperature;
  }
  return field == Field::displacement ? assignment_.fixed_displacement : assignment_.fixed_phase_field;
}

double Discretisation::self_force() const {
  return 0.1 * section_ * std::max(softest_ * largest_thermal_strain_, std::abs(crack_pressure_));
}

void Discretisation::set_crack_pressure(double pressure) {
  if (std::exchange(crack_pressure_, pressure) != pressure) {
    force_is_current_ = driving_is_current_ = false;
  }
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
    block.held_tangents = {};
    block.held_reactions.clear();
  });
}

void Discretisation::commit_history() {
  internal_force();
  for_each_block([](auto& block) {
    for (std::size_t index = 0; index < block.history.size(); ++index) {
      for (std::size_t point = 0; point < block.history[index].size(); ++point) {
        block.history[index][point] = max(block.history[index][point], block.driving[index][point]);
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
