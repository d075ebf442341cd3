// What an Abaqus input file says of its mesh, with every instance in its place.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "cleave/base/point.hpp"
#include "cleave/formats/abaqus/elements.hpp"

namespace cleave::abaqus {

// Each instance numbers its own nodes and elements. So a key is the instance's number, from 1, above that
// label.
using Key = std::uint64_t;
constexpr int label_bits = 32;
constexpr std::uint32_t label_of(Key key) { return static_cast<std::uint32_t>(key); }

struct Node {
  Key key;
  Point position;
};

struct Element {
  Key key;
  int kind;                // in Deck::kinds
  std::size_t first_node;  // in Part::connectivity, if its kind has a type
};

struct Range {
  Key first;
  Key last;
  std::uint32_t step = 1;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 that this compares with for a pointer
  friend auto operator<=>(const Range&, const Range&) = default;
};

// A data line of a surface. Its set may be defined further down.
struct SurfaceEntry {
  std::string set;  // if it is empty, then `key` is meant
  Key key = 0;
  std::string face;  // in lower case: "s2", "spos"; empty for all free faces; "node" for nodes
};

// A node set, an element set or a surface.
struct Set {
  std::string name;  // as first written, after its instance's name and a point
  bool internal = false;
  std::vector<Range> nodes;
  std::vector<Range> elements;  // a node set has their nodes
  std::vector<SurfaceEntry> entries;
};

using Sets = std::map<std::string, Set>;  // by name in lower case

struct Part {
  std::vector<Node> nodes;
  std::vector<Element> elements;
  std::vector<Key> connectivity;
  Sets node_sets;
  Sets element_sets;
  Sets surfaces;
};

struct Deck {
  Part model;
  std::vector<std::string> instances;
  std::vector<ElementKind> kinds;
  std::vector<std::string> passed_over;  // keywords, each once
  std::vector<std::string> joints;       // those of them that would hold parts together
  std::vector<std::string> unused_parts;

  // "7", or "Plate-1.7"
  [[nodiscard]] std::string describe(Key key) const;
};

// Throws InputError.
Deck read_deck(const std::string& file);

}  // namespace cleave::abaqus
