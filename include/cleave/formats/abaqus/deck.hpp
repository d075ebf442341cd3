// Holds the mesh and the sets of an Abaqus input file, which is called a deck. Every instance has been moved
// to its position.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "cleave/base/point.hpp"
#include "cleave/formats/abaqus/elements.hpp"

namespace cleave::abaqus {

// Identifies a node or an element. Each instance has its own labels, so a key holds the label in its low bits
// and the number of the instance, counted from 1, in its high bits.
using Key = std::uint64_t;
constexpr int label_bits = 32;
constexpr std::uint32_t label_of(Key key) { return static_cast<std::uint32_t>(key); }

struct Node {
  Key key;
  Point position;
};

struct Element {
  Key key;
  int kind;                // This is an index into Deck::kinds.
  std::size_t first_node;  // This is an index into Part::connectivity, if the kind has a type.
};

struct Range {
  Key first;
  Key last;
  std::uint32_t step = 1;

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 that this compares with for a pointer
  friend auto operator<=>(const Range&, const Range&) = default;
};

// Holds one data line of a surface. Its set may be defined later in the file.
struct SurfaceEntry {
  std::string set;  // If this is empty, the line names `key` instead.
  Key key = 0;
  // This is a face in lower case, such as "s2" or "spos". It is empty for all free faces, and "node" for
  // nodes.
  std::string face;
  // Entries with the same number come from one *Surface, and are trimmed together. With 0 they are not
  // trimmed.
  int trimming = 0;
};

// Holds a node set, an element set or a surface.
struct Set {
  // The name is spelt as it was first written. In an instance, the instance's name and a dot come before it.
  std::string name;
  bool internal = false;
  std::vector<Range> nodes;
  std::vector<Range> elements;  // A node set contains the nodes of these elements.
  std::vector<SurfaceEntry> entries;
};

using Sets = std::map<std::string, Set>;  // The key is the name in lower case.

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
  // These are the keywords that were skipped, each listed once.
  std::vector<std::string> passed_over;
  // These are the skipped keywords that would join parts together.
  std::vector<std::string> joints;
  std::vector<std::string> unused_parts;
  std::vector<std::string> unknown_parameters;

  // Returns the label for messages, such as "7" or "Plate-1.7".
  [[nodiscard]] std::string describe(Key key) const;
};

// Reads the file and the files that it includes. Throws InputError.
Deck read_deck(const std::string& file);

}  // namespace cleave::abaqus
