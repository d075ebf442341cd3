// The temperature's formula, and the conditions of heat conduction. Arrays hold the owned nodes. All
// functions are collective, and throw InputError on every rank for a value that is impossible.
#pragma once

#include "cleave/conditions/dirichlet.hpp"
#include "cleave/conditions/neumann.hpp"
#include "cleave/conditions/selector.hpp"

namespace cleave {

class HeatConditions {
 public:
  // The heat that enters a node in a unit of time is inflow - film T.
  struct Exchange {
    std::vector<double> inflow;
    std::vector<double> film;
    // On this rank, the surroundings draw the temperature no further than this. A flux sets no bound.
    double lowest;
    double highest;
  };

  // The problem, the mesh and the settings must outlive this. `selected` has each condition's local nodes.
  HeatConditions(const Problem& problem, const Thermal& settings, const Mesh& mesh, const Rounding& rounding,
                 std::span<const std::vector<int>> selected);

  [[nodiscard]] bool conducts() const { return settings_.conducts; }
  [[nodiscard]] std::vector<double> given_temperature(double t) const;

  [[nodiscard]] std::span<const std::uint8_t> fixed() const { return held_.fixed(); }
  void prescribe(double t, std::span<double> temperature) const { held_.apply(t, temperature); }
  [[nodiscard]] Exchange exchange(double t) const;

  // Computes the values of time t, for their faults; and how many those are.
  void try_at(double t) const;
  [[nodiscard]] double work() const;

 private:
  // A load along x stands for each scalar.
  struct Convection {
    Neumann film;
    std::string origin;
    Expression ambient;
  };

  [[nodiscard]] std::vector<double> nodal_values(const Neumann& load, double t) const;
  void add_convection(const Convection& convection, double t, Exchange& sums) const;

  const Thermal& settings_;
  const Mesh& mesh_;
  Rounding rounding_;
  Dirichlet held_;
  std::vector<Neumann> fluxes_;
  std::vector<Convection> convections_;
};

}  // namespace cleave
