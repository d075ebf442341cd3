#include "cleave/measures/contour.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/measures/crack_front.hpp"
#include "cleave/measures/front_direction.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

Point across(Point vector, const Point& axis) {
  add_scaled(vector, -dot(vector, axis), axis);
  return vector;
}

// Σ v ⊗ v of vectors that lie along the front: the offsets of an initial crack's nodes, or else direction ×
// normal of the lips. A free face through the point lies as much ahead of it as behind, and so cancels.
Tensor spread_of_front(const Mesh& mesh, const Conditions& conditions, const Contour& contour,
                       const Point& ahead) {
  const Point& centre = contour.at.position;
  Tensor spread{};
  for (const int node : conditions.all_crack_nodes()) {
    const Point offset = difference(mesh.coordinates[node], centre);
    add_outer(spread, norm(offset) < contour.radius ? 1 : 0, across(offset, ahead), across(offset, ahead));
  }
  if (!on_any_rank(mesh.comm, contract(spread, spread) > 0)) {
    for (const Facet& facet : mesh.boundary_facets()) {
      const Point area = area_of(mesh, facet);
      const Point offset = difference(centre_of(mesh, facet), centre);
      const auto is_held = [&](int node) {
        return std::ranges::count(conditions.fixed_displacement().subspan(3UL * node, 3), 0) < 3;
      };
      if (facet.nodes[0] < mesh.owned_nodes && norm(offset) < contour.radius &&
          dot(offset, area) < 0.01 * contour.radius * norm(area) &&
          !std::ranges::all_of(facet.corners(), is_held)) {
        const Point along = cross(ahead, unit_along(area));
        add_outer(spread, std::copysign(norm(area), -dot(offset, ahead)), along, along);
      }
    }
  }
  for (Point& row : spread) {
    global_sum(mesh.comm, row);
  }
  return spread;
}

Point front_of(const Mesh& mesh, const Conditions& conditions, const Contour& contour, const Point& ahead) {
  if (mesh.dimension == 2) {
    return unit_vector(2);
  }
  Point front{};
  if (contour.front) {
    front = across(contour.front->position, ahead);
  } else {
    const Tensor spread = spread_of_front(mesh, conditions, contour, ahead);
    const Spectrum spectrum({spread[0][0], spread[0][1], spread[0][2], spread[1][0], spread[1][1],
                             spread[1][2], spread[2][0], spread[2][1], spread[2][2]});
    if (spectrum.value(2) > 3 * std::max(spectrum.value(1), -spectrum.value(0))) {
      std::ranges::copy(spectrum.vector(2), front.begin());
    }
  }
  if (norm(front) == 0) {
    throw InputError(
        concat(contour.at.origin,
               ": no front of a crack or notch is to be seen there, at right angles to the direction. ",
               "Check the point and the direction, or give -contour_", contour.name, "_front."));
  }
  return unit_along(front);
}

// Returns the area that the front sweeps if each of its points advances by its weight.
template <class WeightAt>
double swept_by(const CrackFront& front, const WeightAt& weight_at) {
  double area = 0;
  for (const std::optional<Point>& offset : front.offsets) {
    area += offset ? front.spacing * weight_at(*offset) : 0;
  }
  return area;
}

}  // namespace

Point front_direction(const MeshedProblem& part, const Contour& contour) {
  return front_of(part.mesh, part.conditions, contour, unit_along(contour.direction.position));
}

ContourDomain::ContourDomain(const MeshedProblem& part, const Contour& contour)
    : part_(part), advance_{{}, unit_along(contour.direction.position)} {
  const Problem& problem = part.problem;
  const Mesh& mesh = part.mesh;
  const Point front = front_of(mesh, part.conditions, contour, advance_.direction);
  Bounds along;
  double nearest = contour.radius;
  for (const Point& position : mesh.coordinates) {
    const Point offset = difference(position, contour.at.position);
    const double distance = norm(across(offset, front));
    advance_.weights.push_back(Advance::weight_at(distance, contour.radius));
    nearest = std::min(nearest, distance);
    if (advance_.weights.back() == 1) {
      along.include(Point{dot(offset, front), 0, 0});
    }
  }
  along.merge_over(mesh.comm);
  front_length_ = mesh.dimension == 2 ? depth_at(problem, contour.at.position) : along.size();
  if (problem.model.axisymmetric && front_length_ <= 0) {
    throw InputError(contour.at.origin + ": the front of a ring crack lies off the axis. Give an x above 0.");
  }
  if (global_min(mesh.comm, nearest) > contour.radius / 2 || !(front_length_ > 0)) {
    throw InputError(concat(contour.at.origin, ": no node lies within half the radius of ",
                            Rounding(mesh).text(contour.at.position),
                            ". Put the point on the crack's tip, and make the radius several cells."));
  }
  if (mesh.dimension == 3) {
    fit_to_front(contour, front, along);
  }
}

// A tube misses most of a curved front, and cuts the faces of the part at a slant. A ball about the point
// takes its place then. If the mesh has no front at the point, the contour is meant for a crack that will
// grow there, and it stays a tube.
void ContourDomain::fit_to_front(const Contour& contour, const Point& tangent, const Bounds& along) {
  constexpr double least_share_in_tube = 0.9;
  const auto trace = [&](double reach) {
    return trace_front(part_, contour, advance_.direction, tangent, std::max(along.lower()[0], -reach),
                       std::min(along.upper()[0], reach));
  };
  const auto in_tube = [&](const Point& offset) {
    return Advance::weight_at(norm(across(offset, tangent)), contour.radius);
  };
  const auto in_ball = [&](const Point& offset) { return Advance::weight_at(norm(offset), contour.radius); };
  if (along.lower()[0] >= contour.radius / 2 || along.upper()[0] <= -contour.radius / 2) {
    return;
  }
  const CrackFront near = trace(contour.radius);
  const std::optional<Point>& at_point = near.offsets[near.nearest];
  if (!at_point || in_tube(*at_point) < 1) {
    return;
  }
  const double in_whole_tube = swept_by(trace(std::numeric_limits<double>::infinity()), in_tube);
  if (in_whole_tube >= least_share_in_tube * front_length_) {
    front_length_ = in_whole_tube;
    return;
  }
  for (int node = 0; node < part_.mesh.local_nodes(); ++node) {
    advance_.weights[node] = in_ball(difference(part_.mesh.coordinates[node], contour.at.position));
  }
  front_length_ = swept_by(near, in_ball);
}

// Loads on the lips and in the domain work as the crack advances.
double ContourDomain::release_rate(double t, const StrainedBody& body) const {
  return (released_energy(part_, advance_, body) - part_.conditions.work_in(advance_, t, body.displacement)) /
         front_length_;
}

}  // namespace cleave
