#include "cleave/adapt/contours.hpp"

#include <algorithm>
#include <limits>

#include "cleave/adapt/size_rule.hpp"
#include "cleave/mesh/geometry.hpp"

namespace cleave {

std::vector<double> sizes_to_place_contours(const Problem& problem, const Mesh& mesh) {
  std::vector<double> sizes(mesh.cells.size(), std::numeric_limits<double>::infinity());
  for (const Contour& contour : problem.contours) {
    for (std::size_t index = 0; index < sizes.size(); ++index) {
      const Cell& cell = mesh.cells[index];
      if (distance(centre_of(mesh, cell), contour.at.position) < contour.radius / 2 + cell_size(mesh, cell)) {
        sizes[index] = std::min(sizes[index], contour.radius / 2);
      }
    }
  }
  return sizes;
}

// The error in J has one part that goes with the square of the slope, and one that goes with the size at the
// tip. Cells are cut below h only as far as the ring needs it.
ContourGrading::ContourGrading(const Problem& problem, int dimension, const std::vector<Point>& fronts) {
  const double tolerance = problem.refine.value_or(RefineSettings{}).tolerance_in(dimension);
  const double finest = finest_size(problem, dimension);
  slope_ = 2.5 * std::sqrt(tolerance);
  tips_.reserve(fronts.size());
  for (std::size_t k = 0; k < fronts.size(); ++k) {
    const Contour& contour = problem.contours[k];
    const double size = std::max(2 * tolerance * contour.radius, std::min(finest, contour.radius / 32));
    tips_.push_back({contour.at.position, fronts[k], size});
  }
}

double ContourGrading::size_at(const Point& place) const {
  double size = std::numeric_limits<double>::infinity();
  for (const Tip& tip : tips_) {
    const double away = norm(cross(difference(place, tip.position), tip.front));
    size = std::min(size, std::max(tip.size, slope_ * away));
  }
  return size;
}

}  // namespace cleave
