#include "cleave/measures/crack_front.hpp"

#include <algorithm>

#include "cleave/fem/cell_means.hpp"
#include "cleave/petsc/exchange.hpp"

namespace cleave {
namespace {

// Keeps the foremost point of the crack at each station.
class FrontTracer {
 public:
  FrontTracer(const Mesh& mesh, const Contour& contour, const Point& ahead, const Point& tangent,
              double first, double last)
      : mesh_(mesh),
        contour_(contour),
        axes_{ahead, cross(tangent, ahead), tangent},
        first_(first),
        foremost_(static_cast<std::size_t>(
            std::clamp(std::ceil(16 * (last - first) / contour.radius), 1.0, 1024.0))),
        spacing_((last - first) / static_cast<double>(foremost_.size())) {}

  [[nodiscard]] const Point& normal() const { return axes_[1]; }

  // The point of the crack stands for all stations between `from` and `to`.
  void add(const Point& local, double from, double to) {
    if (std::abs(local[1]) > contour_.radius || local[0] > contour_.radius) {
      return;
    }
    for (std::size_t k = station_from(from); k < foremost_.size() && position_of(k) <= to; ++k) {
      keep(k, {local[0], local[1]});
    }
  }

  // An edge of a lip crosses the stations between its ends.
  void add_edge(int start, int end) {
    Point a = local(start);
    Point b = local(end);
    if (a[2] > b[2]) {
      std::swap(a, b);
    }
    for (std::size_t k = station_from(a[2]); a[2] < b[2] && k < foremost_.size() && position_of(k) <= b[2];
         ++k) {
      Point crossing = a;
      add_scaled(crossing, (position_of(k) - a[2]) / (b[2] - a[2]), difference(b, a));
      if (std::abs(crossing[1]) < contour_.radius / 2 && crossing[0] < contour_.radius) {
        keep(k, {crossing[0], crossing[1]});
      }
    }
  }

  // Returns the node's distances from the point: ahead, off the crack's plane, and along the tangent.
  [[nodiscard]] Point local(int node) const {
    return times(axes_, difference(mesh_.coordinates[node], contour_.at.position));
  }

  // Collective.
  [[nodiscard]] CrackFront front() {
    const std::vector<Spot> all = from_all_ranks(mesh_.comm, foremost_);
    for (std::size_t i = 0; i < all.size(); ++i) {
      keep(i % foremost_.size(), all[i]);
    }
    CrackFront front{spacing_, std::min(station_from(0), foremost_.size() - 1), {}};
    front.offsets.resize(foremost_.size());
    for (std::size_t k = 0; k < foremost_.size(); ++k) {
      if (foremost_[k].ahead > -contour_.radius) {
        Point offset{};
        add_scaled(offset, foremost_[k].ahead, axes_[0]);
        add_scaled(offset, foremost_[k].off_plane, axes_[1]);
        add_scaled(offset, position_of(k), axes_[2]);
        front.offsets[k] = offset;
      }
    }
    return front;
  }

 private:
  struct Spot {
    double ahead = -std::numeric_limits<double>::infinity();
    double off_plane = 0;
  };

  void keep(std::size_t station, const Spot& spot) {
    foremost_[station] = spot.ahead > foremost_[station].ahead ? spot : foremost_[station];
  }
  [[nodiscard]] double position_of(std::size_t station) const {
    return first_ + (static_cast<double>(station) + 0.5) * spacing_;
  }
  // Returns the first station that is not before the position.
  [[nodiscard]] std::size_t station_from(double position) const {
    return static_cast<std::size_t>(std::max(std::ceil((position - first_) / spacing_ - 0.5), 0.0));
  }

  const Mesh& mesh_;
  const Contour& contour_;
  Tensor axes_;
  double first_;
  std::vector<Spot> foremost_;
  double spacing_;
};

// A lip faces the crack's plane, and is free to leave it. The ligament on a plane of symmetry is not.
void trace_lips(const MeshedProblem& part, const Contour& contour, FrontTracer& tracer) {
  const Mesh& mesh = part.mesh;
  const Point& normal = tracer.normal();
  const auto axis =
      std::ranges::max_element(normal, {}, [](double x) { return std::abs(x); }) - normal.begin();
  const std::vector<std::uint8_t> held = part.conditions.supported_displacement();
  for (const Facet& facet : mesh.boundary_facets()) {
    const Point outward = unit_along(area_of(mesh, facet));
    if (std::abs(dot(outward, normal)) > 0.5 &&
        dot(difference(centre_of(mesh, facet), contour.at.position), outward) < 0.1 * contour.radius &&
        std::ranges::any_of(facet.corners(), [&](int node) { return held[3L * node + axis] == 0; })) {
      for (int a = 0; a < facet.node_count; ++a) {
        tracer.add_edge(facet.nodes[a], facet.nodes[(a + 1) % facet.node_count]);
      }
    }
  }
}

// A node of an initial crack stands for the stations that the cells around it span.
void trace_initial_cracks(const MeshedProblem& part, FrontTracer& tracer) {
  std::vector<bool> is_in_crack(part.mesh.coordinates.size());
  for (const int node : part.conditions.all_crack_nodes()) {
    is_in_crack[node] = true;
  }
  for (const Cell& cell : part.mesh.cells) {
    for (const int node : cell.corners()) {
      if (!is_in_crack[node]) {
        continue;
      }
      const Point own = tracer.local(node);
      for (const int other : cell.corners()) {
        const double end = tracer.local(other)[2];
        tracer.add(own, std::min(own[2], end), std::max(own[2], end));
      }
    }
  }
}

}  // namespace

CrackFront trace_front(const MeshedProblem& part, const Contour& contour, const Point& ahead,
                       const Point& tangent, double first, double last) {
  FrontTracer tracer(part.mesh, contour, ahead, tangent, first, last);
  trace_lips(part, contour, tracer);
  trace_initial_cracks(part, tracer);
  return tracer.front();
}

}  // namespace cleave
