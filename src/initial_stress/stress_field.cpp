#include "cleave/initial_stress/stress_field.hpp"

#include <algorithm>

#include "cleave/base/words.hpp"
#include "cleave/conditions/look_ahead.hpp"
#include "cleave/model/stiffness.hpp"

namespace cleave {

InitialStressField::InitialStressField(StressFormulas formulas, const CouplingSite& site)
    : formulas_(std::move(formulas)),
      part_(site.part),
      fem_(site.fem),
      uses_time_(std::ranges::any_of(formulas_,
                                     [](const auto& formula) { return formula && formula->uses_time(); })) {
  const auto refuse_given = [](const std::optional<Expression>& formula, const char* cause) {
    if (formula && to_number(formula->text()) != 0) {
      refuse(formula->origin(), std::string(cause) + " Remove this option.");
    }
  };
  if (part_.mesh.dimension == 2) {
    for (const auto& shear : std::span(formulas_).last(2)) {
      refuse_given(shear, "the mesh is 2D, so there is no shear across its plane.");
    }
    if (part_.problem.model.plane_stress) {
      refuse_given(formulas_[2], "with -plane stress there is no stress across the plane.");
    }
  }
  set_time(0);
}

std::vector<InitialStressField::Stress> InitialStressField::stresses_at(double t) const {
  const Mesh& mesh = part_.mesh;
  const Rounding rounding(mesh);
  std::vector<Stress> stresses(mesh.cells.size());
  agree(mesh.comm, [&] {
    for (std::size_t cell = 0; cell < stresses.size(); ++cell) {
      const Point centre = rounding(centre_of(mesh, mesh.cells[cell]));
      std::ranges::transform(formulas_, stresses[cell].begin(),
                             [&](const auto& formula) { return formula ? (*formula)(centre, t) : 0; });
    }
  });
  return stresses;
}

void InitialStressField::set_time(double t) {
  if (t_ && (*t_ == t || !uses_time_)) {
    return;
  }
  in_cells_ = stresses_at(t);
  t_ = t;
  double largest = 0;
  for (const Stress& stress : in_cells_) {
    for (const double component : stress) {
      largest = std::max(largest, std::abs(component));
    }
  }
  largest_ = global_max(part_.mesh.comm, largest);
  fem_.set_eigenstrain(*this);
}

void InitialStressField::check_ahead() const {
  if (!uses_time_) {
    return;
  }
  for (const double t :
       times_to_try(part_.mesh.comm, part_.problem.load, static_cast<double>(part_.mesh.cells.size()))) {
    static_cast<void>(stresses_at(t));
  }
}

Eigenstrain::Value InitialStressField::strain_of(std::size_t cell, const Stress& stress) const {
  Value strain = Compliance::of(part_.laws.of(cell).material).strain(stress);
  std::ranges::transform(strain, strain.begin(), std::negate{});
  return strain;
}

// A formula need not have a value on the boundary, so the corners take that of their cell. Their means over
// the cells around a node still have the right gradient.
Eigenstrain::Value InitialStressField::at_corner(std::size_t cell, int /*node*/) const {
  return in_cell(cell);
}

}  // namespace cleave
