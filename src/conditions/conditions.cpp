#include "cleave/conditions/conditions.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/file_format.hpp"
#include "cleave/base/text.hpp"
#include "cleave/conditions/look_ahead.hpp"
#include "cleave/conditions/mechanisms.hpp"
#include "cleave/conditions/proportional.hpp"
#include "cleave/conditions/regions.hpp"
#include "cleave/conditions/supports.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/halo.hpp"

namespace cleave {
namespace {

void require_supports(const Mesh& mesh, std::span<const std::uint8_t> fixed, const char* joining) {
  const std::optional<FreePiece> piece = find_free_piece(mesh, fixed);
  if (!piece) {
    return;
  }
  const std::string options =
      mesh.dimension == 2 ? "-bc_NAME_ux and -bc_NAME_uy" : "-bc_NAME_ux, -bc_NAME_uy and -bc_NAME_uz";
  const std::string freedom =
      piece->unsupported ? "has no support, so it is free to move and turn" : "is free to " + piece->motion;
  if (piece->pieces == 1) {
    throw InputError(concat("-bcs: the body ", freedom, ". Hold it against that rigid motion with ", options,
                            "; single points will do."));
  }
  throw InputError(concat("-bcs: the mesh is in ", piece->pieces, " separate pieces, and the one at ",
                          piece->extent, ' ', freedom, ". Hold it against that rigid motion with ", options,
                          ", or join the pieces ", joining, "."));
}

}  // namespace

Conditions::Conditions(const Problem& problem, const Mesh& mesh, const CellLaws& laws)
    : problem_(problem),
      mesh_(mesh),
      rounding_(mesh),

