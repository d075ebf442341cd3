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

constexpr const char* work_name = "external_work";
constexpr const char* forces_name = "nodal_forces";  // only a handover has this field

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
      return std::make_unique<PaperScheme>(comm, 0, settings.omega, std::nullopt,
                                           !sweep.fem().laws().declaration().traits.is_variational);
    case Scheme::combined:
      return std::make_unique<PaperScheme>(comm, settings.depth, settings.omega,
                                           Switch(settings.switch_after, settings.cycle_guard));
  }
  throw std::invalid_argument("there is no such scheme");
}

// The forces that hold a state, and the work that has been done on the way to it.
struct Loading {
  std::vector<double> forces;  // at the owned nodes
  std::vector<LoadPoint> coupled;
  double work = 0;
};

}  // namespace

class Solver::Parts {
 public:
  Parts(const MeshedProblem& part, const Gauges& gauges)
      : settings(part.problem.staggered),
        gauges(gauges),
        sweep(part),
        control(part.problem, gauges, sweep.fem(), sweep.coupled(), sweep.phase_solver()),
        staggered(settings, sweep),
        accelerator(make_accelerator(sweep, settings)),
        plain(part.mesh.comm, 0, 1, std::nullopt),
        x(sweep.size()),
        loading{std::vector<double>(sweep.displacement(std::span(x)).size()), sweep.coupled().load_points()} {
    keep_as_accepted();
    if (settings.scheme == Scheme::automatic && !part.problem.load.control) {
      predictor.emplace(sweep, part.conditions);
    }
  }

  void save_unknowns(FieldSet& fields) const {
    fields.add(FieldSpec::nodal_vector(displacement_name, sweep.mesh().dimension),
               sweep.displacement(std::span(x)));
    fields.add(FieldSpec::nodal_scalar(phase_field_name), sweep.phase_field(std::span(x)));
  }

  void load_unknowns(const FieldSet& fields) {
    std::ranges::copy(fields[phase_field_name], std::ranges::copy(fields[displacement_name], x.begin()).out);
  }

  // The checksums of old checkpoints depend on the order of these fields.
  void keep_as_accepted() {
    accepted = {t, {}};
    save_unknowns(accepted.fields);
    sweep.fem().point_state().save(accepted.fields);
    sweep.coupled().save(accepted.fields);
    accepted.fields.add_number(work_name, loading.work);
    accepted_loading = loading;
  }

  // The state of the law is not among what an attempt can change.
  void roll_back() {
    load_unknowns(accepted.fields);
    sweep.coupled().load(accepted);
  }

  [[nodiscard]] FieldSet iterate_fields() {
    FieldSet fields;
    save_unknowns(fields);
    sweep.coupled().save(fields);
    return fields;
  }

  void measure_forces() {
    sweep.load(x);
    const std::span<const double> forces = sweep.fem().internal_force();
    loading.forces.assign(forces.begin(), forces.end());
    loading.coupled = sweep.coupled().load_points();
  }

  // Adds the work since the accepted state, by the trapezoidal rule.
  void sum_work() {
    const std::vector<double>& start = accepted.displacement();
    double work = 0;
    for (std::size_t i = 0; i < start.size(); ++i) {
      work += (loading.forces[i] + accepted_loading.forces[i]) / 2 * (x[i] - start[i]);
    }
    loading.work = accepted_loading.work + global_sum(sweep.mesh().comm, work);
    for (std::size_t k = 0; k < loading.coupled.size(); ++k) {
      const LoadPoint& now = loading.coupled[k];
      const LoadPoint& before = accepted_loading.coupled[k];
      loading.work += (now.force + before.force) / 2 * (now.displacement - before.displacement);
    }
  }

  // Turns the reference load into the one that path following has found.
  void scale_to_path() {
    t *= control.factor();
    for (double& displacement : sweep.displacement(std::span(x))) {
      displacement *= control.factor();
    }
    sweep.fem().set_drive_factor(1);
    sweep.coupled().scale(control.factor(), t);
  }

  // Returns to the accepted fields, under the loads of the target. `iterate` is null unless an attempt is
  // resumed.
  Staggered::Plan begin(const StepTarget& target, Attempt attempt, const SweepObserver& observer,
                        const FieldSet* iterate) {
    if (!std::exchange(is_accepted, false)) {
      accelerator = make_accelerator(sweep, settings);  // with no memory of that attempt
    }
    t = target.t;
    roll_back();
    if (iterate != nullptr) {
      sweep.coupled().resume(*iterate);
    }
    sweep.begin_step(t, x);
    sweep.coupled().advance(accepted.t, t);
    sweep.set_control(target.path ? &control : nullptr);
    if (target.path) {
      sweep.fem().set_displacement(accepted.displacement());
      sweep.fem().set_phase_field(accepted.phase_field());
      sweep.coupled().follow_damage();
      control.aim(*target.path, {t, sweep.phase_field(std::span(x)), accepted.t == 0, iterate != nullptr});
    }
    if (attempt == Attempt::safe) {
      return {.accelerator = &plain, .loose = false, .observer = &observer};
    }
    return {.accelerator = accelerator.get(),
            .loose = settings.scheme == Scheme::automatic,
            .observer = &observer};
  }

