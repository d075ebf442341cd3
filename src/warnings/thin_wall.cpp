// A linear cell cannot curve. Where a wall bends, the material turns by different angles at a cell's corners,
// and the cell takes up that difference as a false shear. The energy of that shear makes the wall too stiff.
#include <bit>

#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"
#include "cleave/warnings/wall.hpp"

namespace cleave::warnings {
namespace {

constexpr double allowed_false_energy = 0.15;  // as a share of the elastic energy
constexpr double enough_cells = 5;             // through a wall

struct Turn {
  Point angle{};  // the mean over the cells around a node
  double volume = 0;
  // This is the least shear modulus of those cells, since a stiff cell does not follow a soft neighbour. It
  // is 0 beside a crack, where the angle jumps for another reason.
  double modulus = std::numeric_limits<double>::infinity();
};

std::vector<Turn> turns_of(const Scene& scene, const Solution& solution) {
  const Mesh& mesh = scene.mesh;
  std::vector<Turn> turns(mesh.coordinates.size());
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    const Tensor motion = CellGradient(mesh, cell).of_vector(solution.displacement);
    const Point angle{(motion[2][1] - motion[1][2]) / 2, (motion[0][2] - motion[2][0]) / 2,
                      (motion[1][0] - motion[0][1]) / 2};
    const bool is_damaged = std::ranges::any_of(
        cell.corners(), [&](int node) { return solution.phase_field[node] > damage_level::fringe; });
    const double modulus = is_damaged ? 0 : shear_modulus(scene.law_of(index).material);
    for (const int node : cell.corners()) {
      Turn& turn = turns[node];
      turn.volume += scene.volumes[index];
      add_scaled(turn.angle, scene.volumes[index] / turn.volume, difference(angle, turn.angle));
      turn.modulus = std::min(turn.modulus, modulus);
    }
  }
  scene.halo.spread(turns);
  return turns;
}

// The false energy per volume is this factor times the shear modulus and the variance of the corners' angles.
// In pure bending it is 1/6 for a rectangle. The others are means over bent beams in regular and irregular
// meshes.
double false_shear_factor(const Mesh& mesh, const Cell& cell) {
  const int corners = corner_count(cell.type);
  if (corners == 1 << mesh.dimension) {
    return 1.0 / 6;
  }
  return mesh.dimension == 2 ? 1.15 : 1.6;
}

struct Bend {
  double density = 0;  // of the false energy
  Point axis{};
};

Bend bend_of(const Mesh& mesh, const Cell& cell, std::span<const Turn> turns) {
  const double share = 1.0 / corner_count(cell.type);
  Point mean{};
  double modulus = std::numeric_limits<double>::infinity();
  for (const int node : cell.corners()) {
    add_scaled(mean, share, turns[node].angle);
    modulus = std::min(modulus, turns[node].modulus);
  }
  Bend bend;
  for (const int node : cell.corners()) {
    const Point deviation = difference(turns[node].angle, mean);
    bend.density += share * false_shear_factor(mesh, cell) * modulus * dot(deviation, deviation);
    bend.axis = dot(deviation, deviation) > dot(bend.axis, bend.axis) ? deviation : bend.axis;
  }
  return bend;
}

// Returns the energy against which the false one is judged. A body that only moves or expands stores none, so
// this includes the solver's error, and the energy that an uneven eigenstrain would have if it were held.
double reference_energy(const Scene& scene, const Solution& solution) {
  const Mesh& mesh = scene.mesh;
  std::array<double, 3> sums{};
  auto& [stiffness, first_moment, second_moment] = sums;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const double own = mesh.cells[index].owned ? scene.depth * scene.softest * scene.volumes[index] : 0;
    const double strain =
        solution.eigenstrain != nullptr ? trace_of<3>(solution.eigenstrain->in_cell(index)) / 3 : 0;
    stiffness += own;
    first_moment += own * strain;
    second_moment += own * strain * strain;
  }
  global_sum(mesh.comm, sums);
  double farthest = 0;
  for (const double component : solution.displacement) {
    farthest = std::max(farthest, std::abs(component));
  }
  const double noise = 1e-5 * global_max(mesh.comm, farthest) / scene.rounding.mesh_size();
  return solution.record.step.values.elastic_energy + stiffness * noise * noise +
         std::max(second_moment - first_moment * first_moment / stiffness, 0.0);
}

struct BentFace {
  double weight = 0;  // the density of the false energy
  Sounding line;
  double size = 0;
};

// The sides of a beam, which lie across the axis of its bending, do not tell its depth.
BentFace most_bent_face(const Scene& scene, std::span<const Bend> at_nodes) {
  BentFace worst;
  for (std::size_t k = 0; k < scene.boundary.size(); ++k) {
    for (const int node : scene.boundary[k].corners()) {
      if (node >= scene.mesh.owned_nodes || scene.holds[k] != Hold::none ||
          at_nodes[node].density <= worst.weight) {
        continue;
      }
      const Sounding line = sounding_from(scene.mesh, scene.boundary[k]);
      if (std::abs(dot(line.inward, at_nodes[node].axis)) < 0.7 * norm(at_nodes[node].axis)) {
        worst = {at_nodes[node].density, line, scene.nodes[node].size};
      }
    }
  }
  return weightiest(scene.mesh.comm, worst);
}

}  // namespace

// -refine sees this error itself. The check costs as much as an assembly, and the way in which a part bends
// seldom changes, so it looks only at the steps 1, 2, 4, 8 and so on, and at the last.
Message thin_wall(const Scene& scene, const Solution& solution) {
  const int step = solution.record.step.number;
  if (scene.problem.refine ||
      !(std::has_single_bit(static_cast<unsigned>(step)) || step == scene.problem.load.steps)) {
    return std::nullopt;
  }
  const Mesh& mesh = scene.mesh;
  const std::vector<Turn> turns = turns_of(scene, solution);
  std::vector<Bend> at_nodes(mesh.coordinates.size());
  double false_energy = 0;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    const Bend bend = bend_of(mesh, cell, turns);
    if (cell.owned) {
      false_energy += bend.density * scene.volumes[index] * depth_at(scene.problem, centre_of(mesh, cell));
    }
    for (const int node : cell.corners()) {
      at_nodes[node] = bend.density > at_nodes[node].density ? bend : at_nodes[node];
    }
  }
  const double share = global_sum(mesh.comm, false_energy) / reference_energy(scene, solution);
  if (!(share > allowed_false_energy)) {
    return std::nullopt;
  }
  const BentFace face = most_bent_face(scene, at_nodes);
  const std::optional<double> thickness = face.weight > 0 ? wall_thickness(scene, face.line) : std::nullopt;
  if (!thickness || *thickness >= enough_cells * face.size) {
    return std::nullopt;
  }
  return concat("the wall at ", scene.rounding.text(face.line.start), " is bent, and is only about ",
                roughly(*thickness), " thick in cells of size ", roughly(face.size),
                ". So few linear cells cannot bend freely: the part is ",
                share < 0.4 ? concat("about ", percent(share / (1 - share)), " too stiff")
                            : "far too stiff, perhaps several times over",
                ", and its stress is wrong too. Add -refine, or mesh the wall with cells of ",
                roughly(*thickness / 8), " or less.");
}

}  // namespace cleave::warnings
