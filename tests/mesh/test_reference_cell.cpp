#include <gtest/gtest.h>

#include <algorithm>

#include "cleave/mesh/reference_cell.hpp"

namespace cleave {
namespace {

TEST(ReferenceCell, IsFoundByTypeAndByShape) {
  for (const ReferenceCell& cell : reference_cells()) {
    EXPECT_EQ(&reference_cell(cell.type), &cell);
    EXPECT_EQ(&reference_cell(cell.dimension, cell.corners), &cell);
  }
}

TEST(ReferenceCell, AnUnknownOneIsAnError) {
  EXPECT_THROW(reference_cell(3, 7), std::invalid_argument);
  EXPECT_THROW(reference_cell(static_cast<CellType>(reference_cells().size())), std::invalid_argument);
}

TEST(ReferenceCell, SolidsObeyEulersFormula) {
  for (const ReferenceCell& cell : reference_cells()) {
    if (cell.dimension == 3) {
      EXPECT_EQ(cell.corners - std::ssize(cell.edges) + std::ssize(cell.plex_sides), 2);
    }
  }
}

TEST(ReferenceCell, BothOtherOrdersAreTheirOwnInverses) {
  const Corners nodes{10, 11, 12, 13, 14, 15, 16, 17};
  for (const ReferenceCell& cell : reference_cells()) {
    for (const auto order : {&ReferenceCell::mirrored, &ReferenceCell::plex_order}) {
      const Corners twice = reordered(reordered(nodes, cell.type, order), cell.type, order);
      EXPECT_TRUE(std::equal(nodes.begin(), nodes.begin() + cell.corners, twice.begin()));
    }
  }
}

}  // namespace
}  // namespace cleave
