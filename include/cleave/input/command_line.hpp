// From the command line and the options files to one checked Problem.
//
// A program calls, in this order: MPI_Init, read_command_line, start_petsc, check_against_dimension once
// it has a mesh, and unused_petsc_options once it has solved a step.
#pragma once

#include <petscsys.h>

#include <optional>
#include <string>
#include <vector>

#include "cleave/input/option.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

struct Request {
  std::optional<std::string> reply;   // to -help or -version: print it and leave. Nothing else is then set.
  std::vector<Option> given_options;  // see GivenOptions::as_written
  bool only_input = false;            // whether -dry_run_input is given, in which case nothing below is set
  Problem problem;
  std::optional<std::filesystem::path> model_file;  // for a dry run to write
  bool only_mesh = false;  // a dry run that was given a mesh and no problem; nothing else of it is set
  std::vector<std::string> notices;   // for the user to see before the run; one sentence or two each
  std::vector<Option> own_options;    // every value in force, defaults included
  std::vector<Option> petsc_options;  // those that are not cleave's
};

// Collective; needs MPI but not PETSc. Rank 0 reads the files, and every rank gets the same request or
// the same InputError.
Request read_command_line(MPI_Comm comm, int argc, const char* const* argv);

// Calls capture_petsc_errors, then PetscInitialize with the request's PETSc options and with no others.
// Throws InputError if PETSc refuses one. The caller ends with PetscFinalize and MPI_Finalize.
void start_petsc(const Request& request);

// Throws InputError, the same on every rank, for what makes no sense in this dimension.
void check_against_dimension(const Problem& problem, int dimension);

// The text of options.petscrc, which repeats the run from any working directory.
std::string options_record(const Request& request, int dimension);

// Collective. A warning for each PETSc option that nothing has read. PETSc reads some only as it solves.
std::vector<std::string> unused_petsc_options(MPI_Comm comm, const Request& request);

}  // namespace cleave
