#include "cleave/solver/constrained_step.hpp"

#include <algorithm>
#include <numeric>

#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

// As multiples of a node's stiffness. The weak one keeps the matrix definite while a body has yet to touch.
constexpr double stiff_spring = 1000;
constexpr double weak_spring = 1e-6;

// Of each field in one list with each in the other, row after row.
std::vector<double> products(MPI_Comm comm, const std::vector<std::vector<double>>& rows,
                             const std::vector<std::vector<double>>& columns) {
  std::vector<double> sums;
  for (const auto& row : rows) {
    for (const auto& column : columns) {
      sums.push_back(std::transform_reduce(row.begin(), row.end(), column.begin(), 0.0));
    }
  }
  global_sum(comm, sums);
  return sums;
}

}  // namespace

ConstrainedStep::ConstrainedStep(Discretisation& fem, const Constraints& constraints, FieldSnes& linear)
    : fem_(fem),
      constraints_(constraints),
      linear_(linear),
      dimension_(fem.graph().mesh().dimension),
      active_(constraints.permanent().begin(), constraints.permanent().end()),
      weak_springs_(active_.size()) {
  for (const Constraints::Candidate& candidate : constraints.candidates()) {
    const auto constraint = std::ranges::lower_bound(active_, candidate.node, {}, &NodalConstraint::node);
    const Point normal = constraint->free_part(candidate.at_first.normal);
    add_outer(weak_springs_[constraint - active_.begin()], weak_spring * candidate.stiffness, normal, normal);
  }
}

bool ConstrainedStep::set_active(std::vector<NodalConstraint> constraints) {
  const auto count = [](const NodalConstraint& constraint) { return constraint.directions().size(); };
  const bool has_changed =
      on_any_rank(fem_.graph().mesh().comm, !std::ranges::equal(constraints, active_, {}, count, count));
  active_ = std::move(constraints);
  steps_with_modes_ = has_changed ? 0 : steps_with_modes_;
  return has_changed;
}

void ConstrainedStep::reset() {
  modes_.clear();
  steps_with_modes_ = 0;
}

// A spring is left alone while its normal has hardly turned, so that the factor need not follow.
void ConstrainedStep::update_springs() {
  NodalMatrix& matrix = linear_.matrix();
  if (std::exchange(matrix_age_, matrix.clearings()) != matrix.clearings()) {
    springs_.assign(active_.size(), {});
  }
  const std::span<const std::uint8_t> fixed = fem_.displacement_equation().fixed;
  matrix.open();
  for (std::size_t k = 0; k < active_.size(); ++k) {
    const NodalConstraint& constraint = active_[k];
    const int node = constraint.node();
    Tensor change = weak_springs_[k];
    for (const NodalConstraint::Direction& held : constraint.directions()) {
      Point normal = held.normal;
      for (int i = 0; i < dimension_; ++i) {
        normal[i] = fixed[node * dimension_ + i] == 0 ? normal[i] : 0;
      }
      add_outer(change, stiff_spring * constraint.stiffness(), normal, normal);
    }
    const double whole = contract(change, change);
    for (int i = 0; i < 3; ++i) {
      add_scaled(change[i], -1, springs_[k][i]);
    }
    if (contract(change, change) <= 1e-6 * whole) {
      continue;
    }
    const NodalMatrix::Block block = matrix.block(node, false, matrix.graph().slot(node, node));
    for (int i = 0; i < dimension_; ++i) {
      add_scaled(springs_[k][i], 1, change[i]);
      for (int j = 0; j < dimension_; ++j) {
        block(i, j) += change[i][j];
      }
    }
    matrix.changed()[node] = 1;
  }
  matrix.close();
}

void ConstrainedStep::project(std::span<double> field) const {
  for (const NodalConstraint& constraint : active_) {
    const Point whole = at_node(field, constraint.node(), dimension_);
    add_at_node(field, constraint.node(), dimension_, 1, difference(constraint.free_part(whole), whole));
  }
}

