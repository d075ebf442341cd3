// Fits smooth surfaces through triangles. A polynomial through the nearby nodes gives each node its normal,
// with a separate one on each side of a crease. An edge then leaves each of its ends at right angles to the
// normal there.
#include <algorithm>
#include <optional>

#include "cleave/shape/bows.hpp"
#include "cleave/shape/vectors.hpp"

namespace cleave::shape {
namespace {

constexpr int terms = 6;
using Terms = std::array<double, terms>;

// Solves a positive definite system by Gauss-Jordan elimination.
Terms solve(std::array<Terms, terms> matrix, Terms right) {
  for (int k = 0; k < terms; ++k) {
    for (int i = 0; i < terms; ++i) {
      const double factor = i == k ? 0 : matrix[i][k] / matrix[k][k];
      for (int j = k; j < terms; ++j) {
        matrix[i][j] -= factor * matrix[k][j];
      }
      right[i] -= factor * right[k];
    }
  }
  for (int k = 0; k < terms; ++k) {
    right[k] /= matrix[k][k];
  }
  return right;
}

// Least squares for z = a x + b y + c (x² + z²) + d x y + e y² + f x² y, in a frame that is turned until z is
// the normal and x the direction that is curved most. Then it is exact for spheres and cylinders; f is for
// cones.
//
// A single row of cells does not tell the curvature across it: a chamfer's nodes lie on a sphere too. So for
// a `row` with that direction, x runs along it and e is 0.
Point fitted_normal(std::span<const Point> offsets, Point normal, const std::optional<Point>& row) {
  const double size = norm(offsets[0]);
  Point x_axis = unit(normal_component(row.value_or(offsets[0]), normal));
  for (int iteration = 0; iteration < 8; ++iteration) {
    const Point y_axis = cross(normal, x_axis);
    std::array<Terms, terms> matrix{};
    Terms right{};
    for (const Point& offset : offsets) {
      const double x = dot(offset, x_axis) / size;
      const double y = dot(offset, y_axis) / size;
      const double z = dot(offset, normal) / size;
      const double weight = std::pow(x * x + y * y + z * z, -2);
      const Terms basis{x, y, x * x + z * z, x * y, row ? 0 : y * y, x * x * y};
      for (int i = 0; i < terms; ++i) {
        right[i] += weight * basis[i] * z;
        for (int j = 0; j < terms; ++j) {
          matrix[i][j] += weight * basis[i] * basis[j];
        }
      }
    }
    // This regularisation sets to zero any curvature that the nodes do not determine.
    for (int i = 2; i < terms; ++i) {
      matrix[i][i] += 1e-6;
    }
    const auto [a, b, c, d, e, f] = solve(matrix, right);
    const double turn = row ? 0 : c + e < 0 ? std::atan2(-d, e - c) / 2 : std::atan2(d, c - e) / 2;
    normal = unit(plus(plus(normal, -a, x_axis), -b, y_axis));
    x_axis = unit(normal_component(plus(scaled(std::cos(turn), x_axis), std::sin(turn), y_axis), normal));
  }
  return normal;
}

// The other nodes of two rings of triangles around a node, or of more rings where those hold too few.
std::vector<int> nearby_nodes(const Skin& skin, int node, std::vector<int> triangles) {
  const auto add_new = [](std::vector<int>& list, int item) {
    if (std::ranges::count(list, item) == 0) {
      list.push_back(item);
    }
  };
  std::vector<int> nodes{node};
  std::size_t done = 0;
  for (int ring = 1; ring <= 2 || (ring <= 4 && nodes.size() < 8); ++ring) {
    for (const std::size_t end = triangles.size(); done < end; ++done) {
      for (const int next : skin.triangles[triangles[done]].nodes) {
        add_new(nodes, next);
        for (const int triangle : skin.fan(next, triangles[done])) {
          add_new(triangles, triangle);
        }
      }
    }
  }
  nodes.erase(nodes.begin());
  return nodes;
}

// The direction of the creases at a node, if it and its neighbours all lie on creases.
std::optional<Point> single_row(const Skin& skin, int node, std::span<const int> fan) {
  const auto creases_at = [&](int at, int start) {
    std::vector<Point> chords;
    for (const int triangle : skin.fan(at, start)) {
      for (const int side : skin.triangles[triangle].edges) {
        const auto [a, b] = skin.edges[side].nodes;
        if (skin.edges[side].crease && (a == at || b == at)) {
          chords.push_back(unit(skin.chord(at, a == at ? b : a)));
        }
      }
    }
    return chords;
  };
  // Of the row's nodes, those at its ends are corners.
  std::optional<Point> direction;
  for (const int triangle : fan) {
    for (const int next : skin.triangles[triangle].nodes) {
      const std::vector<Point> chords = creases_at(next, triangle);
      if (chords.size() != 2) {
        return std::nullopt;
      }
      if ((!direction || next == node) && angle(chords[0], scaled(-1, chords[1])) <= corner_angle) {
        direction = difference(chords[1], chords[0]);
      }
    }
  }
  return direction;
}

// Returns the normal at a node, or nothing where it is undefined, as at the tip of a cone.
std::optional<Point> normal_at(const Skin& skin, int node, std::span<const int> fan) {
  Point mean{};
  for (const int triangle : fan) {
    add_scaled(mean, dot(mean, skin.normal(triangle)) < 0 ? -1 : 1, skin.normal(triangle));
  }
  std::vector<Point> offsets;
  for (const int next : nearby_nodes(skin, node, {fan.begin(), fan.end()})) {
    offsets.push_back(skin.chord(node, next));
  }
  for (const Point& normal : {fitted_normal(offsets, unit(mean), single_row(skin, node, fan)), unit(mean)}) {
    const auto agrees = [&](int triangle) {
      return std::abs(dot(normal, skin.normal(triangle))) > std::cos(40 * degree);
    };
    if (std::ranges::all_of(fan, agrees)) {
      return normal;
    }
  }
  return std::nullopt;
}

class Normals {
 public:
  explicit Normals(const Skin& skin) : skin_(skin) {}

