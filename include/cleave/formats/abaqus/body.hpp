// A deck's elements as the cells of a body, and the places in that body that sets stand for.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cleave/formats/abaqus/deck.hpp"

namespace cleave::abaqus {

// Nodes and elements go by their places in the deck's lists, once those are sorted.
struct Place {
  std::vector<int> cells;
  std::vector<std::vector<int>> parts;  // points, edges and faces, as their corners
  bool from_nodes = false;              // then it is a guess at what they stand for

  [[nodiscard]] bool empty() const { return cells.empty() && parts.empty(); }
};

class Body {
 public:
  // Sorts the deck's nodes and elements. It must outlive this. Throws InputError.
  Body(std::string file, Deck& deck);

  [[nodiscard]] int dimension() const { return dimension_; }
  [[nodiscard]] bool is_cell(int element) const { return is_body(kind(element)); }
  [[nodiscard]] bool is_body(const ElementKind& kind) const;
  // Whether elements of this kind can say where a condition acts.
  [[nodiscard]] bool is_mark(const ElementKind& kind) const;
  [[nodiscard]] const ElementKind& kind(int element) const {
    return deck_.kinds[deck_.model.elements[element].kind];
  }

  [[nodiscard]] const Point& position(int node) const { return deck_.model.nodes[node].position; }

  // As the file lists them, so a node may be repeated. None if the element is neither cell nor mark.
  [[nodiscard]] std::span<const int> corners(int element) const;
  // In Gmsh's order. None unless the element has them all.
  [[nodiscard]] std::vector<int> edge_nodes(int element) const;

  // The corners of cells in a place, rising.
  [[nodiscard]] std::vector<int> nodes_in(const Place& place) const;

  // These add to `place` what is on the cells, and leave out the rest.
  void add_element(int element, Place& place) const;
  void add_face(int element, std::size_t face, Place& place) const;  // from 0
  void add_free_faces(int element, Place& place) const;

  // A node set has no faces to load, and refinement would put new nodes between its own. So it stands for
  // the cells, faces or edges that its nodes make up.
  void add_nodes(std::vector<int> nodes, Place& place) const;

 private:
  void sort_lists(Part& model) const;
  void find_dimension();
  void list_corners();
  void list_cells_at_nodes();
  [[nodiscard]] int find_node(Key key) const;  // -1 if there is none
  [[nodiscard]] std::span<const int> cells_at(int node) const;
  [[nodiscard]] long cells_with(std::span<const int> nodes) const;
  void add_part(std::vector<int> nodes, Place& place) const;
  [[nodiscard]] std::vector<Place> places_among(const std::vector<int>& nodes) const;

  std::string file_;
  const Deck& deck_;
  int dimension_ = 0;
  std::vector<int> corners_;
  std::vector<std::size_t> first_corner_;  // of each element, and then the end
  std::vector<int> cells_at_;
  std::vector<std::size_t> first_cell_;  // of each node, and then the end
};

}  // namespace cleave::abaqus
