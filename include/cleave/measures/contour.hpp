// The energy release rate, as Rice's J in the form of a domain integral. All functions are collective.
#pragma once

#include "cleave/conditions/meshed_problem.hpp"
#include "cleave/measures/released_energy.hpp"

namespace cleave {

class ContourDomain {
 public:
  // The part must outlive this. Throws InputError if the domain misses the mesh.
  ContourDomain(const MeshedProblem& part, const Contour& contour);

  // Returns the mean of J over the front.
  [[nodiscard]] double release_rate(double t, const StrainedBody& body) const;

 private:
  const MeshedProblem& part_;
  Advance advance_;
  double front_length_ = 0;
};

}  // namespace cleave
