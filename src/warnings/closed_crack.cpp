// A real crack, pressed shut, carries pressure and no shear. A split may let its lips pass through each
// other, or lock them together. Both show in the strain and stress of the broken cells, against the crack's
// normal.
#include <algorithm>
#include <map>

#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

constexpr double allowed_share = 0.1;  // of what the part carries

// Sums over the cells around a broken node. Each cell is shared among its broken corners.
struct Patch {
  Tensor strain{};  // times the volume, like the next two
  Tensor stress{};
  Tensor slopes{};  // ∇φ ⊗ ∇φ
  double volume = 0;
  double area = 0;  // of the crack: half that of the band's flanks
  double young = 0;

  // Nothing at a tip or a fork, or deep within the band.
  [[nodiscard]] std::optional<Point> normal() const {
    const double trace = slopes[0][0] + slopes[1][1] + slopes[2][2];
    if (area == 0 || trace == 0) {
      return std::nullopt;
    }
    Point axis = std::ranges::max(slopes, {}, [](const Point& row) { return norm(row); });
    for (int power = 0; power < 4; ++power) {
      axis = unit_along(times(slopes, axis));
    }
    return dot(axis, times(slopes, axis)) > 0.85 * trace ? std::optional(axis) : std::nullopt;
  }
};

// Returns the strain of a cell that is free in the mesh's directions. In plane strain it is still held along
// z.
Tensor free_strain(const Scene& scene, const Eigenstrain& eigenstrain, std::size_t cell) {
  const Law& law = scene.law_of(cell);
  const bool is_plane_strain =
      scene.mesh.dimension == 2 && !law.plane_stress && !scene.problem.model.axisymmetric;
  const auto [xx, yy, zz, xy, yz, xz] = eigenstrain.in_cell(cell);
  const double from_z = is_plane_strain ? effective_poisson(law.material) * zz : 0;
  return {{{xx + from_z, xy / 2, xz / 2}, {xy / 2, yy + from_z, yz / 2}, {xz / 2, yz / 2, zz}}};
}

std::map<int, Patch> patches_of(const Scene& scene, const Solution& solution) {
  const Mesh& mesh = scene.mesh;
  const auto is_broken = [&](int node) { return solution.phase_field[node] > damage_level::severed; };
  std::map<int, Patch> patches;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    const Cell& cell = mesh.cells[index];
    const auto count = std::ranges::count_if(cell.corners(), is_broken);
    if (count == 0) {
      continue;
    }
    const CellGradient gradient(mesh, cell);
    // A band that only shrinks with its eigenstrain does not close.
    Tensor motion = gradient.of_vector(solution.displacement);
    if (solution.eigenstrain != nullptr) {
      const Tensor free = free_strain(scene, *solution.eigenstrain, index);
      for (int i = 0; i < mesh.dimension; ++i) {
        add_scaled(motion[i], -1, free[i]);
      }
    }
    const Tensor stress = solution.stress(index);
    const Point slope = gradient.of_scalar(solution.phase_field);
    const double flank = count < corner_count(cell.type) ? norm(gradient.of(is_broken)) : 0;
    const double volume = scene.volumes[index] / static_cast<double>(count);
    for (const int node : cell.corners()) {
      if (node >= mesh.owned_nodes || !is_broken(node)) {
        continue;
      }
      Patch& patch = patches[node];
      for (int i = 0; i < 3; ++i) {
        add_scaled(patch.strain[i], volume / 2, motion[i]);
        add_scaled(patch.strain[i], volume / 2, {motion[0][i], motion[1][i], motion[2][i]});
        add_scaled(patch.stress[i], volume, stress[i]);
      }
      add_outer(patch.slopes, volume, slope, slope);
      patch.volume += volume;
      patch.area += volume * flank / 2;
      patch.young = tensile_modulus(scene.law_of(index).material);
    }
  }
  return patches;
}

