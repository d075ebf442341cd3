// Takes the shapes of the edges from higher-order cells.
#include <algorithm>

#include "cleave/base/error.hpp"
#include "cleave/base/text.hpp"
#include "cleave/shape/bows.hpp"
#include "cleave/shape/vectors.hpp"

namespace cleave::shape {
namespace {

class CellReader {
 public:
  CellReader(const WholeMesh& mesh, std::span<const GmshNode> nodes, Skin& skin)
      : mesh_(mesh), nodes_(nodes), skin_(skin) {}

  void read(const ElementBlock& block, std::size_t element) {
    Corners corners{};
    for (int a = 0; a < block.type.corners; ++a) {
      corners[a] = node_with_tag(mesh_, block.corners[element * block.type.corners + a]);
    }
    const std::size_t inside = block.type.order - 1;
    auto tags = std::span(block.edge_nodes).subspan(element * block.type.edge_nodes());
    const ReferenceCell& shape = reference_cell(block.type.shape);
    for (const auto& [a, b] : shape.gmsh_edges) {
      if (skin_.find_edge(corners[a], corners[b]) >= 0) {
        std::vector<Point> inner;
        for (const std::uint64_t tag : tags.first(inside)) {
          inner.push_back(position(tag, block.tags[element]));
        }
        set_bow(corners[a], corners[b], inner);
      }
      tags = tags.subspan(inside);
    }
    for (const ReferenceCell::Side& face : shape.faces) {
      if (face.type == CellType::quadrilateral) {
        const auto [a, b, c, d] = face.corners;
        bend_diagonal(corners[a], corners[b], corners[c], corners[d]);
        bend_diagonal(corners[b], corners[c], corners[d], corners[a]);
      }
    }
  }

 private:
  [[nodiscard]] Point position(std::uint64_t tag, std::uint64_t element) const {
    const auto found = std::ranges::lower_bound(nodes_, tag, {}, &GmshNode::tag);
    if (found == nodes_.end() || found->tag != tag) {
      throw InputError(concat(mesh_.file, ": element ", element, " uses node ", tag,
                              ", which the file does not have. Save the mesh from Gmsh again."));
    }
    Point point = found->position;
    point[2] = mesh_.dimension == 2 ? mesh_.coordinates[0][2] : point[2];
    return point;
  }

  // Nodes that have only slid along the chord, as to the quarter points at a crack's tip, leave it straight.
  void set_bow(int a, int b, std::span<const Point> inner) {
    const Point& start = mesh_.coordinates[a];
    const Point chord = skin_.chord(a, b);
    const auto on_chord = [&](const Point& point) {
      return norm(normal_component(difference(point, start), unit(chord))) < 1e-7 * norm(chord);
    };
    const Bow bow =
        std::ranges::all_of(inner, on_chord) ? Bow{} : Bow::through(start, mesh_.coordinates[b], inner);
    Skin::Edge& edge = skin_.edges[skin_.find_edge(a, b)];
    edge.bow = edge.nodes[0] == skin_.twins[a] ? bow : bow.reversed();
  }

  [[nodiscard]] Point on_edge(int a, int b, double t) const {
    const Skin::Edge& edge = skin_.edges[skin_.find_edge(a, b)];
    return plus(plus(mesh_.coordinates[a], t, skin_.chord(a, b)), 1,
                edge.bow.at(edge.nodes[0] == skin_.twins[a] ? t : 1 - t));
  }

  // Curves the diagonal from a to c, so that it lies on the Coons patch of the face's four edges.
  void bend_diagonal(int a, int b, int c, int d) {
    if (skin_.find_triangle({a, b, c}) < 0 || skin_.find_triangle({a, c, d}) < 0) {
      return;
    }
    const auto& points = mesh_.coordinates;
    std::array<Point, 4> inner{};
    for (int k = 0; k < 4; ++k) {
      const double t = (k + 1) / 5.0;
      add_scaled(inner[k], 1 - t, plus(on_edge(a, b, t), 1, on_edge(a, d, t)));
      add_scaled(inner[k], t, plus(on_edge(d, c, t), 1, on_edge(b, c, t)));
      add_scaled(inner[k], -(1 - t) * (1 - t), points[a]);
      add_scaled(inner[k], -t * (1 - t), plus(points[b], 1, points[d]));
      add_scaled(inner[k], -t * t, points[c]);
    }
    set_bow(a, c, inner);
  }

  const WholeMesh& mesh_;
  std::span<const GmshNode> nodes_;  // by rising tags
  Skin& skin_;
};

}  // namespace

bool follow_curved_cells(const WholeMesh& mesh, GmshModel model, Skin& skin) {
  std::erase_if(model.blocks, [&](const ElementBlock& block) {
    return block.type.dimension != mesh.dimension || block.edge_nodes.empty();
  });
  std::ranges::sort(model.nodes, {}, &GmshNode::tag);
  CellReader reader(mesh, model.nodes, skin);
  for (const ElementBlock& block : model.blocks) {
    for (std::size_t element = 0; element < block.tags.size(); ++element) {
      reader.read(block, element);
    }
  }
  return !model.blocks.empty();
}

}  // namespace cleave::shape
