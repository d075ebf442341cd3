#include "cleave/solver/sweep.hpp"

#include <cmath>

#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

void relax(std::span<double> field, Vec solution, double omega) {
  const VecReader solved(solution);
  if (omega == 1) {
    std::copy(solved.begin(), solved.end(), field.begin());
    return;
  }
  for (std::size_t i = 0; i < field.size(); ++i) {
    field[i] += omega * (solved[i] - field[i]);
  }
}

// Σ volume |a - b|² over the nodes; b may be null.
template <int Components>
double weighted_squares(std::span<const double> volumes, const double* a, const double* b) {
  double sum = 0;
  for (std::size_t node = 0; node < volumes.size(); ++node) {
    double square = 0;
    for (std::size_t i = Components * node; i < Components * (node + 1); ++i) {
      const double difference = b != nullptr ? a[i] - b[i] : a[i];
      square += difference * difference;
    }
    sum += volumes[node] * square;
  }
  return sum;
}

}  // namespace

Sweep::Sweep(const MeshedProblem& part)
    : conditions_(part.conditions),
      split_(static_cast<std::size_t>(part.mesh.dimension) * part.mesh.owned_nodes),
      fem_(part.problem, part.mesh, part.assignment()),
      closure_(fem_),
      method_(factor_pays(fem_.graph()) ? LinearMethod::factor : LinearMethod::multigrid),
      coupled_({part, fem_, method_, dissection_}),
      displacement_(fem_, conditions_, coupled_.multiplier(), method_, dissection_),
      // Under bounds only the nodes near the crack are free, and they change from solve to solve.
      phase_(
          fem_, part.problem.model.irreversibility,
          phase_field_is_bounded(fem_, part.problem.model.irreversibility) ? LinearMethod::smoother : method_,
          dissection_) {}

void Sweep::load(std::span<const double> x) {
  fem_.set_displacement(displacement(x));
  fem_.set_phase_field(phase_field(x));
  coupled_.follow_damage();
}

void Sweep::prescribe(double t, std::span<double> x) const {
  conditions_.prescribe_displacement(t, displacement(x));
  conditions_.prescribe_phase_field(t, phase_field(x));
}

void Sweep::begin_step(double t, std::span<double> x) {
  closure_.reset(displacement(x));
  prescribe(t, x);
  displacement_.set_time(t);
  phase_.begin_step(phase_field(x));
}

void Sweep::reset() {
  fem_.forget_matrices();
  displacement_.reset();
  phase_.linear().discard_preconditioner();
}

std::optional<std::string> Sweep::apply(std::span<double> x, double omega, const Effort& effort) {
  static const Event displacement_event("DisplacementSolve");
  static const Event phase_event("PhaseSolve");
  {
    const Timed timed(displacement_event);
    Multiplier* multiplier = coupled_.multiplier();
    const double old_multiplier = multiplier != nullptr ? multiplier->value() : 0;
    displacement_.linear().set_accuracy(effort.step_accuracy);
    auto failure = displacement_.solve(displacement(x), effort.newton_atol, effort.newton_rtol);
    // φ is not to see a crack that is shut where it should be open. Loose solves would shut the wrong points.
    while (!failure && closure_.review(VecReader(displacement_.solution()))) {
      displacement_.linear().set_accuracy(0.002);
      failure = displacement_.solve(fem_.displacement().first(split_), effort.newton_atol, 0);
    }
    if (failure) {
      return "the solve for the displacement " + *failure;
    }
    relax(displacement(x), displacement_.solution(), omega);
    fem_.set_displacement(displacement(x));
    if (multiplier != nullptr) {
      multiplier->set_value(std::lerp(old_multiplier, multiplier->value(), omega));
    }
  }
  const Timed timed(phase_event);
  phase_.linear().set_accuracy(effort.step_accuracy);
  if (const auto failure = control_ != nullptr ? control_->solve(phase_field(x), effort.phase_rtol)
                                               : phase_.solve(phase_field(x), effort.phase_rtol)) {
    return "the solve for the phase field " + *failure;
  }
  relax(phase_field(x), phase_.solution(), omega);
  return std::nullopt;
}

FieldNorms Sweep::norms(std::span<const double> a, std::span<const double> b) const {
  const std::span<const double> volumes = fem_.nodal_volumes();
  const auto of_vectors = mesh().dimension == 2 ? weighted_squares<2> : weighted_squares<3>;
  std::array sums{of_vectors(volumes, a.data(), b.empty() ? nullptr : b.data()),
                  weighted_squares<1>(volumes, a.data() + split_, b.empty() ? nullptr : b.data() + split_)};
  global_sum(mesh().comm, sums);
  return {std::sqrt(sums[0] / fem_.depth()), std::sqrt(sums[1] / fem_.depth())};
}

}  // namespace cleave
