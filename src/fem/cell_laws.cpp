#include "cleave/fem/cell_laws.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/fem/cell_means.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// `row` has a value for each of the fields in `names`.
void set_data_fields(const MaterialValues& formulas, const Words& names, const double* row,
                     const Point& place) {
  for (const MaterialValue& given : formulas) {
    const Words& used = given.value.fields();
    for (std::size_t k = 0; k < used.size(); ++k) {
      const double value = row[std::ranges::find(names, used[k]) - names.begin()];
      if (!std::isfinite(value)) {
        refuse(given.value.origin(),
               concat("the mesh's data field ", in_quotes(used[k]), " has no value", at_place(place),
                      ". Give it one on every cell of this material."));
      }
      given.value.set_field(k, value);
    }
  }
}

}  // namespace

CellLaws::CellLaws(const Problem& problem, const Mesh& mesh, std::vector<int> regions)
    : comm_(mesh.comm), declaration_(declaration_of(problem.model)), regions_(std::move(regions)) {
  for (const Material& material : materials_of(problem)) {
    const bool varies = !formulas_of(problem, typical_.size()).empty();
    typical_.push_back(varies ? Law{material, {}, {}, 0, false}
                              : make_law(material, problem.model, mesh.dimension));
    vary_ = vary_ || varies;
  }
  if (!vary_) {
    return;
  }
  own_.reserve(regions_.size());
  for (const int region : regions_) {
    own_.push_back(typical_[region]);
  }
  bool has_main_law = true;
  for (int region = 0; region < std::ssize(typical_); ++region) {
    if (!formulas_of(problem, region).empty() && !evaluate(problem, mesh, region) && region == 0) {
      has_main_law = false;
    }
  }
  // A main material that the regions leave no cell has no mean. Any real one serves in its place.
  if (!has_main_law) {
    typical_[0] = typical_[1];
  }
}

bool CellLaws::evaluate(const Problem& problem, const Mesh& mesh, int region) {
  const MaterialValues& formulas = formulas_of(problem, region);
  const Rounding rounding(mesh);
  std::vector<int> cells;
  std::vector<Point> centres;
  for (int cell = 0; cell < std::ssize(regions_); ++cell) {
    if (regions_[cell] == region) {
      cells.push_back(cell);
      centres.push_back(rounding(centre_of(mesh, mesh.cells[cell])));
    }
  }
  const Words names = problem.data ? problem.data->names() : Words{};
  const std::vector<double> data = problem.data ? problem.data->at(centres) : std::vector<double>{};

  Material mean = typical_[region].material;
  double volume = 0;
  agree(comm_, [&] {
    for (std::size_t k = 0; k < cells.size(); ++k) {
      set_data_fields(formulas, names, data.data() + k * names.size(), centres[k]);
      const Material material = with_values(typical_[region].material, formulas, centres[k]);
      own_[cells[k]] = make_law(material, problem.model, mesh.dimension);
      if (const auto reason = objection(own_[cells[k]], problem.model)) {
        refuse("the material" + at_place(centres[k]), *reason);
      }
      const Cell& cell = mesh.cells[cells[k]];
      const double own = cell.owned ? volume_of(mesh, cell) : 0;
      volume += own;
      for_each_value(mean, material, [&](double& sum, double value) { sum += own * value; });
    }
  });
  volume = global_sum(comm_, volume);
  if (volume > 0) {
    for_each_value(mean, mean, [&](double& value, double sum) { value = global_sum(comm_, sum) / volume; });
    typical_[region] = make_law(mean, problem.model, mesh.dimension);
  }
  return volume > 0;
}

CellLaws::Extremes CellLaws::range(const std::function<double(const Material&)>& number,
                                   std::optional<int> region) const {
  const double first = number(typical_[region.value_or(0)].material);
  Extremes found{first, first};
  const std::vector<Law>& laws = vary_ ? own_ : typical_;
  for (int k = 0; k < std::ssize(laws); ++k) {
    if (!region || *region == (vary_ ? regions_[k] : k)) {
      const double value = number(laws[k].material);
      found = {std::min(found.least, value), std::max(found.most, value)};
    }
  }
  return vary_ ? Extremes{global_min(comm_, found.least), global_max(comm_, found.most)} : found;
}

double typical_depth(const Problem& problem, const Mesh& mesh) {
  if (!problem.model.axisymmetric) {
    return problem.thickness;
  }
  const Bounds bounds = bounds_of(mesh);
  return (depth_at(problem, bounds.lower()) + depth_at(problem, bounds.upper())) / 2;
}

}  // namespace cleave
