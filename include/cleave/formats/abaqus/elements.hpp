// Abaqus's element types, and how it numbers their nodes and faces.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cleave/formats/gmsh_model.hpp"

namespace cleave::abaqus {

enum class Role {
  continuum,  // the body, if none has a higher dimension
  structure,  // a shell, a beam or a truss, which can only mark a place
  layer,      // part of the body, but with a law of its own, so it can be neither taken nor left out
  other,      // a spring, a mass, or a type that is not known
};

struct ElementKind {
  std::string name;  // "CPS4R"
  Role role = Role::other;
  std::optional<ElementType> type{};  // of a continuum or a structure
  const char* plane = "";             // the value of -plane that it stands for, if any
};

ElementKind element_kind(const std::string& name);

// The first-order type with that many corners.
ElementType linear_type(int dimension, int corners);

// The place of each of Gmsh's corners, and then of each of its nodes in the edges, in Abaqus's list.
std::span<const int> gmsh_order(const ElementType& type);

// The corners of the faces S1, S2, ...; for a plane element these are its edges.
const std::vector<std::vector<int>>& faces_of(const ElementType& type);

// The nodes at those places of `corners`, each once.
std::vector<int> distinct_nodes(std::span<const int> corners, std::span<const int> places);

// An element may list a node several times, to be a simpler shape. These are that shape's corners, or the
// same again if there is none.
std::vector<int> collapsed(const ElementType& type, std::span<const int> corners);

}  // namespace cleave::abaqus
