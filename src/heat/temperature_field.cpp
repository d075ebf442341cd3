#include "cleave/heat/temperature_field.hpp"

#include <algorithm>

#include "cleave/adapt/size_rule.hpp"
#include "cleave/conditions/look_ahead.hpp"
#include "cleave/heat/temperature_error.hpp"
#include "cleave/model/stiffness.hpp"

namespace cleave {

TemperatureField::TemperatureField(Thermal settings, const CouplingSite& site)
    : settings_(std::move(settings)),
      part_(site.part),
      fem_(site.fem),
      rounding_(part_.mesh),
      solver_(settings_.conducts ? std::make_unique<HeatSolver>(site) : nullptr),
      softest_(part_.laws.range(tensile_modulus<double>).least),
      temperature_(part_.mesh.coordinates.size()),
      at_start_(given_at(0)),
      strains_(part_.mesh.cells.size()) {
  set(at_start_);
}

std::vector<double> TemperatureField::given_at(double t) const {
  const Mesh& mesh = part_.mesh;
  std::vector<double> values(mesh.owned_nodes);
  agree(mesh.comm, [&] {
    for (int node = 0; node < mesh.owned_nodes; ++node) {
      values[node] = settings_.temperature(rounding_(mesh.coordinates[node]), t);
    }
  });
  return values;
}

// A cell's strain is about uniform, so it expands by its mean temperature. A gradient within it would only
// add a stress that the cell cannot relax.
void TemperatureField::set(std::span<const double> owned_temperature) {
  const Mesh& mesh = part_.mesh;
  std::ranges::copy(owned_temperature, temperature_.begin());
  fem_.halo().spread(temperature_);
  double largest = 0;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    const std::span<const int> corners = mesh.cells[cell].corners();
    double rise = 0;
    for (const int node : corners) {
      rise += temperature_[node] - settings_.reference;
    }
    strains_[cell] =
        part_.laws.of(cell).material[thermal_expansion] * rise * (1.0 / static_cast<double>(corners.size()));
    largest = std::max(largest, std::abs(strains_[cell]));
  }
  largest_strain_ = global_max(mesh.comm, largest);
  fem_.set_eigenstrain(*this);
}

Eigenstrain::Value TemperatureField::at_corner(std::size_t cell, int node) const {
  return expanded_by(part_.laws.of(cell).material[thermal_expansion] *
                     (temperature_[node] - settings_.reference));
}

void TemperatureField::check_ahead() const {
  for (const double t : times_to_try(part_.mesh.comm, part_.problem.load, part_.mesh.owned_nodes)) {
    if (solver_) {
      solver_->try_conditions(t);
    } else {
      static_cast<void>(given_at(t));
    }
  }
}

void TemperatureField::save(FieldSet& fields) const {
  fields.add(FieldSpec::nodal_scalar(temperature_name), owned());
}

// At the start of conduction, the formula is better than what a coarser mesh has made of it.
void TemperatureField::load(const State& accepted) {
  set(accepted.t == 0 && solver_ ? at_start_ : accepted.fields[temperature_name]);
}

void TemperatureField::advance(double from, double to) {
  if (advanced_times_ != std::pair(from, to)) {
    advanced_ = solver_ ? std::vector(temperature_.begin(), temperature_.begin() + part_.mesh.owned_nodes)
                        : given_at(to);
    if (solver_) {
      solver_->advance(from, to, advanced_);
    }
    advanced_times_ = {from, to};
  }
  set(advanced_);
}

// Conduction conserves heat, so all that has been put in is stored in the body.
std::vector<double> TemperatureField::column_values() const {
  return solver_ ? std::vector{solver_->heat_between(at_start_, owned())} : std::vector<double>{};
}

std::optional<std::vector<double>> TemperatureField::wanted_sizes() const {
  const int dimension = part_.mesh.dimension;
  return sizes_for_temperature(part_.mesh, part_.laws.regions(), temperature_, settings_.reference,
                               part_.problem.refine.value_or(RefineSettings{}).tolerance_in(dimension),
                               finest_size(part_.problem, dimension));
}

}  // namespace cleave
