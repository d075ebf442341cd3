// The boundary conditions of heat conduction, bound to a mesh. Arrays hold the owned nodes. All functions are
// collective, and throw InputError on every rank for a value that is impossible.
#pragma once

#include "cleave/conditions/dirichlet.hpp"
#include "cleave/conditions/neumann.hpp"
#include "cleave/heat/substeps.hpp"

namespace cleave {

class HeatConditions {
 public:
  // The heat that enters a node in a unit of time is inflow - film T.
  struct Exchange {
    std::vector<double> inflow;
    std::vector<double> film;

    // On this rank, the surroundings cannot draw the temperature beyond these values. A flux sets no bound.
    double lowest;
    double highest;
  };

  // Both arguments must outlive this.
  HeatConditions(const Problem& problem, const Mesh& mesh);

  // Returns 1 for each local node whose temperature is prescribed, and 0 for the others.
  [[nodiscard]] std::span<const std::uint8_t> fixed() const { return prescribed_.fixed(); }
  void prescribe(double t, std::span<double> temperature) const { prescribed_.apply(t, temperature); }
  [[nodiscard]] Exchange exchange(double t) const;
  [[nodiscard]] const Substeps& substeps() const { return substeps_; }

 private:
  struct Convection {
    Neumann film;
    std::string origin;
    Expression ambient;
  };

  [[nodiscard]] std::vector<double> nodal_values(const Neumann& flux, double t) const;
  void add_convection(const Convection& convection, double t, Exchange& sums) const;

  const Mesh& mesh_;
  Rounding rounding_;
  Dirichlet prescribed_;
  std::vector<Neumann> fluxes_;
  std::vector<Convection> convections_;
  Substeps substeps_;
};

}  // namespace cleave
