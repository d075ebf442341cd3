#include "cleave/adapt/narrow_loads.hpp"

#include <algorithm>
#include <limits>

#include "cleave/adapt/size_rule.hpp"
#include "cleave/conditions/selector.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

constexpr double any_size = std::numeric_limits<double>::infinity();

struct ValueRange {
  double low = any_size;
  double high = -any_size;

  void include(const ValueRange& other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
  void include(double value) { include({value, value}); }
};

// A facet or a cell on which a formula acts.
struct LoadedSimplex {
  std::span<const int> corners;
  double measure;
  double size;
  bool is_owned;
};

// What the samples show of a formula on one simplex.
struct LoadSamples {
  ValueRange at_corners;
  ValueRange at_points;  // of quadrature
  ValueRange between;
  double magnitude = 0;  // the integral of the absolute value
  double error = 0;      // the same, for its gap to the linear function through the quadrature points
  double largest_gap = 0;
};

using Barycentric = std::array<double, 4>;

// Calls `visit` with evenly spread inner points of a simplex, of which `rows` lie along each edge.
template <class Visit>
void for_each_lattice_point(int corners, int rows, const Visit& visit) {
  const auto weight = [&](int index) { return (index + 1.0 / corners) / rows; };
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < (corners > 2 ? rows - i : 1); ++j) {
      for (int k = 0; k < (corners > 3 ? rows - i - j : 1); ++k) {
        visit(Barycentric{weight(rows - 1 - i - j - k), weight(i), weight(j), weight(k)});
      }
    }
  }
}

// With no `rows`, it finds only what the solver would see.
LoadSamples sample_load(const Mesh& mesh, const LoadedSimplex& simplex, const Expression& formula, double t,
                        int rows) {
  const auto count = static_cast<int>(simplex.corners.size());
  const auto value_at = [&](const Barycentric& weights) {
    const Point& first = mesh.coordinates[simplex.corners[0]];
    Point place = first;
    for (int a = 1; a < count; ++a) {
      add_scaled(place, weights[a], difference(mesh.coordinates[simplex.corners[a]], first));
    }
    return formula(place, t);
  };
  const auto towards = [&](int corner, double others) {
    Barycentric weights{others, others, others, others};
    weights[corner] = 1 - (count - 1) * others;
    return weights;
  };
  // This weight on all other corners gives the point of Gauss's rule that is nearest to a corner.
  const double far = (1 - 1 / std::sqrt(count + 1.0)) / count;
  LoadSamples found;
  std::array<double, 4> values{};
  for (int a = 0; a < count; ++a) {
    values[a] = value_at(towards(a, far));
    found.at_points.include(values[a]);
    found.at_corners.include(value_at(towards(a, 1e-4)));  // a load may be singular at the corner itself
    found.magnitude += std::abs(values[a]) * simplex.measure / count;
  }
  if (rows == 0) {
    return found;
  }
  double magnitudes = 0;
  double gaps = 0;
  int samples = 0;
  for_each_lattice_point(count, rows, [&](const Barycentric& weights) {
    const double value = value_at(weights);
    double gap = value;
    for (int a = 0; a < count; ++a) {
      gap -= values[a] * (weights[a] - far) / (1 - count * far);
    }
    found.between.include(value);
    found.largest_gap = std::max(found.largest_gap, std::abs(gap));
    magnitudes += std::abs(value);
    gaps += std::abs(gap);
    ++samples;
  });
  found.magnitude = simplex.measure * magnitudes / samples;
  found.error = simplex.measure * gaps / samples;
  return found;
}

// Lowers the sizes of cells for one formula after another. All functions are collective.
class LoadSearch {
 public:
  // `effort` is a factor on the number of samples.
  LoadSearch(const Problem& problem, const Mesh& mesh, double effort, std::vector<double>& sizes)
      : mesh_(mesh),
        halo_(mesh.halo()),
        tolerance_(problem.refine.value_or(RefineSettings{}).tolerance_in(mesh.dimension)),
        finest_(finest_size(problem, mesh.dimension)),
        effort_(effort),
        sizes_(sizes) {}

