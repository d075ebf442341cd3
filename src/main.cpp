// options -> Problem -> mesh -> Simulation -> load steps -> a record of each step -> output
#include <cstdio>
#include <cstdlib>

#include "cleave/base/text.hpp"
#include "cleave/input/command_line.hpp"
#include "cleave/loading/file_data.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/output/model_file.hpp"
#include "cleave/output/terminal.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"
#include "cleave/run/input_files.hpp"
#include "cleave/run/load_steps.hpp"
#include "cleave/run/process.hpp"
#include "cleave/run/set_up.hpp"
#include "cleave/run/stop.hpp"
#include "cleave/warnings/inspector.hpp"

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

void tell_notices(const std::vector<std::string>& notices) {
  for (const std::string& notice : notices) {
    tell("note", notice);
  }
}

// A notice may hold the cause of a refusal that comes after it.
SetUp set_up_or_tell(const Request& request, std::vector<std::string>& notices) {
  try {
    return set_up(PETSC_COMM_WORLD, request, notices);
  } catch (const Error&) {
    tell_notices(notices);
    throw;
  }
}

std::string what_a_dry_run_did(const Request& request) {
  return request.model_file ? "Nothing was solved, and only " + request.model_file->string() + " was written."
                            : "Nothing was solved or written.";
}

ExitStatus list_mesh(const Request& request) {
  std::vector<std::string> notices = request.notices;
  const std::shared_ptr<const Mesh> mesh = show_mesh(PETSC_COMM_WORLD, request, notices);
  tell_notices(notices);
  const std::vector<Warning> warnings = inspect_mesh(request.problem, *mesh);
  for (const Warning& warning : warnings) {
    tell("warning", warning.message);
  }
  say(concat("\nDry run: only the mesh was given",
             warnings.empty() ? ", and it is in order. " : "; see the warning. ", what_a_dry_run_did(request),
             "\nA run needs a material, conditions and load steps.\n"));
  return ExitStatus::done;
}

ExitStatus simulate(Request& request) {
  Problem& problem = request.problem;
  std::vector<std::string> notices = request.notices;
  check_output(problem, notices);

  problem.data = load_data_fields(PETSC_COMM_WORLD, problem);
  const SetUp ready = set_up_or_tell(request, notices);
  say(ready.summary);
  tell_notices(notices);
  const Simulation& simulation = ready.stepper->simulation();
  tell_notices(notes_on_model(simulation.part()));
  const std::vector<Warning> warnings = inspect_model(simulation.part());
  if (problem.dry_run) {
    for (const Warning& warning : warnings) {
      tell("warning", warning.message);
    }
    for (const std::string& message : unused_petsc_options(PETSC_COMM_WORLD, request)) {
      tell("warning", message);
    }
    if (request.model_file) {
      write_model_file(*request.model_file, problem,
                       model_record(simulation.shared_mesh(), simulation.part()));
    }
    say(concat("\nDry run: the input is in order", warnings.empty() ? "" : ", but see the warnings", ". ",
               what_a_dry_run_did(request), "\n"));
    return ExitStatus::done;
  }

  problem.input_files = files_in_use(PETSC_COMM_WORLD, request);
  const Stage stage("Load steps");
  return run_load_steps(request, ready.start, *ready.stepper, warnings);
}

}  // namespace
}  // namespace cleave

#if defined(__AVX2__) && defined(__linux__)
// A build that uses AVX2 throughout must say so where that is missing, before any of its other code runs.
__attribute__((constructor(101), target("no-avx"))) static void require_avx2() {
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) {
    static_cast<void>(
        std::fputs("cleave: error: this build needs AVX2, which this processor lacks. Build it here, or with "
                   "-DCLEAVE_AVX2=OFF.\n",
                   stderr));
    std::_Exit(1);
  }
}
#endif

int main(int argc, char** argv) {
  using namespace cleave;
  return run_process(argc, argv, [&] {
    Request request = read_command_line(MPI_COMM_WORLD, argc, argv);
    if (request.reply || request.only_input) {
      say(request.reply ? *request.reply : input_listing(MPI_COMM_WORLD, request));
      return ExitStatus::done;
    }
    start_petsc(request);
    catch_signals();
    return request.only_mesh ? list_mesh(request) : simulate(request);
  });
}
