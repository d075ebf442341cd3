#include "cleave/stepping/diagnosis.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/measures/survey.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr const char* force_cure =
    " To follow the part past its peak, prescribe a displacement or add -load_control dissipation; to close "
    "in on the load that "
    "breaks it, add -load_adaptive.";

constexpr const char* pressure_cure =
    " A crack under a given pressure runs without end. To follow it, give -crack_volume instead; to close in "
    "on "
    "the pressure that starts it, add -load_adaptive.";

bool has_dead_pressure(const Problem& problem) { return problem.fluid && !problem.fluid->is_volume; }

}  // namespace

Diagnosis::Diagnosis(const Problem& problem, Simulation& simulation, const LoadCurve& curve)
    : problem_(problem),
      mesh_(simulation.mesh()),
      conditions_(simulation.conditions()),
      solver_(simulation.solver()),
      curve_(curve) {}

bool Diagnosis::is_cracked(const State& state) const {
  return on_any_rank(mesh_.comm,
                     std::ranges::any_of(state.phase_field, [](double phi) { return phi > 0.9; }));
}

double Diagnosis::work_of_forces(double t, const State& state) const {
  std::vector<double> force(state.displacement.size());
  conditions_.external_force(t, force);
  return global_dot(mesh_.comm, force, state.displacement) +
         (has_dead_pressure(problem_) ? solver_.fluid_work() : 0);
}

// κ ∫ H. With no κ, what is left of (1 - φ)² plays its part.
double Diagnosis::residual_energy() const {
  const CellFields fields = solver_.cell_fields();
  double sum = 0;
  for (std::size_t i = 0; i < mesh_.cells.size(); ++i) {
    const Cell& cell = mesh_.cells[i];
    sum += cell.owned
               ? fields.history[i] * volume_of(mesh_, cell) * depth_at(problem_, centre_of(mesh_, cell))
               : 0;
  }
  return std::max(problem_.model.kappa, 1e-10) * global_sum(mesh_.comm, sum);
}

// By Clapeyron's theorem, twice the elastic energy is f·u plus the same product on the supports. So forces
// supply most of the energy when f·u exceeds it; a part pulled apart by its supports does not pass that test.
bool Diagnosis::has_collapsed(double t) const {
  if (!conditions_.has_dead_loads()) {
    return false;
  }
  const State state = solver_.state();
  if (!is_cracked(state)) {
    return false;
  }
  const double energy = solver_.elastic_energy();
  return energy > curve_.largest_elastic_energy() && work_of_forces(t, state) > energy &&
         residual_energy() > energy / 4;
}

bool Diagnosis::is_running_away(double t, double earlier_energy) const {
  const double energy = solver_.elastic_energy();
  if (energy <= 1000 * earlier_energy) {
    return false;
  }
  const CellLaws& laws = conditions_.laws();
  const double softest = laws.range(&Material::mu).least;
  const double stiffest = laws.range([](const Material& one) { return one.unbreakable ? 0 : one.mu; }).most;
  const State state = solver_.state();
  return energy > 1000 * earlier_energy * stiffest / softest && is_cracked(state) &&
         work_of_forces(t, state) > energy;
}

std::string Diagnosis::load_carried() const {
  const std::optional<Peak> peak = curve_.main_peak();
  if (!peak) {
    return "";
  }
  return concat(" The most that it carried was ", curve_.columns()[peak->column], " = ", peak->force,
                ", at t = ", peak->t, '.');
}

std::string Diagnosis::explain_collapse() const {
  const std::optional<std::string> piece = loose_piece(mesh_, conditions_, solver_.state().phase_field);
  if (has_dead_pressure(problem_) && !conditions_.has_loads()) {
    return "The pressure in the cracks is more than the part can carry." + load_carried() + pressure_cure;
  }
  const std::string cause = "The prescribed force is more than the part can carry.";
  if (!piece) {
    return cause + load_carried() + force_cure;
  }
  return cause + " " + *piece + load_carried() + " Support that piece, or take the force off it." +
         force_cure;
}

std::optional<std::string> Diagnosis::explain_failure(double t) const {
  const State state = solver_.state();
  if (!is_cracked(state)) {
    return std::nullopt;
  }
  const std::optional<std::string> piece = loose_piece(mesh_, conditions_, state.phase_field);
  // The solves may break down on the way to a collapse.
  const double largest = curve_.largest_elastic_energy();
  if (conditions_.has_dead_loads() && (piece || (largest > 0 && work_of_forces(t, state) > 1000 * largest))) {
    return explain_collapse();
  }
  if (piece) {
    return *piece + " Support that piece, keep -kappa above 0, or end the run sooner with -load_stop_force.";
  }
  return std::nullopt;
}

}  // namespace cleave
