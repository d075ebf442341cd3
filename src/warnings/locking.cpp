// Linear cells cannot keep their volume and still deform freely, so near ν = 1/2 they are too stiff. A sheet
// in plane stress can always thin.
#include "cleave/base/text.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

constexpr double highest_poisson = 0.475;

// The error in the stiffness goes with 2ν / (1 - 2ν) times (h/L)². L = 2 V / A is about the part's width, and
// the factor is that of a thick tube under pressure.
double excess_stiffness(const Material& material, double size, double width) {
  const double poisson = effective_poisson(material);
  return 0.02 * 2 * poisson / (1 - 2 * poisson) * (size / width) * (size / width);
}

}  // namespace

Message locking(const Scene& scene) {
  const Mesh& mesh = scene.mesh;
  for (int material = 0; material < std::ssize(scene.laws); ++material) {
    const Law& law = scene.laws[material];
    if (law.plane_stress || effective_poisson(law.material) <= highest_poisson) {
      continue;
    }
    Bounds bounds;
    std::array<double, 4> sums{};
    auto& [volume, sizes, whole, surface] = sums;
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      const double own = mesh.cells[cell].owned ? scene.volumes[cell] : 0;
      whole += own;
      if (scene.part.laws.regions()[cell] == material) {
        volume += own;
        sizes += own * scene.sizes[cell];
        for (const int node : mesh.cells[cell].corners()) {
          bounds.include(mesh.coordinates[node]);
        }
      }
    }
    for (const Facet& facet : scene.boundary) {
      surface += scene.owns(facet) ? norm(area_of(mesh, facet)) : 0;
    }
    global_sum(mesh.comm, sums);
    bounds.merge_over(mesh.comm);
    if (volume > 0) {
      return concat(scene.name_of(material), ", at ", scene.rounding.text(bounds),
                    ", has nu = ", effective_poisson(law.material),
                    ", and linear cells lock so near 0.5. It may be some ",
                    percent(excess_stiffness(law.material, sizes / volume, 2 * whole / surface)),
                    " too stiff, and its pressure swings from cell to cell, which starts false cracks. Give ",
                    scene.option_stem(material), "poisson 0.45, which changes little unless it is confined",
                    mesh.dimension == 2 ? ", or -plane stress for a thin sheet." : ".");
    }
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
