// Describes the small rigid motions u = a + ω × (x - c) of a body, and the supports that resist them.
//
// A support at x that acts along d requires u · d = 0. That is one linear equation r · (a, ω) = 0, so the
// motions that remain free are the null space of Σ r rᵀ. supports.hpp finds that space for each connected
// piece alone. mechanisms.hpp finds it for bodies that are coupled by joints and constraints.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cleave/mesh/mesh.hpp"

namespace cleave {

// Holds the row r of one support: how far each rigid mode moves the supported point along d.
struct RigidModeRow {
  // `offset` is x - c, and `direction` is d.
  RigidModeRow(const Point& offset, const Point& direction)
      : translations(direction), rotations(cross(offset, direction)) {}

  // Returns the number of rigid modes. They are the translations along the axes, followed by the rotations.
  // In 2D the only rotation is about z.
  static int mode_count(int dimension) { return dimension == 2 ? 3 : 6; }

  // Returns the entry for one of those modes. A rotation's entry is divided by `length`, so that all entries
  // have the same unit.
  [[nodiscard]] double entry(int mode, int dimension, double length) const {
    return mode < dimension ? translations[mode] : rotations[mode % 3] / length;
  }

  Point translations;  // These are the coefficients of a.
  Point rotations;     // These are the coefficients of ω, which form the support's lever arm.
};

// Names one component of a node's displacement that a Dirichlet condition prescribes.
struct FixedComponent {
  int node;
  int axis;
};

// Lists the fixed components of the owned nodes, node by node. `fixed` has `dimension` entries for each node.
std::vector<FixedComponent> fixed_components(const Mesh& mesh, std::span<const std::uint8_t> fixed);

}  // namespace cleave