      displacement_(mesh, rounding_, Dirichlet::Kind::vector),
      phase_field_(mesh, rounding_, Dirichlet::Kind::fraction) {
  const Selector selector(mesh, rounding_);
  if (problem.model.axisymmetric) {
    displacement_.add(Expression("0", problem.plane_origin + " (nodes stay on the axis)"),
                      nodes_on_axis(problem, mesh, rounding_));
  }
  std::vector<std::vector<int>> selected;
  for (const Condition& condition : problem.conditions) {
    selected.push_back(selector.nodes(condition.selection));
    bind_values(condition, selected.back());
  }
  bind_unbreakable_regions(laws.regions());
  LoadedBody body{problem, mesh, {}};
  if (!problem.cracks.empty()) {
    body.adrift = nodes_adrift(mesh, bind_cracks(selector));
  }
  for (std::size_t index = 0; index < selected.size(); ++index) {
    bind_loads(selector, body, problem.conditions[index], selected[index]);
    first_load_.push_back(loads_.size());
  }
  for (int axis = 0; axis < mesh.dimension; ++axis) {
    if (const auto& value = problem.body_force[axis]) {
      loads_.push_back(Neumann::body_force(body, *value, axis));
    }
  }
  has_loads_ = has_loads_ || !loads_.empty();
  if (Constraints::are_in(problem)) {
    bind_constraints({selector, displacement_, selected, laws});
  }
}

void Conditions::bind_constraints(const Constraints::Inputs& inputs) {
  const std::span<const std::vector<int>> selected = inputs.selected;
  constraints_ = std::make_unique<Constraints>(problem_, mesh_, inputs);
  fixed_or_rigid_.assign(displacement_.fixed().begin(), displacement_.fixed().end());
  for (std::size_t index = 0; index < selected.size(); ++index) {
    for (const std::size_t node : problem_.conditions[index].rigid ? selected[index] : std::vector<int>{}) {
      std::fill_n(&fixed_or_rigid_[node * mesh_.dimension], mesh_.dimension, 1);
    }
  }
}

// A ring can neither widen nor turn inside out without strain.
std::vector<std::uint8_t> Conditions::held_against_rigid_motion() const {
  std::vector<std::uint8_t> held(fixed_displacement().begin(), fixed_displacement().end());
  for (std::size_t radial = 0; problem_.model.axisymmetric && radial < held.size(); radial += 2) {
    held[radial] = 1;
  }
  return held;
}

std::vector<std::uint8_t> Conditions::supported_displacement() const {
  std::vector<std::uint8_t> supported = held_against_rigid_motion();
  for (const NodalConstraint& constraint :
       constraints_ ? constraints_->permanent() : std::span<const NodalConstraint>{}) {
    std::fill_n(&supported[static_cast<std::size_t>(constraint.node()) * mesh_.dimension], mesh_.dimension,
                1);
  }
  return supported;
}

void Conditions::keep_unbalanced_part(double t, std::span<const double> displacement,
                                      std::span<double> residual) const {
  if (constraints_) {
    constraints_->keep_unbalanced_part(t, displacement, residual);
  }
  clear_fixed(residual);
}

void Conditions::check_ahead() const {
  if (problem_.load.control) {
    require_proportional_loads(problem_, mesh_, condition_nodes_);
  }
  check_values_ahead();
  const std::vector<std::uint8_t> held = held_against_rigid_motion();
  if (!constraints_) {
    require_supports(mesh_, held, how_to_join(problem_.mesh));
  }
  require_no_mechanism(mesh_, held, constraints_.get(), how_to_join(problem_.mesh));
}

void Conditions::bind_values(const Condition& condition, const std::vector<int>& nodes) {
  for (int axis = 0; axis < mesh_.dimension; ++axis) {
    if (const auto& value = condition.displacement[axis]; value && !condition.rigid) {
      displacement_.add(*value, nodes, axis);
    }
  }
  if (condition.phase_field) {
    phase_field_.add(*condition.phase_field, nodes);
  }
  condition_nodes_.push_back(owned_among(mesh_, nodes));
}

void Conditions::bind_loads(const Selector& selector, const LoadedBody& body, const Condition& condition,
                            std::span<const int> nodes) {
  has_loads_ = has_loads_ || any_given(condition.force) || any_given(condition.moment);
  int held_axes = 0;
  for (int axis = 0; axis < mesh_.dimension; ++axis) {
    if (const auto& value = condition.force[axis]; value && !condition.rigid) {
      loads_.push_back(
          Neumann::total_force(body, *value, axis,
                               selector.facets(condition.selection, nodes, *value,
                                               "a force to be spread, unless the nodes are _rigid")));
    }
    held_axes += condition.displacement[axis] ? 1 : 0;
    if (const auto& value = condition.traction[axis]) {
      loads_.push_back(
          Neumann::traction(body, *value, axis, selector.facets(condition.selection, nodes, *value)));
    }
  }
  if (const auto& value = condition.pressure) {
    if (held_axes == mesh_.dimension) {
      throw InputError(value->origin() + ": the pressure can do nothing, because the same condition " +
                       "prescribes the whole displacement. Give one of the two.");
    }
    loads_.push_back(Neumann::pressure(
        body, *value, selector.boundary_facets(condition.selection, nodes, *value, "a pressure")));
  }
}

void Conditions::bind_unbreakable_regions(std::span<const int> cell_regions) {
  int material = 0;
  for (const Region& region : problem_.regions) {
    ++material;
    if (region.material.unbreakable) {
      phase_field_.add(
          Expression("0", region.selection.option + "_unbreakable"),
          nodes_of_cells(mesh_, [&](std::size_t cell) { return cell_regions[cell] == material; }));
    }
  }
}

std::vector<int> Conditions::bind_cracks(const Selector& selector) {
  std::vector<int> broken;
  for (const InitialCrack& crack : problem_.cracks) {
    const std::vector<int> selected = selector.nodes(crack.selection);
    const auto is_selected = [&](int node) { return std::ranges::binary_search(selected, node); };
    std::vector<int> nodes = nodes_of_cells(mesh_, [&](std::size_t cell) {
      return mesh_.cells[cell].in_initial_crack ||
             std::ranges::any_of(mesh_.cells[cell].corners(), is_selected);
    });
    // The cells beside the crack give way to what the user holds; only the crack itself can conflict.
    std::erase_if(nodes, [&](int node) { return fixed_phase_field()[node] != 0 && !is_selected(node); });
    phase_field_.add(Expression("1", crack.selection.origin + " (the initial crack " + crack.name + ")"),
                     nodes);
    crack_nodes_.push_back(owned_among(mesh_, selected));
    broken.insert(broken.end(), nodes.begin(), nodes.end());
  }
  return broken;
}

// The steps that are not tried here are checked when their turn comes.
void Conditions::check_values_ahead() const {
  double work = displacement_.work() + phase_field_.work();
  for (const Neumann& load : loads_) {
    work += load.work();
  }
  work += constraints_ ? static_cast<double>(mesh_.owned_nodes) / 10 : 0;

  std::vector<double> scratch(static_cast<std::size_t>(mesh_.owned_nodes) * mesh_.dimension);
  for (const double t : times_to_try(mesh_.comm, problem_.load, work)) {
    prescribe_displacement(t, scratch);
    phase_field_.apply(t, scratch);

    agree(mesh_.comm, [&] {
      for (const Neumann& load : loads_) {
        load.try_at(t);
      }
      add_loads_on_rigid_bodies(t, scratch);
    });
  }
}

std::vector<int> Conditions::all_crack_nodes() const {
  std::vector<int> all;
  for (const std::vector<int>& nodes : crack_nodes_) {
    all.insert(all.end(), nodes.begin(), nodes.end());
  }
  return all;
}

void Conditions::prescribe_displacement(double t, std::span<double> displacement) const {
  displacement_.apply(t, displacement);
  if (constraints_) {
    constraints_->prescribe(t, displacement);
  }
}

void Conditions::prescribe_phase_field(double t, std::span<double> phase_field) const {
  phase_field_.apply(t, phase_field);
}

void Conditions::external_force(double t, std::span<double> force) const {
  std::ranges::fill(force, 0);
  agree(mesh_.comm, [&] {
    for (const Neumann& load : loads_) {
      load.add_to(t, force);
    }
    add_loads_on_rigid_bodies(t, force);
  });
}

void Conditions::add_loads_on_rigid_bodies(double t, std::span<double> force) const {
  for (const RigidBody& body : constraints_ ? constraints_->rigid_bodies() : std::span<const RigidBody>{}) {
    body.add_load(t, force);
  }
}

double Conditions::work_in(const Advance& advance, double t, std::span<const double> displacement) const {
  double work = 0;
  agree(mesh_.comm, [&] {
    for (const Neumann& load : loads_) {
      work += load.work_in(advance, t, displacement);
    }
  });
  return global_sum(mesh_.comm, work);
}

Point Conditions::applied_force(int condition, double t) const {
  Point sum{};
  agree(mesh_.comm, [&] {
    for (std::size_t load = first_load_[condition]; load < first_load_[condition + 1]; ++load) {
      add_scaled(sum, 1, loads_[load].resultant(t));
    }
  });
  return sum;
}

}  // namespace cleave
