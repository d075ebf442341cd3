// Adds a child's update to its parent front.
#pragma once

#include "cleave/linear/elimination.hpp"

namespace cleave::dense {

struct Contribution {
  Shape shape;  // the child's
  const double* update;
  const int* rows;     // of the parent, for each unknown of the child's border; they rise
  int order;           // those unknowns, without padding
  int parents_pivots;  // how many of them the parent eliminates; they come first
  int block;           // unknowns to a node
};

// The part in the parent's pivots' columns, and the rest.
void add_to_columns(const Contribution& child, Shape parent, double* columns);
void add_to_update(const Contribution& child, Shape parent, double* update);

}  // namespace cleave::dense
