#include "cleave/solver/solver.hpp"

#include <cmath>

#include "cleave/acceleration/auto_scheme.hpp"
#include "cleave/acceleration/paper_scheme.hpp"
#include "cleave/base/text.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/solver/predictor.hpp"
#include "cleave/solver/staggered.hpp"

namespace cleave {
namespace {

std::unique_ptr<Accelerator> make_accelerator(const Sweep& sweep, const StaggeredSettings& settings) {
  MPI_Comm comm = sweep.mesh().comm;
  switch (settings.scheme) {
    case Scheme::automatic:
      return std::make_unique<AutoScheme>(comm, sweep.size(), sweep.size() - sweep.mesh().owned_nodes);

    case Scheme::plain:
      return std::make_unique<PaperScheme>(comm, 0, 1, std::nullopt);
    case Scheme::anderson:
      return std::make_unique<PaperScheme>(comm, settings.depth, 1, std::nullopt);
    case Scheme::relaxation:
      return std::make_unique<PaperScheme>(comm, 0, settings.omega, std::nullopt);
    default:
      return std::make_unique<PaperScheme>(comm, settings.depth, settings.omega,
                                           Switch(settings.switch_after, settings.cycle_guard));
  }
}

// The fields at one time, with the nodal forces that hold them.
struct Snapshot {
  double t = 0;
  double external_work = 0;
  std::vector<double> x;
  std::vector<double> forces;
};

}  // namespace

class Solver::Parts {
 public:
  Parts(const Problem& problem, const Mesh& mesh, const Conditions& conditions, const Gauges& gauges)
      : settings(problem.staggered),
        gauges(gauges),
        sweep(problem, mesh, conditions),
        staggered(problem.staggered, sweep),
        accelerator(make_accelerator(sweep, problem.staggered)),
        plain(mesh.comm, 0, 1, std::nullopt) {
    accepted.x.resize(sweep.size());
    accepted.forces.resize(sweep.displacement(std::span(accepted.x)).size());
    latest = accepted;
    if (problem.staggered.scheme == Scheme::automatic) {
      predictor.emplace(sweep, conditions);
    }
  }

  // Completes `latest` from its fields. The work is summed by the trapezoidal rule.
  void take_forces() {
    sweep.load(latest.x);
    const std::span<const double> forces = sweep.fem().internal_force();
    latest.forces.assign(forces.begin(), forces.end());
    double work = 0;
    for (std::size_t i = 0; i < forces.size(); ++i) {
      work += (forces[i] + accepted.forces[i]) / 2 * (latest.x[i] - accepted.x[i]);
    }
    latest.external_work = accepted.external_work + global_sum(sweep.mesh().comm, work);
  }

  const StaggeredSettings& settings;
  const Gauges& gauges;
  Sweep sweep;
  Staggered staggered;
  std::unique_ptr<Accelerator> accelerator;
  PaperScheme plain;
  std::optional<Predictor> predictor;  // of the automatic scheme alone
  Snapshot accepted;
  Snapshot latest;
  bool is_accepted = true;  // the latest attempt
};

Solver::Solver(const Problem& problem, const Mesh& mesh, const Conditions& conditions, const Gauges& gauges)
    : parts_(std::make_unique<Parts>(problem, mesh, conditions, gauges)) {}

Solver::~Solver() = default;

StepOutcome Solver::solve(double t, Attempt attempt, const SweepObserver& observer) {
  Parts& parts = *parts_;

  if (!std::exchange(parts.is_accepted, false)) {
    parts.accelerator = make_accelerator(parts.sweep, parts.settings);  // with no memory of that attempt
  }
  parts.latest.t = t;
  parts.latest.x = parts.accepted.x;
  parts.sweep.begin_step(t, parts.latest.x);

  Staggered::Plan plan{.accelerator = &parts.plain, .loose = false, .guess = {}, .observer = &observer};
  if (attempt == Attempt::as_configured) {
    plan.accelerator = parts.accelerator.get();
    if (parts.predictor) {
      plan.loose = true;
      plan.guess = parts.predictor->guess(t, parts.latest.x);
    }
  }
  StepOutcome outcome = parts.staggered.solve(parts.latest.x, plan);
  parts.take_forces();
  if (outcome.ending != Ending::converged) {
    parts.sweep.reset();
  }
  return outcome;
}

void Solver::accept() {
  parts_->sweep.fem().commit_history();
  parts_->accepted = parts_->latest;
  parts_->is_accepted = true;
  if (parts_->predictor) {
    parts_->predictor->record(parts_->latest.t, parts_->latest.x);
  }
}

StepValues Solver::values() {
  Discretisation& fem = parts_->sweep.fem();
  const Snapshot& latest = parts_->latest;
  const Discretisation::Crack crack = fem.crack();
  return {.elastic_energy = fem.elastic_energy(),
          .fracture_energy = crack.energy,
          .external_work = latest.external_work,
          .crack_size = crack.size,
          .gauges = parts_->gauges.read(latest.t, fem.displacement(), fem.phase_field(), latest.forces)};
}

State Solver::state() {
  const Snapshot& latest = parts_->latest;
  const auto displacement = parts_->sweep.displacement(std::span(latest.x));
  const auto phase_field = parts_->sweep.phase_field(std::span(latest.x));
  return {.t = latest.t,
          .external_work = latest.external_work,
          .displacement = {displacement.begin(), displacement.end()},
          .phase_field = {phase_field.begin(), phase_field.end()},
          .history = parts_->sweep.fem().history()};
}

CellFields Solver::cell_fields() { return parts_->sweep.fem().cell_fields(); }

void Solver::restore(const State& state) {
  Parts& parts = *parts_;
  parts.latest.t = state.t;
  std::copy(state.phase_field.begin(), state.phase_field.end(),
            std::copy(state.displacement.begin(), state.displacement.end(), parts.latest.x.begin()));
  parts.sweep.fem().set_history(state.history);
  parts.take_forces();
  parts.latest.external_work = state.external_work;
  parts.accepted = parts.latest;
  if (parts.predictor) {
    parts.predictor->clear();
  }
}

std::string Solver::description() const {
  return concat("u: ", parts_->sweep.displacement_solver().linear().description(),
                "; phi: ", parts_->sweep.phase_solver().linear().description());
}

double expected_memory(const Mesh& mesh) {
  // From the benchmark's runs. A factor takes a little more for each unknown as the mesh grows.
  constexpr double libraries = 50e6;
  const double unknowns = 1.0 * mesh.dimension * mesh.global_nodes;
  return libraries * size_of(mesh.comm) + (mesh.dimension == 2 ? 3200 : 2800) * unknowns;
}

}  // namespace cleave
