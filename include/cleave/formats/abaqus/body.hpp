// Treats a deck's elements as the cells of a body, and finds the places in that body that sets refer to.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cleave/formats/abaqus/deck.hpp"

namespace cleave::abaqus {

// Holds the cells, faces, edges and points that a set refers to. Nodes and elements are indices into the
// deck's sorted lists.
struct Place {
  std::vector<int> cells;
  std::vector<std::vector<int>> parts;  // Each lists the corners of a point, an edge or a face.
  bool from_nodes = false;              // If this is true, the place was inferred from a node set.

  [[nodiscard]] bool empty() const { return cells.empty() && parts.empty(); }
};

class Body {
 public:
  // Sorts the nodes and elements of the deck, which must outlive this object. Throws InputError.
  Body(std::string file, Deck& deck);

  [[nodiscard]] int dimension() const { return dimension_; }
  // Several elements may lie on the same nodes, as user elements and their copies for viewing do. One of them
  // is the cell. Returns the cell that an element stands for, or -1 if there is none.
  [[nodiscard]] int cell_of(int element) const { return cell_of_[element]; }
  [[nodiscard]] bool is_cell(int element) const { return cell_of_[element] == element; }
  [[nodiscard]] bool is_body(const ElementKind& kind) const;
  // Tells whether elements of this kind are markers. A marker has a lower dimension than the body, and only
  // shows where a condition acts.
  [[nodiscard]] bool is_marker(const ElementKind& kind) const;
  [[nodiscard]] bool is_used(int element) const { return cell_of(element) >= 0 || is_marker(kind(element)); }
  [[nodiscard]] const ElementKind& kind(int element) const {
    return deck_.kinds[deck_.model.elements[element].kind];
  }

  [[nodiscard]] const Point& position(int node) const { return deck_.model.nodes[node].position; }

  // Returns the corners as the file lists them, so a node may be repeated. The list is empty if the element's
  // kind has no type.
  [[nodiscard]] std::span<const int> corners(int element) const;
  // Returns the mid-edge nodes in Gmsh's order. The list is empty unless the element has all of them.
  [[nodiscard]] std::vector<int> edge_nodes(int element) const;

  // Returns all corner nodes of a place, in ascending order.
  [[nodiscard]] std::vector<int> nodes_in(const Place& place) const;

  // Returns the nodes that the file gives again at another place. As in Abaqus, the last place counts.
  [[nodiscard]] const std::vector<Key>& moved_nodes() const { return moved_nodes_; }

  // These add to `place` whatever lies on the cells, and leave out the rest.
  void add_element(int element, Place& place) const;
  void add_face(int element, std::size_t face, Place& place) const;  // Faces count from 0.
  void add_free_faces(int element, Place& place) const;

  // Adds the cells, faces or edges that these nodes make up. The nodes alone would not do, because they have
  // no faces to load, and refinement would put new nodes between them.
  void add_nodes(std::vector<int> nodes, Place& place) const;

 private:
  void sort_lists(Part& model);
  void choose_body(std::vector<ElementKind>& kinds);
  [[nodiscard]] bool lies_flat(Role role) const;
  void list_corners();
  void find_cells();
  void list_cells_at_nodes();
  [[nodiscard]] int find_node(Key key) const;  // It returns -1 if there is no such node.
  [[nodiscard]] std::span<const int> cells_at(int node) const;
  [[nodiscard]] long cells_with(std::span<const int> nodes) const;
  void add_part(std::vector<int> nodes, Place& place) const;
  [[nodiscard]] std::vector<Place> places_among(const std::vector<int>& nodes) const;

  std::string file_;
  const Deck& deck_;
  int dimension_ = 0;
  Role role_ = Role::continuum;  // This is the role of the cells.
  std::vector<Key> moved_nodes_;
  std::vector<int> cell_of_;
  std::vector<int> corners_;
  std::vector<std::size_t> first_corner_;  // It gives each element's start in corners_, and then the end.
  std::vector<int> cells_at_;
  std::vector<std::size_t> first_cell_;  // It gives each node's start in cells_at_, and then the end.
};

}  // namespace cleave::abaqus
