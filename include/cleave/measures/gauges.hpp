// Forces and displacements that the user asked to see.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cleave/conditions/conditions.hpp"
#include "cleave/fem/discretisation.hpp"
#include "cleave/measures/contour.hpp"
#include "cleave/measures/location.hpp"

namespace cleave {

class Gauges {
 public:
  // Collective. The arguments must outlive this. Throws InputError for a probe outside the mesh.
  Gauges(const Problem& problem, const Mesh& mesh, const Conditions& conditions);

  // For each condition a: a_fx, a_fy, a_fz, a_ux, a_uy, a_uz, and if it is rigid a_mx to a_rz. For each probe
  // p: p_ux, p_uy, p_uz, p_phi, and p_temperature if there is one. With a fluid: crack_pressure and
  // crack_volume. For each contour c: c_j.
  [[nodiscard]] const std::vector<std::string>& columns() const { return columns_; }

  // Collective, of the discretisation's current fields. The first gives a value for each column but the
  // contours', which are dear, and which the second appends.
  [[nodiscard]] std::vector<double> read(double t, Discretisation& fem) const;
  void read_contours(double t, const Discretisation& fem, std::vector<double>& values) const;

 private:
  [[nodiscard]] Point force_of(int index, double t, std::span<const double> reactions,
                               std::span<const NodalConstraint> holds) const;
  [[nodiscard]] std::vector<double> read_rigid_body(int index, double t, std::span<const double> displacement,
                                                    std::span<const double> reactions) const;

  const Problem& problem_;
  const Mesh& mesh_;
  const Conditions& conditions_;
  std::vector<std::string> columns_;
  std::vector<double> node_counts_;  // of each condition, over all ranks
  std::vector<Location> probes_;
  std::vector<ContourDomain> contours_;
};

}  // namespace cleave