  StepOutcome iterate(const Staggered::Plan& plan) {
    StepOutcome outcome = staggered.solve(x, plan);
    if (sweep.is_controlled()) {
      scale_to_path();
    }
    measure_forces();
    sum_work();
    if (outcome.ending != Ending::converged) {
      sweep.reset();
    }
    return outcome;
  }

  const StaggeredSettings& settings;
  const Gauges& gauges;
  Sweep sweep;
  PathControl control;
  Staggered staggered;
  std::unique_ptr<Accelerator> accelerator;
  PaperScheme plain;
  std::optional<Predictor> predictor;  // only the automatic scheme has one

  // The latest attempt. The couplings hold their own part of it.
  double t = 0;
  std::vector<double> x;
  Loading loading;
  bool is_accepted = true;

  State accepted;
  Loading accepted_loading;
};

Solver::Solver(const MeshedProblem& part, const Gauges& gauges)
    : parts_(std::make_unique<Parts>(part, gauges)) {}

Solver::~Solver() = default;

StepOutcome Solver::solve(const StepTarget& target, Attempt attempt, const SweepObserver& observer) {
  Staggered::Plan plan = parts_->begin(target, attempt, observer, nullptr);
  if (plan.loose && parts_->predictor) {
    plan.guess = parts_->predictor->guess(target.t, parts_->x);
  }
  return parts_->iterate(plan);
}

StepOutcome Solver::resume(const StepTarget& target, Attempt attempt, const SweepObserver& observer,
                           int sweeps_spent) {
  const FieldSet iterate = parts_->iterate_fields();
  std::vector<double> guess = parts_->x;
  Staggered::Plan plan = parts_->begin(target, attempt, observer, &iterate);
  parts_->sweep.prescribe(target.t, guess);
  parts_->sweep.phase_solver().project(parts_->sweep.phase_field(std::span(guess)));
  plan.guess = guess;
  plan.sweeps_spent = sweeps_spent;
  return parts_->iterate(plan);
}

std::optional<std::vector<double>> Solver::sizes_for_couplings(double t) {
  CoupledFields& coupled = parts_->sweep.coupled();
  coupled.load(parts_->accepted);
  coupled.advance(parts_->accepted.t, t);
  return coupled.wanted_sizes();
}

void Solver::set_force_scale(double force) { parts_->staggered.set_force_scale(force); }

void Solver::accept() {
  parts_->sweep.fem().commit_state();
  parts_->keep_as_accepted();
  parts_->is_accepted = true;
  if (parts_->predictor) {
    parts_->predictor->record(parts_->t, parts_->x);
  }
}

const State& Solver::accepted() const { return parts_->accepted; }

void Solver::restore(const State& state) {
  Parts& parts = *parts_;
  parts.t = state.t;
  parts.load_unknowns(state.fields);
  parts.sweep.coupled().load(state);
  parts.sweep.fem().load_state(state.fields);
  parts.sweep.load(parts.x);
  parts.sweep.closure().reset(state.displacement());
  parts.measure_forces();
  parts.loading.work = state.fields.number(work_name);
  parts.keep_as_accepted();
  if (parts.predictor) {
    parts.predictor->clear();
  }
}

double Solver::t() const { return parts_->t; }

StepValues Solver::values() {
  Discretisation& fem = parts_->sweep.fem();
  const Discretisation::Crack crack = fem.crack();
  std::vector<double> gauges = parts_->gauges.read(t(), fem, coupled());
  parts_->gauges.read_contours(t(), fem, gauges);
  return {.elastic_energy = fem.elastic_energy(),
          .fracture_energy = crack.energy,
          .external_work = parts_->loading.work,
          .crack_size = crack.size,
          .gauges = std::move(gauges)};
}

const Discretisation& Solver::fem() const { return parts_->sweep.fem(); }

const CoupledFields& Solver::coupled() const { return parts_->sweep.coupled(); }

std::span<const double> Solver::internal_force() { return parts_->sweep.fem().internal_force(); }

double Solver::elastic_energy() { return parts_->sweep.fem().elastic_energy(); }

// The interpolated fields are not in equilibrium on a finer mesh, so the forces that held them go with them.
Handover Solver::hand_over() const {
  Handover handover{parts_->accepted, parts_->iterate_fields()};
  handover.accepted.fields.add(
      FieldSpec::nodal_vector(forces_name, fem().mesh().dimension, Transfer::stay_on_nodes),
      parts_->accepted_loading.forces);
  return handover;
}

void Solver::take_over(const Handover& handover) {
  restore(handover.accepted);
  parts_->accepted_loading.forces = handover.accepted.fields[forces_name];
  parts_->load_unknowns(handover.iterate);
  parts_->sweep.coupled().resume(handover.iterate);
}

std::string Solver::description() const {
  return concat("u: ", parts_->sweep.displacement_solver().linear().description(),
                "; phi: ", parts_->sweep.phase_solver().linear().description());
}

}  // namespace cleave
