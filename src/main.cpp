// options -> Problem -> mesh -> discretisation -> load steps -> output
#include "cleave/input/command_line.hpp"
#include "cleave/mesh/load.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/output/status.hpp"
#include "cleave/output/terminal.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"
#include "cleave/run/load_steps.hpp"
#include "cleave/run/process.hpp"
#include "cleave/run/stop.hpp"
#include "cleave/run/summary.hpp"

namespace cleave {
namespace {

// Meshing can take minutes, so the folder is looked at first. A dry run writes nothing, and goes on.
void check_output(const Problem& problem, std::vector<std::string>& notices) {
  try {
    on_first_rank(PETSC_COMM_WORLD, [&] { check_folder(problem.output); });
  } catch (const InputError& refusal) {
    if (!problem.dry_run) {
      throw;
    }
    notices.push_back(std::string("a real run would stop here: ") + refusal.what());
  }
}

ExitStatus simulate(const Request& request) {
  const Problem& problem = request.problem;
  std::vector<std::string> notices = request.notices;
  check_output(problem, notices);

  std::optional<Stage> stage(std::in_place, "Mesh");
  const Mesh mesh = load_mesh(PETSC_COMM_WORLD, problem.mesh, problem.mesh_parameters, notices);
  check_against_dimension(problem, mesh.dimension);

  stage.emplace("Discretisation");
  const Conditions conditions(problem, mesh);
  const Gauges gauges(problem, mesh, conditions);
  LoadCurve curve(problem, gauges.columns());
  Solver solver(problem, mesh, conditions, gauges);

  say(summary_of(problem, mesh, conditions));
  say(summary_line("solver", name_of(problem.staggered.scheme) + ("; " + solver.description())));
  say(summary_line("output", problem.output.directory.string()));
  for (const std::string& notice : notices) {
    tell("note", notice);
  }
  if (problem.dry_run) {
    for (const std::string& warning : unused_petsc_options(mesh.comm, request)) {
      tell("warning", warning);
    }
    say("\nDry run: the input is in order. Nothing was solved or written.\n");
    return ExitStatus::done;
  }

  stage.emplace("Load steps");
  return run_load_steps(request, mesh, conditions, solver, curve);
}

}  // namespace
}  // namespace cleave

int main(int argc, char** argv) {
  using namespace cleave;
  return run_process(argc, argv, [&] {
    const Request request = read_command_line(MPI_COMM_WORLD, argc, argv);
    if (request.reply) {
      say(*request.reply);
      return ExitStatus::done;
    }
    start_petsc(request);
    catch_signals();
    return simulate(request);
  });
}
