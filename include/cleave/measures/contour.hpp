// The energy release rate, as Rice's J in the form of a domain integral. All functions are collective.
#pragma once

#include "cleave/conditions/conditions.hpp"
#include "cleave/measures/released_energy.hpp"

namespace cleave {

class ContourDomain {
 public:
  // The first three must outlive this. Throws InputError if the domain misses the mesh.
  ContourDomain(const Problem& problem, const Mesh& mesh, const Conditions& conditions,
                const Contour& contour);

  // The mean over the front.
  [[nodiscard]] double release_rate(double t, const StrainedBody& body) const;

 private:
  const Problem& problem_;
  const Mesh& mesh_;
  const Conditions& conditions_;
  Advance advance_;
  double front_length_ = 0;
};

}  // namespace cleave
