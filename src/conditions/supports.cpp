// A rigid motion u = a + ω × x is free if it vanishes at every support. The supports along axis i, with
// their centre at c_i, fix a_i = -(ω × c_i)_i. That leaves ω·r = 0 for each lever r = (x - c_i) × e_i, so
// the free rotations are the null space of Σ r rᵀ.
#include "cleave/conditions/supports.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/conditions/rigid_motion.hpp"
#include "cleave/mesh/pieces.hpp"
#include "cleave/model/damage_levels.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr double least_lever = 1e-6;  // A lever arm below this fraction of the piece's radius is round-off.

struct Mean {
  double count = 0;
  Point sum{};

  void add(const Point& point) {
    count += 1;
    add_scaled(sum, 1, point);
  }
  [[nodiscard]] Point value() const { return {sum[0] / count, sum[1] / count, sum[2] / count}; }
};

// Centres and Moments hold only doubles, so that arrays of them can be summed over the ranks.
struct Centres {
  Mean nodes;
  std::array<Mean, 3> supports;
  double sound_nodes = 0;

  [[nodiscard]] double support_count() const {
    return supports[0].count + supports[1].count + supports[2].count;
  }
};

struct Moments {
  std::array<Point, 3> levers{};
  double radius_squared = 0;  // This is summed over the nodes.
};

template <class Sums>
void sum_over_ranks(MPI_Comm comm, std::vector<Sums>& sums) {
  const auto count = static_cast<int>(sums.size() * (sizeof(Sums) / sizeof(double)));
  check(MPI_Allreduce(MPI_IN_PLACE, sums.data(), count, MPI_DOUBLE, MPI_SUM, comm));
}

std::vector<Centres> centres_of(const Mesh& mesh, const Pieces& pieces,
                                std::span<const FixedComponent> supports,
                                std::span<const double> phase_field) {
  std::vector<Centres> centres(pieces.count);
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    if (pieces.of_node[node] < 0) {
      continue;
    }
    Centres& piece = centres[pieces.of_node[node]];
    piece.nodes.add(mesh.coordinates[node]);
    piece.sound_nodes += phase_field.empty() || phase_field[node] < damage_level::sound ? 1 : 0;
  }
  for (const auto& [node, axis] : supports) {
    if (const int piece = pieces.of_node[node]; piece >= 0) {
      centres[piece].supports[axis].add(mesh.coordinates[node]);
    }
  }
  sum_over_ranks(mesh.comm, centres);
  return centres;
}

std::vector<Moments> moments_of(const Mesh& mesh, const Pieces& pieces,
                                std::span<const FixedComponent> supports,
                                const std::vector<Centres>& centres) {
  std::vector<Moments> moments(pieces.count);
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    if (const int piece = pieces.of_node[node]; piece >= 0) {
      const Point radius = difference(mesh.coordinates[node], centres[piece].nodes.value());
      moments[piece].radius_squared += dot(radius, radius);
    }
  }
  for (const auto& [node, axis] : supports) {
    if (const int piece = pieces.of_node[node]; piece >= 0) {
      const Point offset = difference(mesh.coordinates[node], centres[piece].supports[axis].value());
      const Point lever = RigidModeRow(offset, unit_vector(axis)).rotations;
      for (int row = 0; row < 3; ++row) {
        add_scaled(moments[piece].levers[row], lever[row], lever);
      }
    }
  }
  sum_over_ranks(mesh.comm, moments);
  return moments;
}

struct Rotations {
  int free;
  Point axis;  // This unit vector is the only free axis or, if two are free, the only restrained one.
};

Rotations rotations_of(int dimension, const Centres& centres, const Moments& moments) {
  const double negligible =
      least_lever * least_lever * centres.support_count() * moments.radius_squared / centres.nodes.count;
  std::array<Point, 3> rest = moments.levers;
  if (dimension == 2) {
    return {rest[2][2] <= negligible ? 1 : 0, {0, 0, 1}};
  }
  // The elimination takes the largest pivot first. The rows of the pivots span the restrained axes.
  std::vector<Point> held;
  while (held.size() < 3) {
    const int pivot = std::max({0, 1, 2}, [&](int i, int j) { return rest[i][i] < rest[j][j]; });
    const Point row = rest[pivot];
    if (row[pivot] <= negligible) {
      break;
    }
    held.push_back(row);
    for (int i = 0; i < 3; ++i) {
      add_scaled(rest[i], -row[i] / row[pivot], row);
    }
  }
  if (held.empty()) {
    return {3, {}};
  }
  return {3 - static_cast<int>(held.size()),
          unit_along(held.size() == 2 ? cross(held[0], held[1]) : held[0])};
}