  // A formula without a selection acts on all cells.
  void look_at(const Expression& formula, const Selection* selection, std::span<const double> times) {
    std::vector<Facet> facets;
    std::vector<LoadedSimplex> simplices;
    if (selection != nullptr) {
      const Rounding rounding(mesh_);
      const Selector selector(mesh_, rounding);
      facets = selector.facets_among(*selection, selector.nodes(*selection));
      simplices.reserve(facets.size());
      for (const Facet& facet : facets) {
        const double area = norm(area_of(mesh_, facet));
        const double size = mesh_.dimension == 2 ? area : std::sqrt(2 * area);
        simplices.push_back({facet.corners(), area, size, facet.nodes[0] < mesh_.owned_nodes});
      }
    } else {
      simplices.reserve(mesh_.cells.size());
      for (const Cell& cell : mesh_.cells) {
        simplices.push_back(
            {cell.corners(), simplex_volume(mesh_, cell), cell_size(mesh_, cell), cell.owned});
      }
    }
    dimension_ = mesh_.dimension - (selection != nullptr ? 1 : 0);
    nodal_sizes_.assign(mesh_.coordinates.size(), any_size);
    for (const double t : formula.uses_time() ? times : times.first(1)) {
      const std::vector<LoadSamples> samples = sample_all(simplices, formula, t);
      mark_errors(simplices, samples);
      mark_hidden_peaks(simplices, samples);
    }
    lower_sizes();
  }

 private:
  // On the boundary it costs little to go below h.
  [[nodiscard]] double least_size() const { return dimension_ < mesh_.dimension ? finest_ / 8 : finest_; }

  [[nodiscard]] std::vector<LoadSamples> sample_all(std::span<const LoadedSimplex> simplices,
                                                    const Expression& formula, double t) const {
    double whole = 0;
    for (const LoadedSimplex& simplex : simplices) {
      whole += simplex.is_owned ? simplex.measure : 0;
    }
    const double budget = effort_ * std::array{1e3, 1e4, 2e4}[dimension_ - 1];
    const double spacing =
        std::max(least_size() / 2, std::pow(global_sum(mesh_.comm, whole) / budget, 1.0 / dimension_));
    const double fewest_rows = std::array{8, 4, 3}[dimension_ - 1];
    std::vector<LoadSamples> samples(simplices.size());
    for (std::size_t k = 0; k < simplices.size(); ++k) {
      const double size = simplices[k].size;
      const double rows = size > least_size() ? std::max(fewest_rows, std::ceil(size / spacing)) : 0;
      try {
        samples[k] = sample_load(mesh_, simplices[k], formula, t, static_cast<int>(rows));
      } catch (const InputError&) {
        continue;  // a value is refused only where the solver needs it
      }
    }
    return samples;
  }

  // The simplices with the largest errors are cut until the integral of the load is right to the tolerance.
  void mark_errors(std::span<const LoadedSimplex> simplices, std::span<const LoadSamples> samples) {
    std::array<double, 3> sums{};
    auto& [magnitude, error, squares] = sums;
    for (std::size_t k = 0; k < simplices.size(); ++k) {
      if (simplices[k].is_owned) {
        magnitude += samples[k].magnitude;
        error += samples[k].error;
        squares += samples[k].error * samples[k].error;
      }
    }
    global_sum(mesh_.comm, sums);
    for (std::size_t k = 0; k < simplices.size() && error > tolerance_ * magnitude && squares > 0; ++k) {
      if (samples[k].error > 0.3 * squares / error) {
        mark(simplices[k]);
      }
    }
  }

