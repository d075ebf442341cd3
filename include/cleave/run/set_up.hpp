// From a Problem to what takes it through the load steps.
#pragma once

#include "cleave/record/model_record.hpp"
#include "cleave/stepping/stepper.hpp"

namespace cleave {

struct SetUp {
  std::shared_ptr<const Mesh> start;  // as it was read
  std::unique_ptr<Stepper> stepper;
  std::string summary;  // for the terminal
};

// Collective. The problem must outlive the result. Throws InputError; `notices` gains what the user should
// know.
SetUp set_up(MPI_Comm comm, const Problem& problem, std::vector<std::string>& notices);

// Collective. Of the mesh that the stepper is on.
ModelRecord model_record(const Problem& problem, Stepper& stepper);

// Collective. Prints the mesh's size and groups, and throws as set_up does.
void show_mesh(MPI_Comm comm, const Problem& problem, std::vector<std::string>& notices);

}  // namespace cleave
