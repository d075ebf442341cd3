// A coupling on one mesh, as the solver sees it. It acts on the solid through the eigenstrains and the terms
// of the Discretisation, and keeps its state in named fields. All functions are collective.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/fem/discretisation.hpp"
#include "cleave/linear/dissection.hpp"
#include "cleave/linear/preconditioner.hpp"
#include "cleave/record/warning.hpp"

namespace cleave {

// What Coupling::bind may use. All that it refers to outlives the CoupledField.
struct CouplingSite {
  const MeshedProblem& part;
  Discretisation& fem;

  // A coupling that solves an equation of its own passes these to its FieldSnes.
  LinearMethod method;
  std::shared_ptr<const Dissection>& dissection;
};

// The values of a CoupledLoad.
struct LoadPoint {
  double force;
  double displacement;
};

// A generalised force that is not given. The solve for u finds it as a Lagrange multiplier, so that the
// generalised displacement has a prescribed value.
class Multiplier {
 public:
  struct Constraint {
    double shortfall;              // the prescribed value minus the present one
    std::vector<double> gradient;  // of the present value, by the displacements of the owned nodes
    double slope;                  // of the present value, by the multiplier
  };

  virtual ~Multiplier() = default;
  [[nodiscard]] virtual double value() const = 0;
  virtual void set_value(double value) = 0;
  [[nodiscard]] virtual double prescribed() const = 0;
  [[nodiscard]] virtual Constraint constraint() const = 0;

  // Returns the words that follow "the solve for the displacement" when no value meets the constraint.
  [[nodiscard]] virtual std::string failure() const = 0;
};

class CoupledField {
 public:
  virtual ~CoupledField() = default;

  // Throws InputError for a value that will be faulty at a later step.
  virtual void check_ahead() const {}

  // The first adds its present state to the fields. The second returns to an accepted state, before each
  // attempt at a load step.
  virtual void save(FieldSet& fields) const = 0;
  virtual void load(const State& accepted) = 0;

  // Takes over what the sweeps of an unfinished attempt have found so far.
  virtual void resume(const FieldSet& /*iterate*/) {}

  // It is called whenever the discretisation has been given the fields of a new iterate.
  virtual void follow_damage() {}

  // Goes from the loaded state at one time to the loads of the other, before the sweeps begin.
  virtual void advance(double from, double to) = 0;

  // Multiplies its load by a factor, which takes it to the load of time t. Path following calls this.
  virtual void scale(double factor, double t) = 0;

  // Returns about the largest stress that it would cause if the body could not move.
  [[nodiscard]] virtual double stress_scale() const = 0;

  // It must return a value if, and only if, its Coupling has a load.
  [[nodiscard]] virtual std::optional<LoadPoint> load_point() const { return std::nullopt; }
  [[nodiscard]] virtual Multiplier* multiplier() { return nullptr; }

  // These follow the order of Coupling::columns and Coupling::probed_fields. The fields include the ghosts.
  [[nodiscard]] virtual std::vector<double> column_values() const { return {}; }
  [[nodiscard]] virtual std::vector<std::span<const double>> probed_fields() const { return {}; }

  // Returns what puts its answer for the present, converged step in doubt.
  [[nodiscard]] virtual std::optional<Warning> warning() const { return std::nullopt; }

  // Returns the size that each local cell needs for its present field, or nothing if no cell is too large.
  [[nodiscard]] virtual std::optional<std::vector<double>> wanted_sizes() const { return std::nullopt; }
};

}  // namespace cleave
