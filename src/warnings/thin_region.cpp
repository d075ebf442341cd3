// A crack is a band some 3ℓ wide. In a thinner layer part of it lies in the neighbours, and takes their
// toughness and strength. A layer is a region, or a part of one that a formula or a data field sets apart.
#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/mesh/pieces.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

constexpr double band_width = 3;       // in ℓ
constexpr double most_contrast = 4;    // an unbreakable neighbour counts as this
constexpr double allowed_error = 0.1;  // less is a flaw that only places the crack
constexpr double least_step = 0.3;     // the contrast that sets a layer apart within a region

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
  double border;  // the area that it shares with other materials
  double outer;   // the neighbours' value, times that area
  double inner;   // its own value, times the volume
  double inner_nodes;
  double border_nodes;

  // A coating counts twice, as its free face mirrors the band.
  [[nodiscard]] double thickness() const { return 2 * volume / border; }
  [[nodiscard]] bool has_too_few_cells() const { return inner_nodes <= border_nodes / 2; }
};

enum class Side : std::uint8_t { inside, outside, ignored };

// The part that a cell takes in a survey.
struct Role {
  Side side;
  double value;  // never negative
};

// Finds the connected pieces of the cells that are inside.
class Survey {
 public:
  Survey(const Scene& scene, std::vector<Role> roles)
      : scene_(scene), roles_(std::move(roles)), nodes_(scene.mesh.coordinates.size()) {
    const Mesh& mesh = scene.mesh;
    std::vector<PetscInt> present(mesh.coordinates.size());
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
      for (const int node : mesh.cells[cell].corners()) {
        if (roles_[cell].side == Side::inside) {
          present[node] = 1;
        } else if (roles_[cell].side == Side::outside) {
          nodes_[node] = {std::max(nodes_[node].outer, roles_[cell].value), 1};
        }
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
        layer.outer += area * nodes_[node].outer;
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
    double outer;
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
        if (node >= mesh.owned_nodes || roles_[index].side != Side::inside) {
          continue;
        }
        const double volume = scene_.volumes[index] / corner_count(cell.type);
        sums[pieces_.of_node[node]].volume += volume;
        sums[pieces_.of_node[node]].inner += volume * roles_[index].value;
        if (nodes_[node].touches_other > 0) {
          add_scaled(borders[node], scene_.volumes[index],
                     CellGradient(mesh, cell).of([&](int corner) { return corner == node ? 1 : 0; }));
        }
      }
    }
    return borders;
  }

  const Scene& scene_;
  std::vector<Role> roles_;
  std::vector<Node> nodes_;
  Pieces pieces_;
};

// What is wrong with a layer, and the cure.
Message fault_of(const Scene& scene, double ell, const Layer& layer, double contrast) {
  const double thickness = layer.thickness();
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

// Around a whole region the roles hold contrasts. Within one they hold the values that are compared.
Message first_thin_layer(const Scene& scene, int material, std::vector<Role> roles, bool is_whole_region) {
  Survey survey(scene, std::move(roles));
  const std::vector<Layer> layers = survey.layers();
  const double ell = scene.laws[material].material.ell;
  for (int piece = 0; piece < std::ssize(layers); ++piece) {
    const Layer& layer = layers[piece];
    if (layer.border == 0) {
      continue;
    }
    const double outer = layer.outer / layer.border;
    const double contrast =
        is_whole_region ? outer : std::min(std::abs(outer * layer.volume / layer.inner - 1), most_contrast);
    // A smooth formula changes a little from each row of cells to the next, and that makes no layer.
    const Message fault =
        is_whole_region || contrast > least_step ? fault_of(scene, ell, layer, contrast) : std::nullopt;
    if (fault && !is_a_spot(scene, survey.bounds_of(piece), ell)) {
      return concat("at ", scene.rounding.text(survey.bounds_of(piece)), ", ",
                    is_whole_region ? "" : "a layer with values of its own in ", scene.name_of(material),
                    " is ", *fault);
    }
  }
  return std::nullopt;
}

// Each cell's value is its contrast with the material.
Message thin_piece_of(const Scene& scene, int material, std::span<const double> strengths) {
  std::vector<Role> roles;
  roles.reserve(scene.mesh.cells.size());
  for (const int other : scene.part.laws.regions()) {
    roles.push_back({other == material ? Side::inside : Side::outside,
                     contrast_between(scene.laws[material].material, strengths[material],
                                      scene.laws[other].material, strengths[other])});
  }
  return first_thin_layer(scene, material, std::move(roles), true);
}

// Cuts the material at several levels of a value that its cells have, and looks for layers below each level.
template <class OfCell>
Message thin_layer_within(const Scene& scene, int material, const OfCell& value_of_cell) {
  constexpr int most_levels = 8;
  std::vector<Role> roles(scene.mesh.cells.size(), {Side::ignored, 0});
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  for (std::size_t cell = 0; cell < roles.size(); ++cell) {
    if (scene.part.laws.regions()[cell] == material) {
      roles[cell] = {Side::outside, value_of_cell(cell)};
      least = std::min(least, roles[cell].value);
      most = std::max(most, roles[cell].value);
    }
  }
  least = global_min(scene.mesh.comm, least);
  most = global_max(scene.mesh.comm, most);
  if (!(most > (1 + least_step) * least)) {
    return std::nullopt;
  }
  const int levels = std::min(static_cast<int>(std::ceil(2 * std::log2(most / least))), most_levels);
  for (int k = 0; k < levels; ++k) {
    const double level = least * std::pow(most / least, (k + 0.5) / levels);
    for (Role& role : roles) {
      if (role.side != Side::ignored) {
        role.side = role.value < level ? Side::inside : Side::outside;
      }
    }
    if (Message message = first_thin_layer(scene, material, roles, false)) {
      return message;
    }
  }
  return std::nullopt;
}

// A layer may be less tough than its neighbours, tougher, or weaker.
Message thin_layer_by_formula(const Scene& scene, int material) {
  const auto toughness = [&](std::size_t cell) { return scene.law_of(cell).material.gc; };
  if (Message message = thin_layer_within(scene, material, toughness)) {
    return message;
  }
  if (Message message =
          thin_layer_within(scene, material, [&](std::size_t cell) { return 1 / toughness(cell); })) {
    return message;
  }
  return thin_layer_within(scene, material, [&](std::size_t cell) {
    return std::sqrt(tensile_modulus(scene.law_of(cell).material) * scene.peak_of(cell).driving_energy);
  });
}

}  // namespace

Message thin_region(const Scene& scene) {
  const Problem& problem = scene.problem;
  if (problem.regions.empty() && !scene.part.laws.vary()) {
    return std::nullopt;
  }
  std::vector<double> strengths;
  strengths.reserve(scene.laws.size());
  for (const Law& law : scene.laws) {
    strengths.push_back(
        law.material.unbreakable ? 1 : implied_strength(law.material, problem.model, scene.mesh.dimension));
  }
  for (int material = 0; material < std::ssize(scene.laws); ++material) {
    if (scene.laws[material].material.unbreakable) {
      continue;
    }
    Message message = problem.regions.empty() ? std::nullopt : thin_piece_of(scene, material, strengths);
    if (!message && !formulas_of(problem, material).empty()) {
      message = thin_layer_by_formula(scene, material);
    }
    if (message) {
      return message;
    }
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
