#include "cleave/adapt/marker.hpp"

#include <limits>

#include "cleave/mesh/geometry.hpp"
#include "cleave/model/damage_levels.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

Marker::Marker(const Problem& problem, const Mesh& mesh, const CellLaws& laws)
    : mesh_(mesh),
      laws_(laws),
      refine_(problem.refine.value_or(RefineSettings{})),
      stress_error_(problem, mesh, laws),
      sizes_(cell_sizes(mesh)) {
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    if (sizes_[cell] > rule_of(cell).finest()) {
      coarse_cells_.push_back(cell);
    }
  }
}

double Marker::damage_in(int cell, std::span<const double> phase_field) const {
  double most = 1e-9;
  for (int a = 0; a <= mesh_.dimension; ++a) {
    most = std::max(most, phase_field[mesh_.cells[cell].nodes[a]]);
  }
  return rule_of(cell).damage(std::min(most, 1.0));
}

double Marker::shelter_of(int cell, std::span<const PointSupports::Support> supports) const {
  return supports.empty() ? 0 : sheltered_size(supports, centre_of(mesh_, mesh_.cells[cell]));
}

// Near a point support it takes a real crack, and not the support's own damage.
bool Marker::outruns(int cell, std::span<const double> phase_field,
                     std::span<const PointSupports::Support> supports) const {
  const double damage = damage_in(cell, phase_field);
  return sizes_[cell] > rule_of(cell).for_crack(damage) && rule_of(cell).can_break() &&
         (damage > damage_level::core || sizes_[cell] > shelter_of(cell, supports));
}

bool Marker::crack_outruns_mesh(std::span<const double> phase_field,
                                std::span<const PointSupports::Support> supports) const {
  return on_any_rank(mesh_.comm, std::ranges::any_of(coarse_cells_, [&](int cell) {
                       return outruns(cell, phase_field, supports);
                     }));
}

std::vector<Point> Marker::cracked_places(std::span<const double> phase_field) const {
  std::vector<Point> places;
  for (int cell = 0; cell < std::ssize(mesh_.cells); ++cell) {
    if (mesh_.cells[cell].owned && damage_in(cell, phase_field) > damage_level::core) {
      places.push_back(centre_of(mesh_, mesh_.cells[cell]));
    }
  }
  return places;
}

std::optional<std::vector<double>> Marker::sizes(const Solution& solution) const {
  constexpr double margin = 1.5;
  std::vector<double> sizes(sizes_.size(), std::numeric_limits<double>::infinity());
  bool is_too_coarse = false;
  for (const int cell : coarse_cells_) {
    const SizeRule rule = rule_of(cell);
    if (!rule.can_break()) {
      continue;
    }
    const double size = std::min(rule.for_profile(damage_in(cell, solution.phase_field)),
                                 rule.for_energy(solution.cell_fields.driving_energy[cell] + 1e-300));
    if (size / margin < sizes_[cell]) {
      const double least =
          outruns(cell, solution.phase_field, solution.supports) ? 0 : shelter_of(cell, solution.supports);
      is_too_coarse = is_too_coarse || sizes_[cell] > std::max(size, least);
      sizes[cell] = std::max(size / margin, least);
    }
  }
  is_too_coarse = lower_for_stress(solution, sizes) || is_too_coarse;
  if (!on_any_rank(mesh_.comm, is_too_coarse)) {
    return std::nullopt;
  }
  // What a large cell says of its inside is too little to go by for long.
  constexpr double most_shrinking = 3;
  for (const int cell : coarse_cells_) {
    sizes[cell] = std::max(sizes[cell], sizes_[cell] / most_shrinking);
  }
  return sizes;
}

// A body that follows an uneven eigenstrain freely has no stress, but linear cells cannot quite follow it.
// Their energy is then all error, and no mesh makes the error a small share of it. So as long as it is mostly
// error, it is measured against the energy that the eigenstrain could have caused.
double Marker::negligible_error(const Solution& solution, std::span<const double> errors) const {
  if (solution.eigenstrain == nullptr || solution.energy == 0) {
    return 0;
  }
  double total = 0;
  for (std::size_t cell = 0; cell < errors.size(); ++cell) {
    total += mesh_.cells[cell].owned ? errors[cell] : 0;
  }
  const bool is_mostly_error = global_sum(mesh_.comm, total) > 0.7 * solution.present_energy;
  return is_mostly_error
             ? refine_.tolerance_in(mesh_.dimension) * stress_error_.restrained_energy(*solution.eigenstrain)
             : 0;
}

// Returns whether the error is beyond the tolerance. A cell's error goes with its size to the power d + 2,
// and the fewest cells meet a total if all have the same error. Cells that are not to be cut do not count.
bool Marker::lower_for_stress(const Solution& solution, std::vector<double>& sizes) const {
  std::vector<double> errors = stress_error_.of_cells(solution.cell_fields.stress);
  const double negligible = negligible_error(solution, errors);
  double total = 0;
  for (const int cell : coarse_cells_) {
    errors[cell] = sizes_[cell] > shelter_of(cell, solution.supports) ? errors[cell] : 0;
    total += mesh_.cells[cell].owned ? errors[cell] : 0;
  }
  const double allowed = std::max(refine_.tolerance_in(mesh_.dimension) * solution.energy, negligible);
  if (!(global_sum(mesh_.comm, total) > allowed && allowed > 0)) {
    return false;
  }
  const double power = mesh_.dimension + 2;
  double weight = 0;
  for (const int cell : coarse_cells_) {
    weight += mesh_.cells[cell].owned ? std::pow(errors[cell], mesh_.dimension / power) : 0;
  }
  // Cuts take a cell below the size asked for, so the error comes out at about 0.7 of what is aimed at.
  const double aim = 1.2 * allowed;
  const double each = std::pow(aim / global_sum(mesh_.comm, weight), power / 2);
  for (const int cell : coarse_cells_) {
    if (errors[cell] > each) {
      const double size = sizes_[cell] * std::pow(each / errors[cell], 1 / power);
      sizes[cell] = std::min(sizes[cell], std::max(size, shelter_of(cell, solution.supports)));
    }
  }
  return true;
}

}  // namespace cleave
