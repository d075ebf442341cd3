// Decides between sweeps whether the mesh is fine enough. If it is not, this moves the simulation to a finer
// one.
#pragma once

#include "cleave/adapt/contours.hpp"
#include "cleave/adapt/crack_forecast.hpp"
#include "cleave/adapt/marker.hpp"
#include "cleave/adapt/refiner.hpp"
#include "cleave/stepping/simulation.hpp"

namespace cleave {

// All functions are collective.
class Adaptivity {
 public:
  // The problem must outlive this. `first` is on the mesh that the refiner has prepared.
  Adaptivity(const Problem& problem, Refiner refiner, const Simulation& first);

  // Call it with each simulation that this did not build itself.
  void watch(const Simulation& simulation);

  // Call it before an attempt to time t. It refines until the loads and the fields of the couplings are
  // resolved, so that no crack starts from a boundary layer that is as thick as the cells. Throws
  // TooManyNodes.
  void resolve_couplings(std::unique_ptr<Simulation>& simulation, double t);

  // Call it after each sweep. Returns whether the sweeps should be interrupted for `adapt`.
  bool is_due(Simulation& simulation);

  // Judges the solver's latest attempt. If that needs a finer mesh, replaces the simulation by one that can
  // resume the attempt, and returns true. `earlier_energy` is the largest elastic energy of the steps
  // before. Throws TooManyNodes.
  bool adapt(std::unique_ptr<Simulation>& simulation, double earlier_energy);

 private:
  bool rebuild(std::unique_ptr<Simulation>& simulation, const Refiner::Test& is_too_large);
  bool resolve_contours(std::unique_ptr<Simulation>& simulation);
  void resolve_moving_loads(std::unique_ptr<Simulation>& simulation, double t);
  double real_energy(Simulation& simulation, double energy);
  void forecast(Simulation& simulation);
  [[nodiscard]] bool is_in_the_way(const SizeRule& rule, double size, const Point& centre) const;

  const Problem& problem_;
  Refiner refiner_;
  PointSupports point_supports_;
  std::vector<PointSupports::Support> loaded_supports_;
  CrackForecast forecast_;
  ContourGrading contours_;
  bool are_contours_resolved_;
  std::optional<Marker> marker_;
  int sweeps_on_mesh_ = 0;
  double farthest_ = 0;  // the furthest that any node has moved without stress
};

}  // namespace cleave
