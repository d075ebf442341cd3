// A crack is a band some 3ℓ wide. In a thinner layer part of it lies in the neighbours, and takes their
// toughness and strength.
#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/mesh/pieces.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

constexpr double band_width = 3;       // in ℓ
constexpr double most_contrast = 4;    // an unbreakable neighbour counts as this
constexpr double allowed_error = 0.1;  // less is a flaw that only places the crack

// How far a neighbour would move the load at which a material breaks, if the whole band lay in it. A material
// that is far stronger than its neighbour never breaks at all.
double contrast_between(const Material& own, double own_strength, const Material& other,
                        double other_strength) {
  if (other.unbreakable) {
    return most_contrast;
  }
  if (own_strength > 10 * other_strength) {
    return 0;
  }
  return std::min(std::max(std::abs(other.gc / own.gc - 1), other_strength / own_strength - 1),
                  most_contrast);
}

// Sums over a connected piece of one material. It holds only doubles.
struct Layer {
  double volume;
  double border;    // the area that it shares with other materials
  double contrast;  // times that area
  double inner_nodes;
  double border_nodes;

  // A coating counts twice, as its free face mirrors the band.
  [[nodiscard]] double thickness() const { return 2 * volume / border; }
  [[nodiscard]] bool has_too_few_cells() const { return inner_nodes <= border_nodes / 2; }
};

class Survey {
 public:
  Survey(const Scene& scene, int material, std::span<const double> strengths)
      : scene_(scene), material_(material), nodes_(scene.mesh.coordinates.size()) {
    const Mesh& mesh = scene.mesh;
    std::vector<PetscInt> present(mesh.coordinates.size());
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      const int other = scene.part.laws.regions()[cell];
      const double contrast = contrast_between(scene.laws[material].material, strengths[material],
                                               scene.laws[other].material, strengths[other]);
      for (const int node : mesh.cells[cell].corners()) {
        present[node] = other == material ? 1 : present[node];
        nodes_[node].contrast = std::max(nodes_[node].contrast, contrast);
        nodes_[node].touches_other = other == material ? nodes_[node].touches_other : 1;
      }
    }
    scene.halo.spread(present);
    scene.halo.spread(nodes_);
    pieces_ = find_pieces(mesh, scene.halo, present);
  }

  [[nodiscard]] std::vector<Layer> layers() {
    const Mesh& mesh = scene_.mesh;
    std::vector<Layer> sums(pieces_.count);
    const std::vector<Point> borders = add_cells(sums);
    for (int node = 0; node < mesh.owned_nodes; ++node) {
      if (pieces_.of_node[node] >= 0) {
        Layer& layer = sums[pieces_.of_node[node]];
        const double area = norm(borders[node]);
        layer.border += area;
        layer.contrast += area * nodes_[node].contrast;
        (nodes_[node].touches_other > 0 ? layer.border_nodes : layer.inner_nodes) += 1;
      }
    }
    const auto count = static_cast<int>(sums.size() * (sizeof(Layer) / sizeof(double)));
    check(MPI_Allreduce(MPI_IN_PLACE, sums.data(), count, MPI_DOUBLE, MPI_SUM, mesh.comm));
    return sums;
  }

  [[nodiscard]] Bounds bounds_of(int piece) const {
    Bounds bounds;
    for (int node = 0; node < scene_.mesh.owned_nodes; ++node) {
      if (pieces_.of_node[node] == piece) {
        bounds.include(scene_.mesh.coordinates[node]);
      }
    }
    bounds.merge_over(scene_.mesh.comm);
    return bounds;
  }

 private:
  struct Node {
    double contrast;
    double touches_other;
  };

  // Adds the volumes. Returns ∫ ∇N over the material for each node on its border, which is the node's share
  // of the border's area, along the normal.
  std::vector<Point> add_cells(std::vector<Layer>& sums) const {
    const Mesh& mesh = scene_.mesh;
    std::vector<Point> borders(mesh.owned_nodes);
    for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
      const Cell& cell = mesh.cells[index];
      for (const int node : cell.corners()) {
        if (node >= mesh.owned_nodes || scene_.part.laws.regions()[index] != material_) {
          continue;
        }
        sums[pieces_.of_node[node]].volume += scene_.volumes[index] / corner_count(cell.type);
        if (nodes_[node].touches_other > 0) {
          add_scaled(borders[node], scene_.volumes[index],
                     CellGradient(mesh, cell).of([&](int corner) { return corner == node ? 1 : 0; }));
        }
      }
    }
    return borders;
  }

  const Scene& scene_;
  int material_;
  std::vector<Node> nodes_;
  Pieces pieces_;
};

// What is wrong with a layer, and the cure.
Message fault_of(const Scene& scene, int material, const Layer& layer) {
  if (layer.border == 0) {
    return std::nullopt;
  }
  const double ell = scene.laws[material].material.ell;
  const double thickness = layer.thickness();
  const double contrast = layer.contrast / layer.border;
  // Beyond a distance x on each side lies exp(-2x/ℓ) of a crack's energy.
  const double error = contrast * std::exp(-thickness / ell);
  if (thickness < band_width * ell && error > allowed_error) {
    return concat("about ", roughly(thickness), " thick, too thin for ell = ", ell,
                  ". A crack there spreads into its neighbours, so its toughness or strength may be off by ",
                  percent(error), " or more. Give -material_ell ", roughly(thickness / 8),
                  " or less, with -refine or cells to match.");
  }
  if (!scene.problem.refine && layer.has_too_few_cells() && contrast > allowed_error) {
    return concat(
        "only one or two cells thick. A crack there spreads into its neighbours, so its toughness or "
        "strength may be off by ",
        percent(contrast / 2), " or more. Add -refine, or mesh it with cells of ", roughly(ell / 2), '.');
  }
  return std::nullopt;
}

// One that is smaller than the band every way, and spans no width of the part, is a flaw to start a crack
// from.
bool is_a_spot(const Scene& scene, const Bounds& piece, double ell) {
  const Bounds part = bounds_of(scene.mesh);
  for (int i = 0; i < scene.mesh.dimension; ++i) {
    if (piece.upper()[i] - piece.lower()[i] >
        std::min(band_width * ell, (part.upper()[i] - part.lower()[i]) / 2)) {
      return false;
    }
  }
  return true;
}

}  // namespace

Message thin_region(const Scene& scene) {
  if (scene.problem.regions.empty()) {
    return std::nullopt;
  }
  std::vector<double> strengths;
  for (const Law& law : scene.laws) {
    strengths.push_back(law.material.unbreakable
                            ? 1
                            : implied_strength(law.material, scene.problem.model, scene.mesh.dimension));
  }
  for (int material = 0; material < std::ssize(scene.laws); ++material) {
    if (scene.laws[material].material.unbreakable) {
      continue;
    }
    Survey survey(scene, material, strengths);
    const std::vector<Layer> layers = survey.layers();
    for (int piece = 0; piece < std::ssize(layers); ++piece) {
      const Message fault = fault_of(scene, material, layers[piece]);
      if (fault && !is_a_spot(scene, survey.bounds_of(piece), scene.laws[material].material.ell)) {
        return concat("at ", scene.rounding.text(survey.bounds_of(piece)), ", ", scene.name_of(material),
                      " is ", *fault);
      }
    }
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
