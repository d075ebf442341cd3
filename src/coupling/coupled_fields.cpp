#include "cleave/coupling/coupled_fields.hpp"

#include <algorithm>
#include <numeric>

#include "cleave/petsc/collective.hpp"

namespace cleave {

CoupledFields::CoupledFields(const CouplingSite& site)
    : has_eigenstrain_(has_eigenstrain(site.part.problem)) {
  for (const Coupling& coupling : site.part.problem.couplings) {
    Multiplier* own = fields_.emplace_back(coupling.bind(site))->multiplier();
    if (own != nullptr && std::exchange(multiplier_, own) != nullptr) {
      throw std::logic_error("only one coupling can have a multiplier");
    }
  }
  if (!fields_.empty()) {
    const Mesh& mesh = site.part.mesh;
    const std::span<const double> volumes = site.fem.nodal_volumes();
    section_ = global_sum(mesh.comm, std::reduce(volumes.begin(), volumes.end())) / bounds_of(mesh).size();
  }
}

void CoupledFields::save(FieldSet& fields) const {
  for (const auto& field : fields_) {
    field->save(fields);
  }
}

void CoupledFields::load(const State& accepted) {
  for (const auto& field : fields_) {
    field->load(accepted);
  }
}

void CoupledFields::resume(const FieldSet& iterate) {
  for (const auto& field : fields_) {
    field->resume(iterate);
  }
}

void CoupledFields::follow_damage() {
  for (const auto& field : fields_) {
    field->follow_damage();
  }
}

void CoupledFields::advance(double from, double to) {
  for (const auto& field : fields_) {
    field->advance(from, to);
  }
}

void CoupledFields::scale(double factor, double t) {
  for (const auto& field : fields_) {
    field->scale(factor, t);
  }
}

std::vector<LoadPoint> CoupledFields::load_points() const {
  std::vector<LoadPoint> points;
  for (const auto& field : fields_) {
    if (const std::optional<LoadPoint> point = field->load_point()) {
      points.push_back(*point);
    }
  }
  return points;
}

InnerLoads CoupledFields::inner_loads() const {
  double stress = 0;
  for (const auto& field : fields_) {
    stress = std::max(stress, field->stress_scale());
  }
  const double force = 0.1 * section_ * stress;
  return {force, multiplier_ != nullptr ? std::abs(multiplier_->prescribed()) : force, has_eigenstrain_};
}

std::optional<std::vector<double>> CoupledFields::wanted_sizes() const {
  std::optional<std::vector<double>> least;
  for (const auto& field : fields_) {
    if (std::optional<std::vector<double>> sizes = field->wanted_sizes()) {
      if (least) {
        std::ranges::transform(*sizes, *least, sizes->begin(),
                               [](double a, double b) { return std::min(a, b); });
      }
      least = std::move(sizes);
    }
  }
  return least;
}

}  // namespace cleave