// One Newton step for the part around each mode. Returns whether that took much from the modes' stiffness.
bool ConstrainedStep::relax_modes() {
  MPI_Comm comm = fem_.graph().mesh().comm;
  std::vector<Nodal> forces;
  for (Nodal& mode : modes_) {
    project(mode);
    forces.push_back(fem_.stiffness_times(mode));
  }
  std::vector<double> stiffness = products(comm, modes_, forces);
  schur_ = Spectrum(stiffness);
  least_stiffness_ = least_stiffness_ > 0 ? least_stiffness_ : 1e-14 * schur_.value(schur_.size() - 1);

  std::vector<Nodal> steps;
  for (std::size_t k = 0; k < modes_.size(); ++k) {
    for (const int unknown : linear_.fixed()) {
      forces[k][unknown] = 0;
    }
    project(forces[k]);
    steps.push_back(linear_.solve_linear(forces[k]));
    project(steps[k]);
    std::ranges::transform(modes_[k], steps[k], modes_[k].begin(), std::minus{});
  }
  const std::vector<double> drop = products(comm, steps, forces);
  std::ranges::transform(stiffness, drop, stiffness.begin(),
                         [](double whole, double lost) { return whole - 10 * lost; });
  return Spectrum(stiffness).value(0) < -least_stiffness_;
}

void ConstrainedStep::renew_modes() {
  static const Event event("RigidModes");
  const Timed timed(event);
  if (modes_.empty()) {
    for (const RigidBody& body : constraints_.rigid_bodies()) {
      for (std::size_t mode = 0; mode < body.free_modes(); ++mode) {
        body.add_mode(mode, modes_.emplace_back(static_cast<std::size_t>(dimension_) * fem_.graph().size()));
      }
    }
  }
  constexpr int most_passes = 12;
  bool is_off = !modes_.empty();
  for (int pass = 0; pass < most_passes && is_off; ++pass) {
    is_off = relax_modes();
  }
}

// A renewal takes a solve for each mode, so it comes at such intervals that it adds a quarter to the solves.
void ConstrainedStep::follow_matrix() {
  update_springs();
  if (steps_with_modes_ == 0 || steps_with_modes_ >= 4 * modes_.size()) {
    renew_modes();
    steps_with_modes_ = 0;
  }
  ++steps_with_modes_;
}

void ConstrainedStep::add_free_motion(std::span<const double> forces, std::span<double> motion) const {
  if (!modes_.empty()) {
    std::vector<double> loads;
    loads.reserve(modes_.size());
    for (const Nodal& mode : modes_) {
      loads.push_back(std::transform_reduce(mode.begin(), mode.end(), forces.begin(), 0.0));
    }
    global_sum(fem_.graph().mesh().comm, loads);
    const std::vector<double> amounts = schur_.solve(loads, least_stiffness_);
    for (std::size_t k = 0; k < modes_.size(); ++k) {
      std::ranges::transform(motion, modes_[k], motion.begin(),
                             [&](double sum, double term) { return sum + amounts[k] * term; });
    }
  }
  project(motion);
}

void ConstrainedStep::complete(double t, std::span<const double> residual, std::span<double> step) const {
  add_free_motion(residual, step);
  if (constraints_.has_contact()) {
    const double share = constraints_.safe_share(t, fem_.displacement(), step);
    std::ranges::transform(step, step.begin(), [&](double whole) { return share * whole; });
  }
}

bool ConstrainedStep::is_release_doubtful(std::span<const double> forces, double residual) const {
  const std::span<const int> obstacles = constraints_.obstacles();
  // For each obstacle, these count the nodes that pull, and sum the squares of the nodes' forces and of the
  // forces that would move those nodes as far in a bulky part.
  std::vector<double> sums(3 * obstacles.size());
  for (const NodalConstraint& constraint : active_) {
    for (const NodalConstraint::Direction& held : constraint.directions()) {
      if (const auto found = std::ranges::find(obstacles, held.condition); found != obstacles.end()) {
        const double push = dot(held.dual, at_node(forces, constraint.node(), dimension_));
        const auto first = static_cast<std::size_t>(3 * (found - obstacles.begin()));
        const double in_bulk = constraint.stiffness() *
                               dot(held.normal, at_node(fem_.displacement(), constraint.node(), dimension_));
        sums[first] += push < 0 ? 1 : 0;
        sums[first + 1] += push * push;
        sums[first + 2] += in_bulk * in_bulk;
      }
    }
  }
  global_sum(fem_.graph().mesh().comm, sums);
  for (std::size_t first = 0; first < sums.size(); first += 3) {
    // A residual that is large beside the second force comes from a running crack, and not from the step's
    // error.
    const bool is_step_error = residual < 0.005 * std::sqrt(sums[first + 2]);
    if (sums[first] > 0 && std::sqrt(sums[first + 1]) < 10 * residual && is_step_error) {
      return true;
    }
  }
  return false;
}

}  // namespace cleave