  const std::optional<Point>& at(int node, int triangle) {
    if (!known_.contains({node, triangle})) {
      const std::vector<int> fan = skin_.fan(node, triangle);
      const std::optional<Point> normal = normal_at(skin_, node, fan);
      for (const int member : fan) {
        known_[{node, member}] = normal;
      }
    }
    return known_[{node, triangle}];
  }

 private:
  const Skin& skin_;
  std::map<std::pair<int, int>, std::optional<Point>> known_;
};

bool follows_a_surface(const Skin& skin, const Skin::Edge& edge) {
  const auto is_flat = [&](int index) {
    const Skin::Triangle& triangle = skin.triangles[index];
    return triangle.entity.tag != 0 ? !triangle.entity.curved : triangle.in_flat_face;
  };
  return edge.triangles.size() == 2 && std::ranges::none_of(edge.triangles, is_flat) &&
         bend_at(skin, edge) <= corner_angle;
}

}  // namespace

void fit_surfaces(Skin& skin, const std::vector<bool>& settled) {
  Normals normals(skin);
  for (std::size_t i = 0; i < skin.edges.size(); ++i) {
    Skin::Edge& edge = skin.edges[i];
    if (settled[i] || !follows_a_surface(skin, edge)) {
      continue;
    }
    const Point chord = skin.chord(edge.nodes[0], edge.nodes[1]);
    const std::optional<Point> start = normals.at(edge.nodes[0], edge.triangles[0]);
    const std::optional<Point> end = normals.at(edge.nodes[1], edge.triangles[0]);
    if (start || end) {
      const Point first = start ? unit(normal_component(chord, *start))
                                : other_tangent(unit(normal_component(chord, *end)), chord);
      edge.bow = Bow::with_tangents(chord, first,
                                    end ? unit(normal_component(chord, *end)) : other_tangent(first, chord));
    }
  }
}

}  // namespace cleave::shape
