#include "cleave/run/set_up.hpp"

#include "cleave/base/file_format.hpp"
#include "cleave/loading/load.hpp"
#include "cleave/output/checkpoint.hpp"
#include "cleave/output/model_file.hpp"
#include "cleave/output/terminal.hpp"
#include "cleave/petsc/log.hpp"
#include "cleave/run/memory.hpp"
#include "cleave/run/summary.hpp"

namespace cleave {
namespace {

MeshOptions mesh_options(const Problem& problem) {
  return {problem.mesh_parameters, problem.mesh_size, plane_of(problem.model), problem.mesh_scale};
}

const Mesh& mesh_in(const Mesh& mesh) { return mesh; }
const Mesh& mesh_in(const RefinableMesh& read) { return read.mesh; }

// Earlier releases always took Gmsh's first mesh of a CAD part. A restart of their checkpoints needs that
// mesh.
template <class Load>
auto load_start_mesh(const Load& load, MPI_Comm comm, const Problem& problem,
                     std::vector<std::string>& notices) {
  MeshOptions options = mesh_options(problem);
  std::vector<std::string> given = notices;
  auto read = load(comm, problem.mesh, options, notices);
  if (!problem.output.restart || !is_cad(problem.mesh) ||
      !has_checkpoint_of_other_mesh(problem, mesh_in(read))) {
    return read;
  }
  options.takes_first_mesh = true;
  notices = std::move(given);
  return load(comm, problem.mesh, options, notices);
}

// Both set `mesh` as soon as it is read.
SetUp on_fixed_mesh(MPI_Comm comm, const Problem& problem, std::shared_ptr<const Mesh>& mesh,
                    std::vector<std::string>& notices) {
  std::optional<Stage> stage(std::in_place, "Mesh");
  mesh = std::make_shared<const Mesh>(load_start_mesh(load_mesh, comm, problem, notices));
  check_against_dimension(problem, mesh->dimension);

  stage.emplace("Discretisation");
  auto simulation = std::make_unique<Simulation>(problem, mesh, Simulation::Turn::first);
  std::string summary = summary_of(problem, *simulation);
  return {mesh, std::make_unique<Stepper>(problem, std::move(simulation)), std::move(summary)};
}

SetUp on_refined_mesh(MPI_Comm comm, const Problem& problem, const RefineSettings& refine,
                      std::shared_ptr<const Mesh>& start, std::vector<std::string>& notices) {
  std::optional<Stage> stage(std::in_place, "Mesh");
  RefinableMesh read = load_start_mesh(load_refinable_mesh, comm, problem, notices);
  start = std::make_shared<const Mesh>(std::move(read.mesh));
  check_against_dimension(problem, start->dimension);
  const long most_nodes = refine.max_nodes.value_or(affordable_nodes(comm, start->dimension));
  Refiner refiner(problem, std::move(read.shape), most_nodes);
  auto prepared = std::make_shared<const Mesh>(
      refiner.prepare(*start, [](const std::string& text) { tell("note", text); }));

  stage.emplace("Discretisation");
  auto simulation = std::make_unique<Simulation>(problem, prepared, Simulation::Turn::first);
  auto adaptivity = std::make_unique<Adaptivity>(problem, std::move(refiner), *simulation);
  std::string summary = summary_of(problem, *simulation, most_nodes);
  return {start, std::make_unique<Stepper>(problem, std::move(simulation), std::move(adaptivity)),
          std::move(summary)};
}

// A picture may show the cause of a refusal, such as a support in the wrong place.
void write_refused_model(const std::filesystem::path& file, const Problem& problem,
                         const std::shared_ptr<const Mesh>& mesh) {
  try {
    check_against_dimension(problem, mesh->dimension);
    write_model_file(file, problem, model_record(mesh, MeshedProblem(problem, *mesh)));
  } catch (const InputError&) {
    return;  // the selections are at fault, as the refusal says
  }
}

}  // namespace

SetUp set_up(MPI_Comm comm, const Request& request, std::vector<std::string>& notices) {
  const Problem& problem = request.problem;
  std::shared_ptr<const Mesh> mesh;
  try {
    return problem.refine ? on_refined_mesh(comm, problem, *problem.refine, mesh, notices)
                          : on_fixed_mesh(comm, problem, mesh, notices);
  } catch (const Error&) {
    if (problem.dry_run && mesh) {  // the cure is often among the groups
      say(summary_of_mesh(problem, *mesh));
      if (request.model_file) {
        write_refused_model(*request.model_file, problem, mesh);
      }
    }
    throw;
  }
}

std::shared_ptr<const Mesh> show_mesh(MPI_Comm comm, const Request& request,
                                      std::vector<std::string>& notices) {
  const Problem& problem = request.problem;
  auto mesh = std::make_shared<const Mesh>(load_mesh(
      comm, problem.mesh, {problem.mesh_parameters, problem.mesh_size, "", problem.mesh_scale}, notices));
  say(summary_of_mesh(problem, *mesh));
  if (request.model_file) {
    write_model_file(*request.model_file, problem, {mesh, std::vector<int>(mesh->cells.size()), {}, {}});
  }
  return mesh;
}

ModelRecord model_record(std::shared_ptr<const Mesh> mesh, const MeshedProblem& part) {
  const Problem& problem = part.problem;
  const Conditions& conditions = part.conditions;
  const std::span<const int> regions = part.laws.regions();
  ModelRecord model{std::move(mesh), {regions.begin(), regions.end()}, {}, {}};
  for (int i = 0; i < std::ssize(problem.conditions); ++i) {
    model.condition_nodes.emplace_back(conditions.nodes_of(i).begin(), conditions.nodes_of(i).end());
  }
  for (int i = 0; i < std::ssize(problem.cracks); ++i) {
    model.crack_nodes.emplace_back(conditions.crack_nodes(i).begin(), conditions.crack_nodes(i).end());
  }
  return model;
}

}  // namespace cleave
