// Hands PETSc its options, and learns which of them it never read.
#include <array>
#include <cstdlib>

#include "cleave/base/words.hpp"
#include "cleave/input/command_line.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

bool is_read_at_exit(const std::string& name) {
  static const Words names{
      "-log_view",     "-log_view_memory", "-options_left", "-options_view",    "-memory_view",
      "-malloc_view",  "-malloc_dump",     "-objects_dump", "-get_total_flops", "-citations",
      "-skip_petscrc", "-mpidump",         "-nox",          "-nox_warning"};
  return contains(names, name);
}

std::string advice_on(const std::string& name, bool dry_run) {
  if (name.starts_with("-snes_") || name.starts_with("-ksp_") || name.starts_with("-pc_")) {
    const std::string rest = name.substr(1);
    return "Each solver has a prefix: write " +
           (name.starts_with("-snes_") ? "-staggered_" + rest + ", " : "") + "-u_" + rest + " or -phi_" +
           rest + ".";
  }
  return dry_run
             ? "Check its spelling; PETSc reads some options only as it solves, which a dry run does not do."
             : "Check its spelling, and that it suits the solver in use.";
}

}  // namespace

void start_petsc(const Request& request) {
  // The request already holds what the environment had to say.
  unsetenv("PETSC_OPTIONS");
  unsetenv("PETSC_OPTIONS_YAML");
  capture_petsc_errors();  // first, so that a user's -on_error_abort takes over from it
  // PETSc keeps these pointers.
  static std::string program = "cleave";
  static std::string skip = "-skip_petscrc";
  static std::array<char*, 3> words{program.data(), skip.data(), nullptr};
  static int count = 2;
  static char** arguments = words.data();
  try {
    for (const Option& option : request.petsc_options) {
      check(
          PetscOptionsSetValue(nullptr, option.name.c_str(), option.value ? option.value->c_str() : nullptr));
    }
    check(PetscInitialize(&count, &arguments, nullptr, nullptr));
  } catch (const LibraryError& error) {
    if (request.petsc_options.empty()) {
      throw;
    }
    throw InputError(std::string("PETSc refused one of its options as it started: ") + error.cause());
  }
}

std::vector<std::string> unused_petsc_options(MPI_Comm comm, const Request& request) {
  std::vector<std::string> warnings;
  for (const Option& option : request.petsc_options) {
    PetscBool used = PETSC_FALSE;
    check(PetscOptionsUsed(nullptr, option.name.substr(1).c_str(), &used));
    const std::string name = lower(option.name);
    if (!on_any_rank(comm, used == PETSC_TRUE) && !is_read_at_exit(name)) {
      warnings.push_back(option.origin() + ": unused: neither cleave nor PETSc has read this option. " +
                         advice_on(name, request.problem.dry_run));
    }
  }
  return warnings;
}

}  // namespace cleave
