#include "cleave/solver/solver.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/acceleration/auto_scheme.hpp"
#include "cleave/acceleration/paper_scheme.hpp"
#include "cleave/base/text.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/solver/predictor.hpp"
#include "cleave/solver/staggered.hpp"

namespace cleave {
namespace {

bool minimises_no_energy(const Law& law) {
  return law.form == SplitForm::hybrid || law.driving_force == DrivingForce::rankine;
}

std::unique_ptr<Accelerator> make_accelerator(Sweep& sweep, const StaggeredSettings& settings) {
  MPI_Comm comm = sweep.mesh().comm;
  switch (settings.scheme) {
    case Scheme::automatic:
      return std::make_unique<AutoScheme>(comm, sweep.size(), sweep.size() - sweep.mesh().owned_nodes);
    case Scheme::plain:
      return std::make_unique<PaperScheme>(comm, 0, 1, std::nullopt);
    case Scheme::anderson:
      return std::make_unique<PaperScheme>(comm, settings.depth, 1, std::nullopt);
    case Scheme::relaxation:
      return std::make_unique<PaperScheme>(
          comm, 0, settings.omega, std::nullopt,
          std::ranges::any_of(sweep.fem().laws().typical(), minimises_no_energy));
    case Scheme::combined:
      return std::make_unique<PaperScheme>(comm, settings.depth, settings.omega,
                                           Switch(settings.switch_after, settings.cycle_guard));
  }
  throw std::invalid_argument("there is no such scheme");
}

// The fields at one time, with the nodal forces that hold them.
struct Snapshot {
  double t = 0;
  double external_work = 0;
  std::vector<double> x;
  std::vector<double> forces;
  std::vector<double> temperature;
  double crack_pressure = 0;
  double crack_volume = 0;

