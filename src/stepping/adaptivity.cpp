#include "cleave/stepping/adaptivity.hpp"

#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

double shortest_ell(const Problem& problem) {
  const std::vector<Material> materials = materials_of(problem);
  return std::ranges::min(materials, {}, &Material::ell).ell;
}

// 0 for a part that has only been moved, whose stress is noise.
double real_energy(const Problem& problem, Simulation& simulation) {
  const Mesh& mesh = simulation.mesh();
  double farthest = 0;
  for (const double displacement : simulation.solver().state().displacement) {
    farthest = std::max(farthest, std::abs(displacement));
  }
  farthest = global_max(mesh.comm, farthest);
  const double section = mesh.dimension == 2 ? problem.thickness : bounds_of(mesh).size();
  const double softest = std::ranges::min(materials_of(problem), {}, &Material::mu).mu;
  const double energy = simulation.solver().elastic_energy();
  return energy > 1e-11 * softest * section * farthest * farthest ? energy : 0;
}

}  // namespace

Adaptivity::Adaptivity(const Problem& problem, Refiner refiner, const Simulation& first)
    : problem_(problem),
      refiner_(std::move(refiner)),
      point_supports_(first.mesh(), first.conditions().fixed_displacement()),
      forecast_(first.mesh().comm, shortest_ell(problem)) {
  watch(first);
}

void Adaptivity::watch(const Simulation& simulation) {
  marker_.emplace(problem_, simulation.mesh(), simulation.conditions().cell_materials());
  sweeps_on_mesh_ = 0;
}

bool Adaptivity::is_due(Simulation& simulation) {
  // The first sweeps on a mesh only take out what the interpolation has left.
  constexpr int settling_sweeps = 6;
  return ++sweeps_on_mesh_ >= settling_sweeps &&
         marker_->crack_outruns_mesh(simulation.solver().phase_field(), loaded_supports_);
}

// The forecast is to last for so many sweeps that a rebuild costs little beside them.
void Adaptivity::forecast(Simulation& simulation) {
  constexpr double wanted_sweeps = 80;
  constexpr double most_reach = 3;
  forecast_.update(marker_->cracked_places(simulation.solver().phase_field()),
                   std::min(wanted_sweeps / std::max(sweeps_on_mesh_, 1), most_reach));
}

// Whether a cell would be too large, or nearly so, for a crack that takes the forecast path.
bool Adaptivity::is_in_the_way(const SizeRule& rule, double size, const Point& centre) const {
  constexpr double margin = 1.2;
  return rule.can_break() && margin * size > rule.beside_crack(forecast_.distance_to(centre) - size / 2) &&
         size > sheltered_size(loaded_supports_, centre);
}

bool Adaptivity::adapt(std::unique_ptr<Simulation>& simulation, double earlier_energy) {
  static const Event marking("MeshMark");
  static const Event rebuilding("Rebuild");
  Solver& solver = simulation->solver();
  const Mesh& mesh = simulation->mesh();
  std::optional<std::vector<double>> sizes;
  {
    const Timed timed(marking);
    loaded_supports_ =
        point_supports_.loaded(mesh, simulation->conditions().fixed_displacement(), solver.internal_force());
    sizes = marker_->sizes({solver.phase_field(), solver.cell_fields(),
                            std::max(earlier_energy, real_energy(problem_, *simulation)), loaded_supports_});
  }
  if (!sizes) {
    return false;
  }

  const Timed timed(rebuilding);
  forecast(*simulation);
  const auto is_too_large = [&](int parent, double size, const Point& centre) {
    const SizeRule& rule = marker_->rule_of(parent);
    return size > rule.finest() && (size > (*sizes)[parent] || is_in_the_way(rule, size, centre));
  };
  Handover handover = solver.hand_over();
  auto finer = std::make_shared<const Mesh>(refiner_.refine(mesh, is_too_large, handover));
  if (finer->global_nodes == mesh.global_nodes) {
    return false;
  }
  marker_.reset();
  simulation.reset();  // first, so that memory holds one at a time
  simulation = std::make_unique<Simulation>(problem_, std::move(finer), Simulation::Turn::later);
  simulation->solver().take_over(handover);
  watch(*simulation);
  return true;
}

}  // namespace cleave
