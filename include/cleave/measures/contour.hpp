// The energy release rate, as Rice's J in the form of a domain integral. All functions are collective.
#pragma once

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/measures/released_energy.hpp"

namespace cleave {

class ContourDomain {
 public:
  // The part must outlive this. Throws InputError if the domain misses the mesh.
  ContourDomain(const MeshedProblem& part, const Contour& contour);

  // Returns the mean of J over a straight front, or over the part of a curved one that is near the point.
  [[nodiscard]] double release_rate(double t, const StrainedBody& body) const;

 private:
  // `along` is the extent of the tube along the tangent, from the contour's point.
  void fit_to_front(const Contour& contour, const Point& tangent, const Bounds& along);

  const MeshedProblem& part_;
  Advance advance_;
  double front_length_ = 0;
};

}  // namespace cleave
