// Copies the mesh and the groups out of the model that is open in Gmsh. `file` names the model in messages.
#pragma once

#include <string>

#include "cleave/base/words.hpp"
#include "cleave/formats/gmsh_model.hpp"

namespace cleave {

// Returns the nodes, elements and groups. Throws InputError for an element that cleave cannot use.
GmshModel read_open_model(const std::string& file, Detail detail);

// Adds a notice for each group that the script names but that contains nothing.
void note_empty_groups(const std::string& file, const GmshModel& model, Words& notices);
// Adds a notice if some cells are in a physical group and others are not.
void note_ungrouped_cells(const std::string& file, const GmshModel& model, Words& notices);

}  // namespace cleave
