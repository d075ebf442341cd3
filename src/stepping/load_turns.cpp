#include "cleave/stepping/load_turns.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// The prescribed displacements and the external forces of the owned nodes, and the value of each coupled
// load.
using Level = std::vector<std::vector<double>>;

Level level_at(double t, const MeshedProblem& part) {
  Level level(2, std::vector<double>(static_cast<std::size_t>(part.mesh.dimension) * part.mesh.owned_nodes));
  part.conditions.prescribe_displacement(t, level[0]);
  part.conditions.external_force(t, level[1]);
  for (const CoupledLoad& load : coupled_loads(part.problem)) {
    level.push_back({load.given({}, t)});
  }
  return level;
}

// Returns whether any entry changes its direction, by more than round-off.
bool turns(MPI_Comm comm, std::span<const double> before, std::span<const double> here,
           std::span<const double> after) {
  double largest = 0;
  for (const double value : here) {
    largest = std::max(largest, std::abs(value));
  }
  const double noise = 1e-10 * global_max(comm, largest);
  const auto direction = [&](double change) { return (change > noise ? 1 : 0) - (change < -noise ? 1 : 0); };
  bool found = false;
  for (std::size_t i = 0; i < here.size() && !found; ++i) {
    found = direction(here[i] - before[i]) != direction(after[i] - here[i]);
  }
  return on_any_rank(comm, found);
}

}  // namespace

std::optional<double> find_turn(const MeshedProblem& part, double from, double to) {
  const LoadSettings& load = part.problem.load;
  const auto first = static_cast<int>(from / load.dt + 1e-6) + 1;
  const int last = std::min(static_cast<int>(to / load.dt + 1e-6), load.steps - 1);
  if (first > last) {
    return std::nullopt;
  }
  Level before = level_at((first - 1) * load.dt, part);
  Level here = level_at(first * load.dt, part);
  for (int n = first; n <= last; ++n) {
    const Level after = level_at((n + 1) * load.dt, part);
    for (std::size_t i = 0; i < here.size(); ++i) {
      if (turns(part.mesh.comm, before[i], here[i], after[i])) {
        return n * load.dt;
      }
    }
    before = std::exchange(here, after);
  }
  return std::nullopt;
}

}  // namespace cleave