  void set_fields(std::span<const double> displacement, std::span<const double> phase_field) {
    std::ranges::copy(phase_field, std::ranges::copy(displacement, x.begin()).out);
  }
};

}  // namespace

class Solver::Parts {
 public:
  Parts(const Problem& problem, const Mesh& mesh, const Conditions& conditions, const Gauges& gauges)
      : settings(problem.staggered),
        conditions(conditions),
        gauges(gauges),
        sweep(problem, mesh, conditions),
        heat(sweep.make_heat_solver()),
        control(problem, gauges, sweep.fem(), sweep.phase_solver()),
        staggered(problem.staggered, sweep),
        accelerator(make_accelerator(sweep, problem.staggered)),
        plain(mesh.comm, 0, 1, std::nullopt) {
    accepted.x.resize(sweep.size());
    accepted.forces.resize(sweep.displacement(std::span(accepted.x)).size());
    if (conditions.heat() != nullptr) {
      accepted.temperature = conditions.heat()->given_temperature(0);
    }
    latest = accepted;
    sweep.fem().set_temperature(latest.temperature);
    if (problem.staggered.scheme == Scheme::automatic && !problem.load.control) {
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
    if (conditions.fluid()) {
      latest.crack_pressure = sweep.fem().crack_pressure();
      latest.crack_volume = sweep.fem().crack_volume().value;
      latest.external_work += (latest.crack_pressure + accepted.crack_pressure) / 2 *
                              (latest.crack_volume - accepted.crack_volume);
    }
  }

  // Gives `latest` the temperature of time t. Nothing acts back on that, so it is found once for each step.
  void warm_to(double t) {
    if (conditions.heat() != nullptr && std::exchange(warmed_to, t) != t) {
      latest.temperature = heat ? accepted.temperature : conditions.heat()->given_temperature(t);
      if (heat) {
        heat->advance(accepted.t, t, latest.temperature);
      }
    }
    sweep.fem().set_temperature(latest.temperature);
  }

  // Turns the reference load into the one that was found.
  void scale_to_path() {
    latest.t *= control.factor();
    for (double& displacement : sweep.displacement(std::span(latest.x))) {
      displacement *= control.factor();
    }
    sweep.fem().set_drive_factor(1);
    sweep.fem().set_crack_pressure(control.factor() * sweep.fem().crack_pressure());
    warm_to(latest.t);
  }

  // Sets `latest` to the accepted fields under the loads of time t.
  Staggered::Plan begin(double t, Attempt attempt, const SweepObserver& observer, bool is_resumed) {
    if (!std::exchange(is_accepted, false)) {
      accelerator = make_accelerator(sweep, settings);  // with no memory of that attempt
    }
    latest.t = t;
    latest.x = accepted.x;
    sweep.fem().set_temperature(accepted.temperature);
    sweep.fem().set_crack_pressure(is_resumed ? latest.crack_pressure : accepted.crack_pressure);
    sweep.begin_step(t, latest.x);
    warm_to(t);
    if (path_step) {
      sweep.load(accepted.x);
      control.aim(*path_step, {t, sweep.phase_field(std::span(latest.x)), accepted.t == 0, is_resumed});
      sweep.set_control(&control);
    }
    if (attempt == Attempt::safe) {
      return {.accelerator = &plain, .loose = false, .observer = &observer};
    }
    return {.accelerator = accelerator.get(),
            .loose = settings.scheme == Scheme::automatic,
            .observer = &observer};
  }

  StepOutcome iterate(const Staggered::Plan& plan) {
    StepOutcome outcome = staggered.solve(latest.x, plan);
    if (path_step) {
      scale_to_path();
    }
    take_forces();
    if (outcome.ending != Ending::converged) {
      sweep.reset();
    }
    return outcome;
  }

  State state_of(const Snapshot& snapshot) {
    const auto displacement = sweep.displacement(std::span(snapshot.x));
    const auto phase_field = sweep.phase_field(std::span(snapshot.x));
    return {.t = snapshot.t,
            .external_work = snapshot.external_work,
            .displacement = {displacement.begin(), displacement.end()},
            .phase_field = {phase_field.begin(), phase_field.end()},
            .history = sweep.fem().history(),
            .temperature = snapshot.temperature,
            .crack_pressure = snapshot.crack_pressure};
  }

  const StaggeredSettings& settings;
  const Conditions& conditions;
  const Gauges& gauges;
  Sweep sweep;
  std::unique_ptr<HeatSolver> heat;
  std::optional<double> warmed_to;  // the time of the latest temperature
  PathControl control;
  std::optional<PathStep> path_step;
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
  Staggered::Plan plan = parts_->begin(t, attempt, observer, false);
  if (plan.loose && parts_->predictor) {
    plan.guess = parts_->predictor->guess(t, parts_->latest.x);
  }
  return parts_->iterate(plan);
}

std::span<const double> Solver::temperature_at(double t) {
  parts_->warm_to(t);
  return parts_->sweep.fem().temperature();
}

StepOutcome Solver::resume(double t, Attempt attempt, const SweepObserver& observer, int sweeps_spent) {
  std::vector<double> iterate = parts_->latest.x;
  Staggered::Plan plan = parts_->begin(t, attempt, observer, true);
  parts_->sweep.prescribe(t, iterate);
  parts_->sweep.phase_solver().project(parts_->sweep.phase_field(std::span(iterate)));
  plan.guess = iterate;
  plan.sweeps_spent = sweeps_spent;
  return parts_->iterate(plan);
}

void Solver::follow(const PathStep& step) { parts_->path_step = step; }

double Solver::t() const { return parts_->latest.t; }

void Solver::set_force_scale(double force) { parts_->staggered.set_force_scale(force); }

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
  std::vector<double> gauges = parts_->gauges.read(latest.t, fem);
  parts_->gauges.read_contours(latest.t, fem, gauges);
  return {.elastic_energy = fem.elastic_energy(),
          .fracture_energy = crack.energy,
          .external_work = latest.external_work,
          .crack_size = crack.size,
          .gauges = std::move(gauges)};
}

State Solver::state() { return parts_->state_of(parts_->latest); }

std::span<const double> Solver::phase_field() const { return parts_->sweep.fem().phase_field(); }

std::span<const double> Solver::internal_force() { return parts_->sweep.fem().internal_force(); }

double Solver::elastic_energy() { return parts_->sweep.fem().elastic_energy(); }

double Solver::self_force() const { return parts_->sweep.fem().self_force(); }

double Solver::fluid_work() const {
  const Discretisation& fem = parts_->sweep.fem();
  return fem.crack_pressure() != 0 ? fem.crack_pressure() * fem.crack_volume().value : 0;
}

CellFields Solver::cell_fields() { return parts_->sweep.fem().cell_fields(); }

void Solver::restore(const State& state) {
  Parts& parts = *parts_;
  parts.latest.t = state.t;
  parts.latest.set_fields(state.displacement, state.phase_field);
  // At the start the formula is better than what a coarser mesh has made of it.
  parts.latest.temperature =
      state.t == 0 && parts.heat ? parts.conditions.heat()->given_temperature(0) : state.temperature;
  parts.warmed_to.reset();
  parts.sweep.fem().set_temperature(parts.latest.temperature);
  parts.sweep.fem().set_crack_pressure(state.crack_pressure);
  parts.sweep.fem().set_history(state.history);
  parts.sweep.fem().reset_closure(state.displacement);
  parts.take_forces();
  parts.latest.external_work = state.external_work;
  parts.accepted = parts.latest;
  if (parts.predictor) {
    parts.predictor->clear();
  }
}

Handover Solver::hand_over() {
  State iterate = state();
  return {parts_->state_of(parts_->accepted), parts_->accepted.forces, std::move(iterate.displacement),
          std::move(iterate.phase_field), iterate.crack_pressure};
}

void Solver::take_over(const Handover& handover) {
  restore(handover.accepted);
  parts_->accepted.forces = handover.forces;
  parts_->latest.set_fields(handover.displacement, handover.phase_field);
  parts_->latest.crack_pressure = handover.crack_pressure;
}

std::string Solver::description() const {
  return concat("u: ", parts_->sweep.displacement_solver().linear().description(),
                "; phi: ", parts_->sweep.phase_solver().linear().description());
}

}  // namespace cleave
