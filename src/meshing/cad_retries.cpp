#include "cleave/meshing/cad_retries.hpp"

#include <iomanip>
#include <numbers>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/meshing/cad_places.hpp"
#include "cleave/meshing/gmsh_library.hpp"

namespace cleave {
namespace {

constexpr double most_added_facets = 1e6;
constexpr double mesh_adapt_algorithm =
    1;  // It is the slowest of Gmsh's, and the most robust on curved faces.

// Returns the angle that a cylindrical face spans. Many programs write a bore as two halves.
double angle_of_cylinder(int face) {
  GmshArray<double> low;
  GmshArray<double> high;
  call_gmsh(GMSH(gmshModelGetParametrizationBounds), 2, face, &low.data, &low.size, &high.data, &high.size);
  return high.data[0] - low.data[0];
}

}  // namespace

void allow_for_thin_bores() {
  const double usual = gmsh_option("Mesh.MeshSizeMin");
  double smallest = usual;
  for (const int face : gmsh_entities(2)) {
    if (gmsh_entity_type(2, face) != "Cylinder") {
      continue;
    }
    const double radius = cad_radius(2, face);
    const double angle = angle_of_cylinder(face);
    if (usual > 4 * radius && angle > 0.99 * std::numbers::pi) {
      const double area = cad_measure(2, face);
      const bool is_long = area / (angle * radius) > 4 * usual;
      if (is_long && 2 * area / (radius * radius) < most_added_facets) {
        smallest = std::min(smallest, 1.25 * radius);
      }
    }
  }
  set_gmsh_option("Mesh.MeshSizeMin", smallest);
}

CadRetries::CadRetries(int dimension) : dimension_(dimension - 1) {
  const double angle = 2 * std::numbers::pi / gmsh_option("Mesh.MeshSizeFromCurvature");
  // Below this size the kernel cannot tell points apart.
  const double tiniest = 1e-8 * longest_side(gmsh_box(-1, -1));
  for (const int entity : gmsh_entities(dimension_)) {
    const double size = angle * cad_radius(dimension_, entity);
    if (size > tiniest && size < gmsh_option("Mesh.MeshSizeMin")) {
      bends_.push_back({entity, size, cad_measure(dimension_, entity)});
    }
  }
  std::ranges::stable_sort(bends_, {}, &Bend::cell_size);
}

double CadRetries::facets_with(double smallest) const {
  double facets = 0;
  for (const Bend& bend : bends_) {
    facets += dimension_ * bend.measure / std::pow(std::max(smallest, bend.cell_size), dimension_);
  }
  return facets;
}

// The limit falls in steps, because it also keeps small fillets from taking most of the cells.
bool CadRetries::next(std::optional<std::size_t> nodes) {
  const double most_facets = nodes ? std::max(2e4, 2 * static_cast<double>(*nodes)) : most_added_facets;
  const double smallest = gmsh_option("Mesh.MeshSizeMin");
  if (!bends_.empty() && smallest > bends_[0].cell_size && facets_with(smallest / 4) < most_facets) {
    set_gmsh_option("Mesh.MeshSizeMin", smallest / 4);
    return true;
  }
  set_gmsh_option("Mesh.Algorithm", mesh_adapt_algorithm);
  return !std::exchange(has_changed_algorithm_, true);
}

std::string CadRetries::suspect() const {
  return bends_.empty()
             ? ""
             : concat(" The narrowest feature is ", cad_entity_in_words(dimension_, bends_[0].entity), ".");
}

std::string CadRetries::change() const {
  return has_changed_algorithm_ ? "It used another of its algorithms."
                                : concat("Cells may now be as small as ", std::setprecision(3),
                                         gmsh_scale() * gmsh_option("Mesh.MeshSizeMin"), ".");
}

}  // namespace cleave
