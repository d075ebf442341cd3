#include "cleave/shape/find_shape.hpp"

#include <algorithm>
#include <utility>

#include "cleave/shape/bows.hpp"
#include "cleave/shape/geometry.hpp"
#include "cleave/shape/vectors.hpp"

namespace cleave::shape {
namespace {

bool is_curved(const Skin& skin, const Skin::Triangle& triangle) {
  return triangle.entity.tag != 0 ? triangle.entity.curved : !skin.patch(triangle).is_flat_triangle();
}

// Whether the edge needs a shape of its own, beside those of its triangles.
bool is_listed(const Skin& skin, const Skin::Edge& edge) {
  const auto curved = std::ranges::count_if(
      edge.triangles, [&](int index) { return is_curved(skin, skin.triangles[index]); });
  if (edge.entity.tag != 0) {
    return edge.entity.curved || curved > 0;
  }
  const auto surface = [&](int index) { return skin.triangles[index].entity.tag; };
  const bool one_source = std::ranges::all_of(
      edge.triangles, [&](int index) { return surface(index) == surface(edge.triangles[0]); });
  if (curved == 0) {
    const bool inside_a_plane = edge.triangles.size() > 1 && one_source && surface(edge.triangles[0]) != 0;
    return edge.on_curve && !inside_a_plane && !edge.bow.is_straight();
  }
  return !one_source ||
         (surface(edge.triangles[0]) == 0 && (edge.on_curve || curved < std::ssize(edge.triangles)));
}

// Each element has a shape of its own, so a search for a point on it starts close by.
class PatchedShape final : public TrueShape {
 public:
  PatchedShape(const WholeMesh& mesh, const Skin& skin, std::unique_ptr<Geometry> geometry)
      : planar_(mesh.dimension == 2), geometry_(std::move(geometry)) {
    std::vector<int> shapes;
    for (const Skin::Edge& edge : skin.edges) {
      shapes.push_back(is_listed(skin, edge) ? add_piece(skin.patch(edge), edge.entity) : -1);
    }
    list<2>(mesh, shapes, [&](const auto& nodes) { return skin.find_edge(nodes[0], nodes[1]); });
    shapes.clear();
    for (const Skin::Triangle& triangle : skin.triangles) {
      shapes.push_back(is_curved(skin, triangle) ? add_piece(skin.patch(triangle), triangle.entity) : -1);
    }
    list<3>(mesh, shapes, [&](const auto& nodes) { return skin.find_triangle(nodes); });
    if (std::ranges::all_of(pieces_, [](const Piece& piece) { return piece.entity == 0; })) {
      geometry_.reset();
    }
  }

  [[nodiscard]] std::span<const Element> elements() const override { return elements_; }

  [[nodiscard]] Point midpoint(int shape, const Point& a, const Point& b) const override {
    const Piece& piece = pieces_.at(shape);
    const std::optional<Point> exact = piece.entity != 0 ? on_geometry(piece, a, b) : std::nullopt;
    Point point = exact ? *exact : piece.patch.midpoint(a, b);
    point[2] = planar_ ? a[2] : point[2];
    return point;
  }

 private:
  struct Piece {
    Patch patch;
    int entity;  // It is 0 if there is no curved entity, and then only the patch gives the shape.
    // Most elements are never cut, so each is sought on its entity on first use.
    mutable bool sought = false;
    mutable std::optional<Geometry::Place> place;
  };

  int add_piece(const Patch& patch, Entity entity) {
    pieces_.push_back({patch, entity.curved ? entity.tag : 0, false, std::nullopt});
    return static_cast<int>(pieces_.size()) - 1;
  }

  // Going by the cells finds both lips of a slit, and leaves out a group's edges that are in no cell.
  template <int Count, class Find>
  void list(const WholeMesh& mesh, std::span<const int> shapes, const Find& find) {
    if (std::ranges::all_of(shapes, [](int shape) { return shape < 0; })) {
      return;
    }
    const auto sides = sides_of_cells<Count>(mesh);
    for (std::size_t i = 0; i < sides.size(); ++i) {
      const auto& nodes = sides[i].first;
      const int index = i > 0 && sides[i - 1].first == nodes ? -1 : find(nodes);
      if (index >= 0 && shapes[index] >= 0) {
        elements_.push_back({Count, {nodes[0], nodes[1], Count == 3 ? nodes.back() : -1}, shapes[index]});
      }
    }
  }

  [[nodiscard]] std::optional<Point> on_geometry(const Piece& piece, const Point& a, const Point& b) const {
    const auto corners = std::span(piece.patch.corners).first(piece.patch.corner_count);
    if (!std::exchange(piece.sought, true)) {
      piece.place = geometry_->locate(piece.patch.corner_count - 1, piece.entity, corners);
    }
    return piece.place
               ? geometry_->project(*piece.place, halfway(a, b), distance(a, b), search_radius(corners))
               : std::nullopt;
  }

  bool planar_;
  std::unique_ptr<Geometry> geometry_;
  std::vector<Piece> pieces_;
  std::vector<Element> elements_;
};

}  // namespace

std::unique_ptr<TrueShape> find_true_shape(const WholeMesh& mesh, GmshModel model,
                                           std::unique_ptr<GeoScript> script) {
  auto geometry = script ? std::make_unique<Geometry>(std::move(script)) : nullptr;
  Skin skin(mesh, geometry ? geometry->parts(mesh, model) : std::vector<EntityPart>{});
  mark_creases(skin);
  // The bows are computed even if there is a geometry, as a fallback for the entities or points on which Gmsh
  // fails.
  if (!follow_curved_cells(mesh, std::move(model), skin)) {
    fit_surfaces(skin, fit_curves(skin));
  }
  for (Skin::Edge& edge : skin.edges) {
    if (edge.entity.tag != 0 && !edge.entity.curved) {
      edge.bow = {};
    }
  }
  return std::make_unique<PatchedShape>(mesh, skin, std::move(geometry));
}

}  // namespace cleave::shape
