// Measures the forces, displacements and other values that make the columns of steps.csv.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cleave/coupling/coupled_fields.hpp"
#include "cleave/measures/contour.hpp"
#include "cleave/measures/location.hpp"

namespace cleave {

class Gauges {
 public:
  // Collective. The argument must outlive this. Throws InputError for a probe outside the mesh.
  explicit Gauges(const MeshedProblem& part);

  // Each condition a has the columns a_fx, a_fy, a_fz, a_ux, a_uy and a_uz, and if it is rigid also a_mx to
  // a_rz. Each probe p has p_ux, p_uy, p_uz, p_phi, and one for each probed field of a coupling. The
  // couplings' own columns follow, and then c_j for each contour c.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }

  // These are collective, and measure the current fields. The first returns a value for each column except
  // those of the contours, which are expensive. The second appends those.
  [[nodiscard]] std::vector<double> read(double t, Discretisation& fem, const CoupledFields& coupled) const;
  void read_contours(double t, const Discretisation& fem, std::vector<double>& values) const;

 private:
  [[nodiscard]] Point force_of(int index, double t, std::span<const double> reactions,
                               std::span<const NodalConstraint> active) const;
  [[nodiscard]] std::vector<double> read_rigid_body(int index, double t, std::span<const double> displacement,
                                                    std::span<const double> reactions) const;

  const Problem& problem_;
  const Mesh& mesh_;
  const Conditions& conditions_;
  std::vector<std::string> columns_;
  std::vector<Location> means_;  // the weights of each condition's mean displacement
  std::vector<Location> probes_;
  std::vector<ContourDomain> contours_;
};

}  // namespace cleave
