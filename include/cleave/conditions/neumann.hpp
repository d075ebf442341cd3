// Integrates a traction, a pressure, a body force or a scalar flux into values at the owned nodes. Only
// `total_force` communicates.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "cleave/mesh/geometry.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

// The body on which loads act.
struct LoadedBody {
  const Problem& problem;
  const Mesh& mesh;

  // These local nodes, in rising order, have only broken cells around them. A force would carry one away, so
  // its share goes to the other corners of the facet or cell.
  std::vector<int> adrift;
};

// A virtual advance of a crack: each local node moves by its weight q along the direction e.
struct Advance {
  std::vector<double> weights;
  Point direction{};

  // The weight is 1 within half the radius, and 0 beyond the whole radius.
  static double weight_at(double distance, double radius) {
    return std::clamp(2 - 2 * distance / radius, 0.0, 1.0);
  }
};

class Neumann {
 public:
  // The body's mesh must outlive the load.
  static Neumann traction(const LoadedBody& body, const Expression& value, int axis,
                          std::vector<Facet> facets);
  static Neumann total_force(const LoadedBody& body, const Expression& value, int axis,
                             std::vector<Facet> facets);  // collective
  static Neumann pressure(const LoadedBody& body, const Expression& value, std::vector<Facet> facets);
  static Neumann body_force(const LoadedBody& body, const Expression& value, int axis);

  // A flux is a scalar per area, so it has one value at each node where the others have a vector.
  static Neumann flux(const LoadedBody& body, const Expression& value, std::vector<Facet> facets);

  // These throw InputError if the value is not finite.
  void add_to(double t, std::span<double> force) const;
  [[nodiscard]] Point resultant(double t) const;
  // Returns this rank's share of ∫ q load · ∂u/∂e. The displacement holds the ghosts too.
  [[nodiscard]] double work_in(const Advance& advance, double t, std::span<const double> displacement) const;
  void try_at(double t) const { static_cast<void>(update(t)); }

  // Returns how many values have to be computed anew at each time.
  [[nodiscard]] double work() const;

 private:
  Neumann(LoadedBody body, Expression value, std::optional<int> axis,
          std::optional<std::vector<Facet>> facets);

  // Brings `nodal_` up to date, and returns the factor that makes it the load at time t.
  [[nodiscard]] double update(double t) const;

  // Calls `work(element, nodes, is_owned)` for each facet or cell.
  template <class Work>
  void for_each_element(const Work& work) const;

  // Returns the force at a quadrature point. A uniform value is left out.
  template <class Element>
  [[nodiscard]] Point force_at(const MappedPoint& point, double t) const;

  void integrate_all(double t) const;
  template <class Element>
  void integrate(std::span<const int> nodes, double t) const;

  LoadedBody body_;
  Expression value_;
  int components_;                            // at each node
  double factor_ = 1;                         // on a uniform value
  std::optional<int> axis_;                   // none: against the outward normal
  std::optional<std::vector<Facet>> facets_;  // none: over all cells

  // These are integrated once, unless the value varies in both space and time. A uniform value is left out.
  mutable std::vector<double> nodal_;
  mutable std::optional<double> nodal_time_;
};

}  // namespace cleave
