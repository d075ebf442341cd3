// Smooth curves through chains of edges. The tangent at a node is that of the circle through it and its two
// neighbours, so lines and circles come out right however their nodes are spaced.
#include <algorithm>
#include <optional>

#include "cleave/shape/bows.hpp"
#include "cleave/shape/vectors.hpp"

namespace cleave::shape {
namespace {

class Chains {
 public:
  explicit Chains(const Skin& skin) : skin_(skin), neighbours_(skin.points.size()) {
    for (const Skin::Edge& edge : skin.edges) {
      if (edge.on_curve) {
        neighbours_[edge.nodes[0]].push_back(edge.nodes[1]);
        neighbours_[edge.nodes[1]].push_back(edge.nodes[0]);
      }
    }
  }

  [[nodiscard]] bool is_straight(int a, int b) const {
    return arrives_straight(a, b) || arrives_straight(b, a);
  }

  // The tangent with which the curve arrives at a node, unless the node ends it.
  [[nodiscard]] std::optional<Point> tangent(int from, int node) const {
    if (is_corner(node) || is_kink(node) || is_straight(node, after(from, node))) {
      return std::nullopt;
    }
    return circle_tangent(from, node);
  }

 private:
  [[nodiscard]] int after(int from, int node) const {
    return neighbours_[node][neighbours_[node][0] == from ? 1 : 0];
  }

  [[nodiscard]] double turn(int node) const {
    return angle(skin_.chord(neighbours_[node][0], node), skin_.chord(node, neighbours_[node][1]));
  }

  [[nodiscard]] bool is_corner(int node) const {
    return neighbours_[node].size() != 2 || turn(node) > corner_angle;
  }

  // Tells whether the node is a blunt corner. There the curve turns far more than at the neighbours, or the
  // two edges differ too much in length to belong to one curve. The threshold allows for a fillet of two
  // edges, which turns twice as much in its middle as at its ends.
  [[nodiscard]] bool is_kink(int node) const {
    double nearby = 0;
    for (const int next : neighbours_[node]) {
      nearby = std::max(nearby, is_corner(next) ? 0 : turn(next));
    }
    const double ratio =
        norm(skin_.chord(node, neighbours_[node][0])) / norm(skin_.chord(node, neighbours_[node][1]));
    return turn(node) > 10 * degree && (turn(node) > 2.5 * nearby || std::max(ratio, 1 / ratio) > 3);
  }

  [[nodiscard]] Point circle_tangent(int from, int node) const {
    const Point in = skin_.chord(from, node);
    const Point out = skin_.chord(node, after(from, node));
    return unit(plus(scaled(dot(out, out), in), dot(in, in), out));
  }

  // Whether the edge goes on in a line, or touches the circle through the next three nodes.
  [[nodiscard]] bool arrives_straight(int from, int node) const {
    if (is_corner(node)) {
      return false;
    }
    const int next = after(from, node);
    if (turn(node) < negligible_angle || is_corner(next)) {
      return turn(node) < negligible_angle;
    }
    const Point leaving = other_tangent(circle_tangent(node, next), skin_.chord(node, next));
    return angle(skin_.chord(from, node), leaving) < 0.01 * turn(node);
  }

  const Skin& skin_;
  std::vector<std::vector<int>> neighbours_;
};

}  // namespace

std::vector<bool> fit_curves(Skin& skin) {
  const Chains chains(skin);
  std::vector<bool> settled(skin.edges.size());
  for (std::size_t i = 0; i < skin.edges.size(); ++i) {
    Skin::Edge& edge = skin.edges[i];
    const auto [a, b] = edge.nodes;
    if (!edge.on_curve || chains.is_straight(a, b)) {
      settled[i] = edge.on_curve;
      continue;
    }
    const std::optional<Point> backwards = chains.tangent(b, a);
    const std::optional<Point> last = chains.tangent(a, b);
    if (backwards || last) {
      const Point chord = skin.chord(a, b);
      const Point first = backwards ? scaled(-1, *backwards) : other_tangent(*last, chord);
      edge.bow = Bow::with_tangents(chord, first, last ? *last : other_tangent(first, chord));
      settled[i] = true;
    }
  }
  return settled;
}

}  // namespace cleave::shape
