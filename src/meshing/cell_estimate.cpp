// Sizes come from points, curvature, fields and options, and only Gmsh knows how they add up. So it meshes
// with every size multiplied by a large factor, and the count is extrapolated to a factor of 1.
#include "cleave/meshing/cell_estimate.hpp"

#include <map>
#include <set>

#include "cleave/formats/gmsh_model.hpp"
#include "cleave/meshing/gmsh_library.hpp"
#include "cleave/meshing/trial.hpp"

namespace cleave {
namespace {

constexpr double thinning = 4096;  // A cell of the finest trial mesh stands for this many real cells.
constexpr double cell_limit = max_mesh_elements;

// Changes Gmsh's options and mesh, so it must be used only in a child process.
class CoarseMeshes {
 public:
  CoarseMeshes(int dimension, MeshingTraits traits, const std::string& script) : traits_(traits) {
    int error = 0;
    if (!script.empty()) {
      GMSH(gmshOpen)(script.c_str(), &error);
    }
    dimension_ = std::min(dimension, GMSH(gmshModelGetDimension)(&error));
    own_factor_ = gmsh_option("Mesh.MeshSizeFactor");
    own_largest_ = gmsh_option("Mesh.MeshSizeMax");
    // Cells must stay small enough to come across a field's fine region.
    const double across = !traits.has_field ? 1 : dimension_ == 2 ? 20 : 6;
    largest_ = longest_side(gmsh_box(-1, -1)) / across;
    if (traits.has_field) {
      // The Delaunay algorithm can follow sizes that fall so steeply, but the default algorithm stalls.
      set_gmsh_option("Mesh.Algorithm", 5);
    }
    mesh_on_one_thread();
    for (const char* name :
         {"Mesh.Optimize", "Mesh.OptimizeNetgen", "Mesh.Smoothing", "Mesh.HighOrderOptimize"}) {
      set_gmsh_option(name, 0);
    }
    set_gmsh_option("Mesh.ElementOrder", 1);
    set_gmsh_option("Mesh.LcIntegrationPrecision", 1e-3);
  }

  // Returns an upper bound on the number of cells, from a single coarse mesh.
  double upper_bound() { return cells(last_factor()) * thinning; }

  // This needs only three meshes, but the finest of them must be known to be small.
  double extrapolated_at_once() { return extrapolated_from(last_factor()); }

  double extrapolated() {
    double factor = last_factor() * (1 << 30);
    const double fewest = cells(factor);
    while (true) {
      const double longer_step = cells(factor) < 500 ? factor / 4 : factor / 2;
      factor = std::max(longer_step, last_factor());
      const bool is_last = factor == last_factor();
      if (is_last || cells(factor) > fewest + 5000) {
        if (const double estimate = extrapolated_from(factor); is_last || estimate > cell_limit) {
          return estimate;
        }
      }
    }
  }

  // Estimates the cells in the blocks that have four sides, or twelve edges, from the number of cells along
  // those curves.
  [[nodiscard]] double in_blocks() const {
    generate(1);
    double total = 0;
    for (const int block : gmsh_entities(dimension_)) {
      std::set<int> curves;
      for (const int face : dimension_ == 2 ? std::vector{block} : gmsh_boundary(3, block)) {
        std::ranges::copy(gmsh_boundary(2, face), std::inserter(curves, curves.end()));
      }
      double product = curves.size() == (dimension_ == 2 ? 4 : 12) ? 1 : 0;
      for (const int curve : curves) {
        product *= static_cast<double>(gmsh_element_count(1, curve));
      }
      total += std::pow(product, dimension_ == 2 ? 0.5 : 0.25);
    }
    return total;
  }

 private:
  [[nodiscard]] double last_factor() const { return std::round(std::pow(thinning, 1.0 / dimension_)); }

  // So coarse a mesh may well fail in places, which then count for nothing.
  static void generate(int dimension) {
    int error = 0;
    GMSH(gmshModelMeshClear)(nullptr, 0, &error);
    GMSH(gmshModelMeshGenerate)(dimension, &error);
  }

  double cells(double factor) {
    const auto [entry, is_new] = counts_.try_emplace(factor);
    if (is_new) {
      set_gmsh_option("Mesh.FlexibleTransfinite", 1);
      set_gmsh_option("Mesh.MeshSizeFactor", own_factor_ * factor);
      set_gmsh_option("Mesh.MeshSizeMax", std::min(own_largest_, largest_ / (own_factor_ * factor)));
      generate(dimension_);
      entry->second = static_cast<double>(gmsh_element_count(dimension_, -1));
    }
    return entry->second;
  }

  // The number of cells that is added by halving the sizes follows a power law. In a thin part the exponent
  // is less than the dimension.
  double extrapolated_from(double factor) {
    const double added = cells(factor) - cells(2 * factor);
    const double added_before = cells(2 * factor) - cells(4 * factor);
    if (added <= 0) {
      return cells(factor);
    }
    const double highest = traits_.has_layers ? dimension_ - 1 : dimension_;
    const double power = std::clamp(std::round(std::log2(added / std::max(added_before, 1.0))), 1.0, highest);
    return cells(factor) + added * (std::pow(factor, power) - 1) / (1 - std::pow(0.5, power));
  }

  MeshingTraits traits_;
  int dimension_;
  double own_factor_;
  double own_largest_;
  double largest_;
  std::map<double, double> counts_;  // by factor
};

}  // namespace

std::optional<double> estimate_cells(int dimension, MeshingTraits traits, const std::string& script) {
  const auto attempt = [&](double seconds, auto method) {
    const Trial trial = run_in_child_process(seconds, [&] {
      CoarseMeshes meshes(dimension, traits, script);
      return std::invoke(method, meshes);
    });
    return trial.ending == Trial::Ending::done ? std::optional(trial.result) : std::nullopt;
  };
  const auto most = attempt(1, &CoarseMeshes::upper_bound);
  if (most && *most <= cell_limit) {
    return std::nullopt;
  }
  if (traits.has_layers) {
    if (const auto cells = attempt(2, &CoarseMeshes::in_blocks); cells > cell_limit) {
      return cells;
    }
  }
  return attempt(8, most ? &CoarseMeshes::extrapolated_at_once : &CoarseMeshes::extrapolated);
}

}  // namespace cleave
