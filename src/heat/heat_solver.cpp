#include "cleave/heat/heat_solver.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/heat/thermal.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

// The equation is linear. Newton's method only takes out what an inexact solve leaves.
SnesHandle create_refining_snes(MPI_Comm comm) {
  SnesHandle snes;
  check(SNESCreate(comm, snes.out()));
  check(SNESSetType(snes, SNESNEWTONLS));
  check(SNESSetTolerances(snes, 1e-300, 1e-7, 1e-9, 20, 1000));
  SNESLineSearch search = nullptr;
  check(SNESGetLineSearch(snes, &search));
  check(SNESLineSearchSetType(search, SNESLINESEARCHNONE));
  return snes;
}

Lanes conductivity_of(const MaterialOf<Lanes>& material) { return material[thermal_conductivity]; }

// Calls `visit(ghost, slot, neighbour, conductance)` for each link of an owned node.
template <class Visit>
void visit_links(const NodeGraph& graph, const Conduction& conduction, int node, const Visit& visit) {
  for (const bool ghost : {false, true}) {
    const double* conductances = conduction.conductances[ghost ? 1 : 0].data() + graph.start(node, ghost);
    const std::span<const int> neighbours = graph.neighbours(node, ghost);
    for (int slot = 0; slot < std::ssize(neighbours); ++slot) {
      visit(ghost, slot, neighbours[slot], conductances[slot]);
    }
  }
}

}  // namespace

HeatSolver::HeatSolver(const CouplingSite& site)
    : graph_(site.fem.graph()),
      conditions_(site.part.problem, site.part.mesh),
      halo_(site.fem.halo()),
      conduction_(assemble_conduction(site.fem)),
      snes_(create_refining_snes(graph_.mesh().comm)),
      linear_(snes_, "heat_", site.fem, {false, conditions_.fixed(), conductivity_of}, site.method,
              site.dissection) {
  Mat matrix = linear_.matrix().mat();
  check(MatCreateVecs(matrix, solution_.out(), residual_.out()));
  const auto function = [](SNES /*snes*/, Vec x, Vec residual, void* context) {
    return callback([&] { static_cast<HeatSolver*>(context)->compute_residual(x, residual); });
  };
  const auto jacobian = [](SNES /*snes*/, Vec /*x*/, Mat /*operator*/, Mat /*matrix*/, void* context) {
    return callback([&] { static_cast<HeatSolver*>(context)->update_matrix(); });
  };
  check(SNESSetFunction(snes_, residual_, function, this));
  check(SNESSetJacobian(snes_, matrix, matrix, jacobian, this));
  linear_.set_accuracy(1e-7);
}

void HeatSolver::try_conditions(double t) const {
  std::vector<double> temperature(graph_.size());
  conditions_.prescribe(t, temperature);
  static_cast<void>(conditions_.exchange(t));
}

void HeatSolver::compute_residual(Vec temperature, Vec residual) {
  std::vector<double> local(graph_.mesh().coordinates.size());
  std::ranges::copy(VecReader(temperature), local.begin());
  halo_.spread(local);
  const VecWriter entries(residual);
  for (int node = 0; node < graph_.size(); ++node) {
    double sum = diagonal_[node] * local[node] - source_[node];
    visit_links(graph_, conduction_, node, [&](bool /*ghost*/, int /*slot*/, int other, double conductance) {
      sum += conductance * (local[node] - local[other]);
    });
    entries[node] = conditions_.fixed()[node] != 0 ? 0 : sum;
  }
}

void HeatSolver::update_matrix() {
  const auto is_near = [](double a, double b) { return std::abs(a - b) <= 1e-9 * a; };
  if (!on_any_rank(graph_.mesh().comm, !std::ranges::equal(diagonal_, matrix_diagonal_, is_near))) {
    return;
  }
  matrix_diagonal_ = diagonal_;
  const std::span<const std::uint8_t> fixed = conditions_.fixed();
  NodalMatrix& matrix = linear_.matrix();
  matrix.open();
  matrix.clear();
  for (int node = 0; node < graph_.size(); ++node) {
    double own = diagonal_[node];
    visit_links(graph_, conduction_, node, [&](bool ghost, int slot, int other, double conductance) {
      own += conductance;
      matrix.block(node, ghost, slot)(0, 0) = fixed[node] != 0 || fixed[other] != 0 ? 0 : -conductance;
    });
    matrix.block(node, false, graph_.slot(node, node))(0, 0) = own;
    matrix.changed()[node] = 1;
  }
  matrix.close();
  linear_.discard_preconditioner();
  linear_.review_preconditioner();
}

void HeatSolver::solve_stage(double t, double span, std::span<const double> base,
                             std::vector<double>& temperature) {
  HeatConditions::Exchange exchange = conditions_.exchange(t);
  conditions_.prescribe(t, temperature);
  lowest_ = std::min(lowest_, exchange.lowest);
  highest_ = std::max(highest_, exchange.highest);
  diagonal_ = std::move(exchange.film);
  source_ = std::move(exchange.inflow);
  for (int node = 0; node < graph_.size(); ++node) {
    diagonal_[node] += conduction_.capacities[node] / span;
    source_[node] += conduction_.capacities[node] / span * base[node];
    if (conditions_.fixed()[node] != 0) {
      lowest_ = std::min(lowest_, temperature[node]);
      highest_ = std::max(highest_, temperature[node]);
    }
  }
  std::optional<std::string> failure = linear_.solve(temperature, solution_);
  SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
  check(SNESGetConvergedReason(snes_, &reason));
  if (failure || reason < 0) {
    throw Error(ExitStatus::not_converged,
                concat("the solve for the temperature at t = ", t, ' ', failure.value_or("did not converge"),
                       ". Check any -heat_ options; -heat_ksp_converged_reason shows the solves."));
  }
  std::ranges::copy(VecReader(solution_), temperature.begin());
}

double HeatSolver::heat_between(std::span<const double> before, std::span<const double> after) const {
  double heat = 0;
  for (int node = 0; node < graph_.size(); ++node) {
    heat += conduction_.capacities[node] * (after[node] - before[node]);
  }
  return global_sum(graph_.mesh().comm, heat);
}

void HeatSolver::advance(double from, double to, std::vector<double>& temperature) {
  static const Event event("HeatSolve");
  const Timed timed(event);

  MPI_Comm comm = graph_.mesh().comm;
  lowest_ = std::numeric_limits<double>::infinity();
  highest_ = -lowest_;
  for (const double value : temperature) {
    lowest_ = std::min(lowest_, value);
    highest_ = std::max(highest_, value);
  }
  double start = 0;
  for (const double end : conditions_.substeps().ends(from, to)) {
    const double span = first_stage * (to - from) * (end - start);
    std::vector<double> base = temperature;
    solve_stage(std::lerp(from, to, std::lerp(start, end, first_stage)), span, base, temperature);
    std::ranges::transform(base, temperature, base.begin(), [&](double old, double stage) {
      return old + (1 - first_stage) / first_stage * (stage - old);
    });
    solve_stage(std::lerp(from, to, end), span, base, temperature);
    start = end;
  }
  const double lowest = global_min(comm, lowest_);
  const double highest = global_max(comm, highest_);
  std::ranges::transform(temperature, temperature.begin(),
                         [&](double value) { return std::clamp(value, lowest, highest); });
}

}  // namespace cleave
