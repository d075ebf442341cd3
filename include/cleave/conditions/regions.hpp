// Sets of cells, and their nodes. All functions are collective.
#pragma once

#include <functional>
#include <vector>

#include "cleave/conditions/selector.hpp"

namespace cleave {

// For each local cell, its index in materials_of(problem). Throws InputError if regions overlap.
std::vector<int> regions_of_cells(const Problem& problem, const Mesh& mesh, const Rounding& rounding);

// The local nodes that belong, on any rank, to a cell for which `is_chosen(index)` holds.
std::vector<int> nodes_of_cells(const Mesh& mesh, const std::function<bool(std::size_t)>& is_chosen);

// The local nodes whose cells all have only broken corners.
std::vector<int> nodes_adrift(const Mesh& mesh, std::vector<int> broken);

// The local nodes at x = 0. Throws InputError if the mesh reaches beyond that axis of revolution.
std::vector<int> nodes_on_axis(const Problem& problem, const Mesh& mesh, const Rounding& rounding);

}  // namespace cleave