// What the lips do wrong, over all ranks and for a unit of thickness.
class Lips {
 public:
  Lips(const Scene& scene, const Solution& solution) : dimension_(scene.mesh.dimension) {
    for (const auto& [node, patch] : patches_of(scene, solution)) {
      if (const std::optional<Point> normal = patch.normal()) {
        add(patch, *normal, scene.mesh.coordinates[node]);
      }
    }
    MPI_Comm comm = scene.mesh.comm;
    for (Point& row : shear_) {
      global_sum(comm, row);
    }
    overlap_ = global_sum(comm, overlap_);
    closed_area_ = global_sum(comm, closed_area_);
    reach_.merge_over(comm);
  }

  // Shutting an overlap δ over a width L takes a pressure of about E δ / L.
  [[nodiscard]] double missing_force(double part_size) const {
    const double width = std::pow(closed_area_, 1.0 / (dimension_ - 1));
    return closed_area_ > 0 ? overlap_ / std::max(width, part_size / 2) : 0;
  }
  [[nodiscard]] double shear_force() const { return std::sqrt(contract(shear_, shear_) / 2); }
  [[nodiscard]] double length() const { return reach_.size(); }

  struct Place {
    double weight = 0;
    Point position{};
  };
  Place most_overlapped;
  Place most_sheared;

 private:
  void add(const Patch& patch, const Point& normal, const Point& position) {
    Point traction = times(patch.stress, normal);
    const double pressure = -dot(traction, normal);
    add_scaled(traction, pressure, normal);
    const double closing = -dot(normal, times(patch.strain, normal));
    const double strain = std::sqrt(contract(patch.strain, patch.strain));
    if (closing < -0.8 * strain) {
      return;  // it has opened further than it has slid
    }
    if (norm(traction) > 1e-3 * patch.young * strain) {  // more than the residual stiffness explains
      reach_.include(position);
      // As a tensor, so that the normal's sign does not matter and a ragged band's errors cancel.
      add_outer(shear_, patch.area / patch.volume, traction, normal);
      add_outer(shear_, patch.area / patch.volume, normal, traction);
      most_sheared = std::max(most_sheared, {norm(traction) / patch.volume, position}, is_lighter);
    }

    // Mostly closing, and not sliding; and by far more than sound material would under that pressure.
    const double overlap = patch.young * closing - 3 * pressure;
    if (closing > 0.5 * strain && overlap > 0) {
      overlap_ += overlap;
      closed_area_ += patch.area;
      most_overlapped = std::max(most_overlapped, {overlap / patch.volume, position}, is_lighter);
    }
  }

  static bool is_lighter(const Place& a, const Place& b) { return a.weight < b.weight; }

  int dimension_;
  Bounds reach_;
  Tensor shear_{};
  double overlap_ = 0;  // its volume, times E
  double closed_area_ = 0;
};

}  // namespace

Message closed_crack(const Scene& scene, const Solution& solution) {
  if (solution.most_damage <= damage_level::severed) {
    return std::nullopt;
  }
  const Lips lips(scene, solution);
  const auto start = [&](const Lips::Place& place) {
    return concat("the crack at ", scene.rounding.text(weightiest(scene.mesh.comm, place).position),
                  " is closed, and with -split ", scene.problem.model.split);
  };
  const double missing = scene.depth * lips.missing_force(scene.rounding.mesh_size());
  const std::string& split = scene.problem.model.split;
  // Under no_tension broken material can only open, so what seems an overlap there is an error of the normal.
  if (missing > allowed_share * solution.force_scale && split != "no_tension") {
    return concat(start(lips.most_overlapped),
                  " its lips pass through each other. In contact they would carry a force of the order of ",
                  roughly(missing), ". Use ", split == "hybrid" ? "" : "-split hybrid or ",
                  "-split no_tension.");
  }
  const double shear = scene.depth * lips.shear_force();
  const bool is_a_spot = lips.length() < 2 * scene.problem.material.ell;  // crushed, and not cracked
  if (shear > allowed_share * solution.force_scale && !is_a_spot) {
    return concat(start(lips.most_sheared), " its lips lock. It carries a shear force of about ",
                  roughly(shear), ", where a crack without friction has none. Use -split ",
                  split == "hybrid" ? "voldev" : "hybrid",
                  ", under which it slides unless it is pressed hard.");
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
