// Describes Abaqus's element types, and how Abaqus numbers their nodes and faces.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"

namespace cleave::abaqus {

enum class Role {
  // Continuum elements of the highest dimension form the body.
  continuum,
  // User elements form the body if there are no continuum elements. Usually they lie on the nodes of those.
  user,
  // Shells form a plane body if there is neither. Beside solids they mark where a condition acts.
  shell,
  // A beam, a truss or a rigid element can only mark where a condition acts.
  structure,
  // A cohesive element, a gasket or a continuum shell is part of the body but has a law of its own. It can be
  // neither used nor left out.
  layer,
  // A spring, a mass or an element of unknown type is skipped.
  other,
};

struct ElementKind {
  std::string name;  // An example is "CPS4R".
  Role role = Role::other;
  // A layer and an unknown kind have no type. That of a user element is set once the body's dimension is
  // known.
  std::optional<ElementType> type{};
  const char* plane = "";  // This is the value of -plane that the kind implies, if any.
  // These two are what *User Element declares.
  int user_nodes = 0;
  int user_coordinates = 0;

  // Returns the number of nodes, or 0 if it is not known.
  [[nodiscard]] int nodes() const { return type ? type->nodes : user_nodes; }
};

ElementKind element_kind(const std::string& name);

// Returns the type with that dimension and number of nodes, if there is one.
std::optional<ElementType> type_with(int dimension, int nodes);

// Returns the first-order type with that dimension and number of corners.
ElementType linear_type(int dimension, int corners);

// Returns the position in Abaqus's node list of each of Gmsh's corners, and then of each of its mid-edge
// nodes.
std::span<const int> gmsh_order(const ElementType& type);

// Returns the corners of the faces S1, S2 and so on. The faces of a plane element are its edges.
const std::vector<std::vector<int>>& faces_of(const ElementType& type);

// Returns the nodes at those positions of `corners`, without duplicates.
std::vector<int> distinct_nodes(std::span<const int> corners, std::span<const int> places);

// Returns the corners of the simpler shape that an element collapses to when it lists a node several times.
// Returns the corners unchanged if there is no such shape.
std::vector<int> collapsed(const ElementType& type, std::span<const int> corners);

}  // namespace cleave::abaqus
