#include "cleave/conditions/dirichlet.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/base/text.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Relative to the largest prescribed value: sin(pi*x) at x = 1 agrees with 0.
constexpr double agreement = 1e-8;

std::string moment(bool matters, double t) { return matters ? concat(" at t = ", t) : ""; }

}  // namespace

Dirichlet::Dirichlet(const Mesh& mesh, const Rounding& rounding, Kind kind)
    : mesh_(mesh),
      rounding_(rounding),
      kind_(kind),
      components_(kind == Kind::vector ? mesh.dimension : 1),
      fixed_(mesh.coordinates.size() * components_) {}

void Dirichlet::add(const Expression& value, std::span<const int> nodes, int component) {
  Part part{value, component, {}, {}};
  for (const int node : nodes) {
    const bool was_fixed = std::exchange(fixed_[node * components_ + component], 1) != 0;
    if (node < mesh_.owned_nodes) {
      if (was_fixed) {
        part.shared.push_back(static_cast<int>(part.nodes.size()));
      }
      part.nodes.push_back(node);
    }
  }
  parts_.push_back(std::move(part));
  values_.emplace_back();
}

void Dirichlet::clear(std::span<double> field) const {
  for (const Part& part : parts_) {
    for (const int node : part.nodes) {
      field[node * components_ + part.component] = 0;
    }
  }
}

double Dirichlet::work() const {
  double work = 0;
  for (const Part& part : parts_) {
    // Copying a value is some twenty times cheaper than computing it.
    const bool varies = part.value.uses_time() && part.value.uses_position();
    work += 1 + static_cast<double>(part.nodes.size()) * (varies ? 1 : 0.05);
  }
  return work;
}

void Dirichlet::evaluate(const Part& part, double t, std::vector<double>& values) const {
  if (!part.value.uses_time() && values.size() == part.nodes.size()) {
    return;
  }
  const bool uniform = !part.value.uses_position();
  std::vector<double> fresh;
  fresh.reserve(part.nodes.size());
  for (const int node : part.nodes) {
    double value = uniform && !fresh.empty() ? fresh[0] : part.value(mesh_.coordinates[node], t);
    if (kind_ == Kind::fraction) {
      if (value < -agreement || value > 1 + agreement) {
        throw InputError(concat(part.value.origin(), ": the value is ", value, " at the node ",
                                rounding_.text(mesh_.coordinates[node]), moment(part.value.uses_time(), t),
                                ". The phase field must lie between 0 (intact) and 1 (broken)."));
      }
      value = std::clamp(value, 0.0, 1.0);
    }
    fresh.push_back(value);
  }
  values = std::move(fresh);
}

const Dirichlet::Part& Dirichlet::first_on(int node, int component) const {
  return *std::ranges::find_if(parts_, [&](const Part& part) {
    return part.component == component && std::ranges::binary_search(part.nodes, node);
  });
}

void Dirichlet::refuse_conflict(const Part& part, int node, double t) const {
  const Part& first = first_on(node, part.component);
  const Point& position = mesh_.coordinates[node];
  throw InputError(
      concat(part.value.origin(), ": the node ", rounding_.text(position), " is given ",
             part.value(position, t), " here and ", first.value(position, t), " by ", first.value.origin(),
             moment(part.value.uses_time() || first.value.uses_time(), t),
             ". Make the two agree where they meet, or leave the node out of one with its _where option."));
}

void Dirichlet::apply(double t, std::span<double> field) const {
  if (parts_.empty()) {
    return;
  }
  agree(mesh_.comm, [&] {
    for (std::size_t p = 0; p < parts_.size(); ++p) {
      evaluate(parts_[p], t, values_[p]);
    }
  });
  // A floor, for values that are all round-off in the coordinates.
  double scale = kind_ == Kind::fraction ? 1 : 1e-5 * rounding_.mesh_size();
  for (const std::vector<double>& values : values_) {
    for (const double value : values) {
      scale = std::max(scale, std::abs(value));
    }
  }
  const double tolerance = agreement * global_max(mesh_.comm, scale);
  agree(mesh_.comm, [&] {
    for (std::size_t p = 0; p < parts_.size(); ++p) {
      const Part& part = parts_[p];
      const auto entry = [&](std::size_t i) -> double& {
        return field[part.nodes[i] * components_ + part.component];
      };
      for (const int i : part.shared) {
        if (std::abs(entry(i) - values_[p][i]) > tolerance) {
          refuse_conflict(part, part.nodes[i], t);
        }
      }
      for (std::size_t i = 0; i < part.nodes.size(); ++i) {
        entry(i) = values_[p][i];
      }
    }
  });
}

}  // namespace cleave
