#include "cleave/mesh/geometry.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"

namespace cleave {

Point centre_of(const Mesh& mesh, const Cell& cell) {
  Point centre{};
  for (const int node : cell.corners()) {
    add_scaled(centre, 1.0 / corner_count(cell.type), mesh.coordinates[node]);
  }
  return centre;
}

double cell_size(const Mesh& mesh, const Cell& cell) {
  const std::span<const ReferenceCell::Edge> edges = reference_cell(cell.type).edges;
  double sum = 0;
  for (const auto& [from, to] : edges) {
    sum += distance(mesh.coordinates[cell.nodes[to]], mesh.coordinates[cell.nodes[from]]);
  }
  return sum / static_cast<double>(edges.size());
}

std::vector<double> cell_sizes(const Mesh& mesh) {
  std::vector<double> sizes(mesh.cells.size());
  std::ranges::transform(mesh.cells, sizes.begin(), [&](const Cell& cell) { return cell_size(mesh, cell); });
  return sizes;
}

double simplex_volume(const Mesh& mesh, const Cell& cell) {
  const auto side = [&](int a) {
    return difference(mesh.coordinates[cell.nodes[a]], mesh.coordinates[cell.nodes[0]]);
  };
  const Point normal = cross(side(1), side(2));
  return mesh.dimension == 2 ? normal[2] / 2 : dot(normal, side(3)) / 6;
}

void Bounds::include(const Point& point) {
  for (int i = 0; i < 3; ++i) {
    lower_[i] = std::min(lower_[i], point[i]);
    upper_[i] = std::max(upper_[i], point[i]);
  }
}

void Bounds::include(const Bounds& other) {
  for (int i = 0; i < 3; ++i) {
    lower_[i] = std::min(lower_[i], other.lower_[i]);
    upper_[i] = std::max(upper_[i], other.upper_[i]);
  }
}

void Bounds::merge_over(MPI_Comm comm) {
  check(MPI_Allreduce(MPI_IN_PLACE, lower_.data(), 3, MPI_DOUBLE, MPI_MIN, comm));
  check(MPI_Allreduce(MPI_IN_PLACE, upper_.data(), 3, MPI_DOUBLE, MPI_MAX, comm));
}

double Bounds::size() const { return std::ranges::max(difference(upper_, lower_)); }

Point Bounds::nearest_to(Point point) const {
  for (int i = 0; i < 3; ++i) {
    point[i] = std::clamp(point[i], lower_[i], upper_[i]);
  }
  return point;
}

bool Bounds::contains(const Point& point, double margin) const {
  return std::ranges::min(difference(point, lower_)) >= -margin &&
         std::ranges::min(difference(upper_, point)) >= -margin;
}

Bounds bounds_of(const Mesh& mesh) {
  Bounds bounds;
  for (const Point& point : mesh.coordinates) {
    bounds.include(point);
  }
  bounds.merge_over(mesh.comm);
  return bounds;
}

Rounding::Rounding(const Mesh& mesh)
    : dimension_(mesh.dimension),
      size_(bounds_of(mesh).size()),
      per_unit_(std::pow(10.0, std::max(0.0, 6 - std::floor(std::log10(size_))))) {}

Point Rounding::operator()(Point point) const {
  for (double& coordinate : point) {
    // A quotient of two exact numbers is the same double as the decimal that a user types.
    const double decimal = std::round(coordinate * per_unit_) / per_unit_;
    if (std::abs(decimal - coordinate) <= 1e-9 * size_) {
      coordinate = decimal == 0 ? 0 : decimal;  // never -0
    }
  }
  return point;
}

std::string Rounding::text(const Point& point) const {
  const Point p = (*this)(point);
  return concat('(', p[0], ", ", p[1], dimension_ == 3 ? concat(", ", p[2]) : "", ')');
}

std::string Rounding::text(const Bounds& bounds) const {
  const Point lower = (*this)(bounds.lower());
  const Point upper = (*this)(bounds.upper());
  std::string text;
  for (int i = 0; i < dimension_; ++i) {
    text += concat(i > 0 ? ", " : "", axis_name(i), " = ", lower[i]);
    if (upper[i] != lower[i]) {
      text += concat(" to ", upper[i]);
    }
  }
  return text;
}

}  // namespace cleave
