// The staggered map is a solve for u and then one for φ. It acts on this rank's u and φ, stacked in one
// array.
#pragma once

#include <optional>
#include <string>

#include "cleave/acceleration/stopping.hpp"
#include "cleave/coupling/coupled_fields.hpp"
#include "cleave/fem/closure.hpp"
#include "cleave/solver/displacement_solver.hpp"
#include "cleave/solver/path_control.hpp"
#include "cleave/solver/phase_solver.hpp"

namespace cleave {

// How hard the two inner solves work.
struct Effort {
  double step_accuracy;  // see FieldSnes::set_accuracy
  double newton_atol;
  double newton_rtol;
  double phase_rtol;
};

class Sweep {
 public:
  // The argument must outlive this.
  explicit Sweep(const MeshedProblem& part);

  [[nodiscard]] const Mesh& mesh() const { return fem_.mesh(); }
  [[nodiscard]] std::size_t size() const { return split_ + mesh().owned_nodes; }

  template <class Scalar>
  [[nodiscard]] std::span<Scalar> displacement(std::span<Scalar> x) const {
    return x.first(split_);
  }
  template <class Scalar>
  [[nodiscard]] std::span<Scalar> phase_field(std::span<Scalar> x) const {
    return x.subspan(split_);
  }

  [[nodiscard]] bool is_controlled() const { return control_ != nullptr; }
  Discretisation& fem() { return fem_; }
  Closure& closure() { return closure_; }
  CoupledFields& coupled() { return coupled_; }
  DisplacementSolver& displacement_solver() { return displacement_; }
  PhaseSolver& phase_solver() { return phase_; }

  // While a control is set, it finds the load in each sweep.
  void set_control(PathControl* control) { control_ = control; }

  // Hands both fields to the discretisation.
  void load(std::span<const double> x);

  // Sets x's prescribed values to those of time t.
  void prescribe(double t, std::span<double> x) const;

  // Sets the loads of time t, and x's prescribed values.
  void begin_step(double t, std::span<double> x);

  // Forgets all that earlier solves have left in matrices and preconditioners.
  void reset();

  // Sweeps from x, which must be loaded, with each field's increment times ω. Returns the reason if a solve
  // fails.
  std::optional<std::string> apply(std::span<double> x, double omega, const Effort& effort);

  // Returns the L² norms of a - b, or of a if b is empty.
  [[nodiscard]] FieldNorms norms(std::span<const double> a, std::span<const double> b = {}) const;

 private:
  const Conditions& conditions_;
  std::size_t split_;
  Discretisation fem_;
  Closure closure_;
  LinearMethod method_;
  std::shared_ptr<const Dissection> dissection_;
  CoupledFields coupled_;
  DisplacementSolver displacement_;
  PhaseSolver phase_;
  PathControl* control_ = nullptr;
};

}  // namespace cleave
