// Takes the mesh and the groups out of the model that is open in Gmsh. `file` is its name, for messages.
#pragma once

#include <string>

#include "cleave/base/words.hpp"
#include "cleave/formats/gmsh_model.hpp"

namespace cleave {

// Throws InputError for an element that cleave cannot use.
GmshModel read_open_model(const std::string& file, Detail detail);

void note_groups_of_nothing(const std::string& file, const GmshModel& model, Words& notices);
void note_ungrouped_cells(const std::string& file, const GmshModel& model, Words& notices);

}  // namespace cleave
