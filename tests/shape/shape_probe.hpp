// Follows a true shape as refinement would, to compare it with a closed form.
#pragma once

#include <algorithm>
#include <functional>
#include <map>

#include "cleave/base/text.hpp"
#include "cleave/loading/read_whole.hpp"
#include "support/mesh_folder.hpp"

namespace cleave {

// The distance from the true curve or surface, with or without a sign.
using Distance = std::function<double(const Point&)>;

// Cuts every listed element into 2 or 4, three times over.
class ShapeProbe {
 public:
  explicit ShapeProbe(const ShapedMesh& shaped) : shape_(*shaped.shape) {
    const auto& at = shaped.mesh.coordinates;
    for (const auto& [count, nodes, shape] : shape_.elements()) {
      if (count == 2) {
        cut_edge(shape, at[nodes[0]], at[nodes[1]], levels);
      }
    }
    for (const auto& [count, nodes, shape] : shape_.elements()) {
      if (count == 3) {
        cut_triangle(shape, at[nodes[0]], at[nodes[1]], at[nodes[2]], levels);
      }
    }
  }

  // Of the worst new point. A shape that lists nothing is infinitely wrong.
  [[nodiscard]] double error(const Distance& from_truth) const {
    double worst = cuts_.empty() ? INFINITY : 0;
    for (const auto& [ends, cut] : cuts_) {
      const double away = std::abs(from_truth(cut.point));
      worst = away <= worst ? worst : away;
    }
    return worst;
  }

  double disagreement = 0;  // between triangles about their shared edge, over its length
  double lopsidedness = 0;  // the difference between the halves of an edge, over its length

 private:
  static constexpr int levels = 3;

  struct Cut {
    Point point;
    bool by_edge;
  };

  Point cut(int shape, const Point& a, const Point& b, bool by_edge) {
    const Point point = shape_.midpoint(shape, a, b);
    const Cut& first = cuts_.try_emplace(std::minmax(a, b), Cut{point, by_edge}).first->second;
    if (first.by_edge == by_edge) {
      disagreement = std::max(disagreement, distance(point, first.point) / distance(a, b));
    }
    lopsidedness = std::max(lopsidedness,
                            std::abs(distance(a, first.point) - distance(b, first.point)) / distance(a, b));
    return first.point;
  }

  void cut_edge(int shape, const Point& a, const Point& b, int left) {
    if (left > 0) {
      const Point middle = cut(shape, a, b, true);
      cut_edge(shape, a, middle, left - 1);
      cut_edge(shape, middle, b, left - 1);
    }
  }

  void cut_triangle(int shape, const Point& a, const Point& b, const Point& c, int left) {
    if (left > 0) {
      const Point ab = cut(shape, a, b, false);
      const Point bc = cut(shape, b, c, false);
      const Point ca = cut(shape, c, a, false);
      for (const auto& [p, q, r] : {std::array{a, ab, ca}, {b, bc, ab}, {c, ca, bc}, {ab, bc, ca}}) {
        cut_triangle(shape, p, q, r, left - 1);
      }
    }
  }

  const TrueShape& shape_;
  std::map<std::pair<Point, Point>, Cut> cuts_;
};

class Shapes : public testing::Test, public Folder {
 protected:
  // As a .geo for order 0, and else as a .msh of that order.
  ShapedMesh read(const std::string& script, int order = 0) {
    notices.clear();
    const std::string name = concat("part", ++files_, ".geo");
    if (order == 0) {
      write(name, script + "\n");
      return read_simplex_mesh(path / name, {}, notices);
    }
    write(name, concat(script, "Mesh 3; SetOrder ", order, "; Save ", path / "part.msh", ";\n"));
    read_whole_mesh(path / name, {}, notices);
    notices.clear();
    return read_simplex_mesh(path / "part.msh", {}, notices);
  }

  // Checks too that neighbours agree, and that points are about midway.
  static double error(const ShapedMesh& shaped, const Distance& from_truth) {
    const ShapeProbe probe(shaped);
    EXPECT_LT(probe.disagreement, 1e-6);
    EXPECT_LT(probe.lopsidedness, 0.1);
    return probe.error(from_truth);
  }

  // The length (2 nodes) or the area (3) of the listed elements.
  static double listed(const ShapedMesh& shaped, int node_count) {
    double sum = 0;
    for (const auto& [count, nodes, shape] : shaped.shape->elements()) {
      const auto side = [&, &nodes = nodes](int a) {
        return difference(shaped.mesh.coordinates[nodes[a]], shaped.mesh.coordinates[nodes[0]]);
      };
      sum += count != node_count ? 0 : count == 2 ? norm(side(1)) : norm(cross(side(1), side(2))) / 2;
    }
    return sum;
  }

 private:
  int files_ = 0;
};

}  // namespace cleave
