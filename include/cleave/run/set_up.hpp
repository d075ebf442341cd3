// Builds the mesh and the stepper of a Problem.
#pragma once

#include "cleave/input/command_line.hpp"
#include "cleave/record/model_record.hpp"
#include "cleave/stepping/stepper.hpp"

namespace cleave {

struct SetUp {
  std::shared_ptr<const Mesh> start;  // as it was read
  std::unique_ptr<Stepper> stepper;
  std::string summary;  // for the terminal
};

// Collective. The request must outlive the result. Throws InputError; `notices` gains what the user should
// know.
SetUp set_up(MPI_Comm comm, const Request& request, std::vector<std::string>& notices);

// `part` must be on that mesh.
ModelRecord model_record(std::shared_ptr<const Mesh> mesh, const MeshedProblem& part);

// Collective. Prints the mesh's size and groups, writes any model file, and returns the mesh. It throws as
// set_up does.
std::shared_ptr<const Mesh> show_mesh(MPI_Comm comm, const Request& request,
                                      std::vector<std::string>& notices);

}  // namespace cleave