  // A peak on a large background adds little to the integral. It is followed until nodes and quadrature
  // points both see it, and from there on the estimates of the error take over.
  void mark_hidden_peaks(std::span<const LoadedSimplex> simplices, std::span<const LoadSamples> samples) {
    std::vector<std::array<ValueRange, 2>> around(mesh_.coordinates.size());
    ValueRange whole;
    for (std::size_t k = 0; k < simplices.size(); ++k) {
      whole.include(samples[k].between);
      whole.include(samples[k].at_points);
      for (const int node : simplices[k].corners) {
        around[node][0].include(samples[k].at_corners);
        around[node][1].include(samples[k].at_points);
      }
    }
    halo_.spread(around);
    whole = {global_min(mesh_.comm, whole.low), global_max(mesh_.comm, whole.high)};
    const double notable = std::max(0.1 * (whole.high - whole.low), 1e-6 * std::abs(whole.high));
    for (std::size_t k = 0; k < simplices.size(); ++k) {
      if (simplices[k].size <= finest_ || samples[k].largest_gap <= notable) {
        continue;
      }
      for (const int kind : {0, 1}) {
        ValueRange seen;
        for (const int node : simplices[k].corners) {
          seen.include(around[node][kind]);
        }
        if (samples[k].between.high > seen.high + notable || samples[k].between.low < seen.low - notable) {
          mark(simplices[k]);
        }
      }
    }
  }

  void mark(const LoadedSimplex& simplex) {
    for (const int node : simplex.corners) {
      nodal_sizes_[node] = std::min(nodal_sizes_[node], simplex.size / 2);
    }
  }

  // A cell is cut if it has enough marked corners to hold one of the simplices.
  void lower_sizes() {
    halo_.spread(nodal_sizes_);
    for (std::size_t cell = 0; cell < sizes_.size(); ++cell) {
      std::array at_corners{any_size, any_size, any_size, any_size};
      std::ranges::transform(mesh_.cells[cell].corners(), at_corners.begin(),
                             [&](int node) { return nodal_sizes_[node]; });
      std::ranges::sort(at_corners);
      sizes_[cell] = std::min(sizes_[cell], std::max(at_corners[dimension_], least_size()));
    }
  }

  const Mesh& mesh_;
  Halo halo_;
  double tolerance_;
  double finest_;
  double effort_;
  std::vector<double>& sizes_;

  // These belong to the present formula.
  int dimension_ = 0;  // of the simplices
  std::vector<double> nodal_sizes_;
};

std::vector<double> search_loads(const Problem& problem, const Mesh& mesh, std::span<const double> times,
                                 bool only_moving) {
  constexpr double close_effort = 20;
  std::vector<double> sizes(mesh.cells.size(), any_size);
  std::optional<LoadSearch> search;
  const auto look_at = [&](const Expression& formula, const Selection* selection) {
    if (formula.uses_position() && (formula.uses_time() || !only_moving)) {
      if (!search) {
        search.emplace(problem, mesh, only_moving ? 1 : close_effort, sizes);
      }
      search->look_at(formula, selection, times);
    }
  };
  for (const Condition& condition : problem.conditions) {
    for (const ConditionValue& value : condition.values()) {
      if (value.name != "obstacle") {  // which is a distance, and no load
        look_at(value.formula, &condition.selection);
      }
    }
  }
  for (const std::optional<Expression>& component : problem.body_force) {
    if (component) {
      look_at(*component, nullptr);
    }
  }
  for (const Coupling& coupling : problem.couplings) {
    for (const NamedFormula& named : coupling.formulas) {
      look_at(named.formula, nullptr);
    }
  }
  return sizes;
}

}  // namespace

std::vector<double> sizes_for_loads(const Problem& problem, const Mesh& mesh) {
  std::vector<double> times{0, problem.load.dt};
  if (problem.load.steps > 1) {
    times.push_back(problem.load.final_t());
  }
  return search_loads(problem, mesh, times, false);
}

std::vector<double> sizes_for_moving_loads(const Problem& problem, const Mesh& mesh, double t) {
  return search_loads(problem, mesh, std::array{t}, true);
}

}  // namespace cleave