// Returns the point of the axis of rotation that is nearest to the piece's centre.
Point pivot_of(const Centres& centres, const Point& axis) {
  Point pivot = centres.nodes.value();
  Point velocity{};
  for (int i = 0; i < 3; ++i) {
    if (centres.supports[i].count > 0) {
      velocity[i] = cross(axis, difference(pivot, centres.supports[i].value()))[i];
    }
  }
  add_scaled(pivot, 1, cross(axis, velocity));
  return pivot;
}

// Describes the free motions of a piece. The text is empty if the piece is fully supported.
std::string motion_of(int dimension, const Centres& centres, const Moments& moments,
                      const Rounding& rounding) {
  std::string slides;
  for (int i = 0; i < dimension; ++i) {
    if (centres.supports[i].count == 0) {
      slides += concat(slides.empty() ? "move along " : " and ", axis_name(i));
    }
  }
  const Rotations rotations = rotations_of(dimension, centres, moments);
  if (rotations.free == 0) {
    return slides;
  }
  std::string turns;
  if (rotations.free == 3) {
    turns = "any axis";
  } else if (rotations.free == 2) {
    turns = "any axis at right angles to " + direction_text(rotations.axis);
  } else {
    turns = dimension == 3 ? "the axis along " + direction_text(rotations.axis) + " through " : "";
    turns += rounding.text(pivot_of(centres, rotations.axis));
  }
  return concat(slides, slides.empty() ? "" : ", and ", "turn about ", turns);
}

}  // namespace

std::string direction_text(Point direction) {
  const double longest = std::ranges::max(direction, {}, [](double value) { return std::abs(value); });
  for (int i = 0; i < 3; ++i) {
    if (std::abs(direction[i]) > 1 - 1e-9) {
      return {axis_name(i)};
    }
    direction[i] = std::abs(direction[i]) < 1e-6 ? 0 : direction[i] / longest;
  }
  return concat('(', direction[0], ", ", direction[1], ", ", direction[2], ')');
}

std::optional<FreePiece> find_free_piece(const Mesh& mesh, std::span<const std::uint8_t> fixed,
                                         std::span<const double> phase_field) {
  std::vector<PetscInt> present(mesh.coordinates.size(), 1);
  for (int node = 0; node < mesh.owned_nodes && !phase_field.empty(); ++node) {
    present[node] = phase_field[node] >= damage_level::severed ? 0 : 1;
  }
  const Halo halo = mesh.halo();
  halo.spread(present);
  const Pieces pieces = find_pieces(mesh, halo, present);
  const std::vector<FixedComponent> supports = fixed_components(mesh, fixed);
  const std::vector<Centres> centres = centres_of(mesh, pieces, supports, phase_field);
  const std::vector<Moments> moments = moments_of(mesh, pieces, supports, centres);
  const Rounding rounding(mesh);

  FreePiece found{};
  int largest = -1;
  for (int piece = 0; piece < pieces.count; ++piece) {
    if (centres[piece].sound_nodes == 0) {
      continue;
    }
    ++found.pieces;
    if (largest < 0 || centres[piece].nodes.count > centres[largest].nodes.count) {
      if (std::string motion = motion_of(mesh.dimension, centres[piece], moments[piece], rounding);
          !motion.empty()) {
        largest = piece;
        found.motion = std::move(motion);
      }
    }
  }
  if (largest < 0) {
    return std::nullopt;
  }
  Bounds bounds;
  for (int node = 0; node < mesh.owned_nodes; ++node) {
    if (pieces.of_node[node] == largest) {
      bounds.include(mesh.coordinates[node]);
    }
  }
  bounds.merge_over(mesh.comm);
  found.extent = rounding.text(bounds);
  found.unsupported = centres[largest].support_count() == 0;
  return found;
}

std::vector<int> isolated_supports(const Mesh& mesh, std::span<const std::uint8_t> fixed) {
  const int dimension = mesh.dimension;
  std::vector<std::uint8_t> is_isolated(fixed.begin(), fixed.end());
  for (const Cell& cell : mesh.cells) {
    const std::span<const int> corners = cell.corners();
    for (int i = 0; i < dimension; ++i) {
      const auto is_held = [&](int node) { return fixed[node * dimension + i] != 0; };
      if (std::ranges::count_if(corners, is_held) >= dimension) {  // a whole facet
        for (const int node : corners) {
          is_isolated[node * dimension + i] = 0;
        }
      }
    }
  }
  std::vector<int> entries;
  for (int entry = 0; entry < mesh.owned_nodes * dimension; ++entry) {
    if (is_isolated[entry] != 0) {
      entries.push_back(entry);
    }
  }
  return entries;
}

}  // namespace cleave
