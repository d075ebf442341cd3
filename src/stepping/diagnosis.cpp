#include "cleave/stepping/diagnosis.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/conditions/proportional.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/measures/survey.hpp"
#include "cleave/model/damage_levels.hpp"
#include "cleave/model/stiffness.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

Diagnosis::Diagnosis(const Problem& problem, Simulation& simulation, const LoadCurve& curve)
    : problem_(problem),
      mesh_(simulation.mesh()),
      laws_(simulation.part().laws),
      conditions_(simulation.part().conditions),
      solver_(simulation.solver()),
      curve_(curve) {}

const CoupledLoad* Diagnosis::dead_coupled_load() const {
  for (const Coupling& coupling : problem_.couplings) {
    if (coupling.load && coupling.load->is_dead) {
      return &*coupling.load;
    }
  }
  return nullptr;
}

bool Diagnosis::has_dead_loads() const { return conditions_.has_loads() || dead_coupled_load() != nullptr; }

bool Diagnosis::is_cracked() const {
  return on_any_rank(mesh_.comm, std::ranges::any_of(solver_.fem().owned_phase_field(),
                                                     [](double phi) { return phi > damage_level::cracked; }));
}

double Diagnosis::work_of_dead_loads(double t) const {
  const std::span<const double> displacement = solver_.fem().owned_displacement();
  std::vector<double> force(displacement.size());
  conditions_.external_force(t, force);
  double work = global_dot(mesh_.comm, force, displacement);
  const std::vector<CoupledLoad> loads = coupled_loads(problem_);
  const std::vector<LoadPoint> points = solver_.coupled().load_points();
  for (std::size_t k = 0; k < loads.size(); ++k) {
    work += loads[k].is_dead ? points[k].force * points[k].displacement : 0;
  }
  return work;
}

std::optional<std::string> Diagnosis::find_loose_piece() const {
  return loose_piece(mesh_, conditions_, solver_.fem().owned_phase_field());
}

// Returns κ ∫ H. With no κ, what is left of (1 - φ)² plays its part.
double Diagnosis::residual_energy() const {
  const CellFields fields = solver_.fem().cell_fields();
  double sum = 0;
  for (std::size_t i = 0; i < mesh_.cells.size(); ++i) {
    const Cell& cell = mesh_.cells[i];
    sum += cell.owned ? fields.driving_energy[i] * volume_of(mesh_, cell) *
                            depth_at(problem_, centre_of(mesh_, cell))
                      : 0;
  }
  return std::max(problem_.model.kappa, 1e-10) * global_sum(mesh_.comm, sum);
}

// By Clapeyron's theorem, twice the elastic energy is f·u plus the same product on the supports. So forces
// supply most of the energy when f·u exceeds it; a part pulled apart by its supports does not pass that test.
bool Diagnosis::has_collapsed(double t) const {
  if (!has_dead_loads() || !is_cracked()) {
    return false;
  }
  const double energy = solver_.elastic_energy();
  return energy > curve_.largest_elastic_energy() && work_of_dead_loads(t) > energy &&
         residual_energy() > energy / 4;
}

bool Diagnosis::is_running_away(double t, double earlier_energy) const {
  const double energy = solver_.elastic_energy();
  if (energy <= 1000 * earlier_energy) {
    return false;
  }
  const double softest = laws_.range(shear_modulus<double>).least;
  const double stiffest =
      laws_.range([](const Material& one) { return one.unbreakable ? 0 : shear_modulus(one); }).most;
  return energy > 1000 * earlier_energy * stiffest / softest && is_cracked() &&
         work_of_dead_loads(t) > energy;
}

std::string Diagnosis::load_carried() const {
  const std::optional<Peak> peak = curve_.load().peak();
  if (!peak) {
    return "";
  }
  if (peak->column == Peak::t_column) {
    return concat(" The most that it carried was the load at t = ", peak->t, '.');
  }
  return concat(" The most that it carried was ", peak->name, " = ", peak->force, ", at t = ", peak->t, '.');
}

bool Diagnosis::could_follow_path() const {
  std::vector<std::vector<int>> nodes;
  nodes.reserve(problem_.conditions.size());
  for (int index = 0; index < std::ssize(problem_.conditions); ++index) {
    const std::span<const int> own = conditions_.nodes_of(index);
    nodes.emplace_back(own.begin(), own.end());
  }
  return laws_.declaration().traits.is_homogeneous && responds_in_proportion(problem_, mesh_, nodes);
}

// It names only options that are not in use, and that this model would accept.
std::string Diagnosis::force_cure() const {
  const bool is_adaptive = problem_.load.adaptive;
  std::string cure = " To follow the part past its peak, prescribe a displacement";
  if (could_follow_path()) {
    cure += is_adaptive ? ", or replace the adaptive steps by -load_control dissipation"
                        : " or add -load_control dissipation";
  }
  const bool has_closed_in = is_adaptive || problem_.staggered.on_failure == OnFailure::cut;
  return cure + (has_closed_in ? "." : "; to close in on the load that breaks it, add -load_adaptive.");
}

std::string Diagnosis::explain_collapse() const {
  const std::optional<std::string> piece = find_loose_piece();
  if (const CoupledLoad* load = dead_coupled_load(); load != nullptr && !conditions_.has_loads()) {
    return load->overload + load_carried() + ' ' + load->cure;
  }
  const std::string cause = "The prescribed force is more than the part can carry.";
  if (!piece) {
    return cause + load_carried() + force_cure();
  }
  return cause + " " + *piece + load_carried() + " Support that piece, or take the force off it." +
         force_cure();
}

bool Diagnosis::was_collapsing(double t) const {
  const double largest = curve_.largest_elastic_energy();
  return has_dead_loads() && is_cracked() &&
         (find_loose_piece() || (largest > 0 && work_of_dead_loads(t) > 1000 * largest));
}

std::optional<std::string> Diagnosis::explain_failure() const {
  if (const std::optional<std::string> piece = is_cracked() ? find_loose_piece() : std::nullopt) {
    return *piece + " Support that piece, keep -kappa above 0, or end the run sooner with -load_stop_force.";
  }
  return std::nullopt;
}

}  // namespace cleave
