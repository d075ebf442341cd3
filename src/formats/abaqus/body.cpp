#include "cleave/formats/abaqus/body.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/mesh/sort_unique.hpp"
#include "cleave/mesh/whole_mesh.hpp"

namespace cleave::abaqus {

Body::Body(std::string file, Deck& deck) : file_(std::move(file)), deck_(deck) {
  sort_lists(deck.model);
  choose_body(deck.kinds);
  list_corners();
  find_cells();
  list_cells_at_nodes();
}

void Body::sort_lists(Part& model) {
  std::ranges::stable_sort(model.nodes, {}, &Node::key);
  std::size_t kept = 0;
  for (const Node& node : model.nodes) {
    if (kept > 0 && model.nodes[kept - 1].key == node.key && model.nodes[--kept].position != node.position) {
      moved_nodes_.push_back(node.key);
    }
    model.nodes[kept++] = node;
  }
  model.nodes.resize(kept);
  sort_unique(moved_nodes_);
  for (const auto& [key, position] : model.nodes) {
    if (!std::ranges::all_of(position, [](double x) { return std::isfinite(x); })) {
      refuse(file_,
             concat("node ", deck_.describe(key), " is moved out of range. Check its instance's place."));
    }
  }
  std::ranges::stable_sort(model.elements, {}, &Element::key);
  const auto twice = std::ranges::adjacent_find(model.elements, {}, &Element::key);
  if (twice != model.elements.end()) {
    refuse(file_, concat("element ", deck_.describe(twice->key), " is given twice. Renumber one."));
  }
}

void Body::choose_body(std::vector<ElementKind>& kinds) {
  std::set<int> used;
  for (const Element& element : deck_.model.elements) {
    used.insert(element.kind);
  }
  Words names;
  for (const int index : used) {
    const ElementKind& kind = deck_.kinds[index];
    if (kind.role == Role::layer) {
      refuse(file_,
             concat("the mesh has ", kind.name, " elements, and cleave has no cohesive elements, gaskets ",
                    "or continuum shells. Make them continuum elements, such as CPE4 or C3D8, or merge the ",
                    "nodes across them."));
    }
    names.push_back(kind.name);
  }
  if (names.empty()) {
    refuse(file_,
           deck_.unused_parts.empty()
               ? "the file has no elements, and so no cells. Mesh the part, and write the input file again."
               : "the assembly has no elements, and so no cells. Add a meshed part to it with *Instance.");
  }
  for (const Role role : {Role::continuum, Role::user, Role::shell}) {
    for (const int index : used) {
      const ElementKind& kind = kinds[index];
      if (kind.role != role || (dimension_ > 0 && role_ != role)) {
        continue;
      }
      const bool is_solid = kind.user_coordinates == 3 && !lies_flat(role);
      if (const auto type = role == Role::user ? type_with(is_solid ? 3 : 2, kind.user_nodes) : kind.type) {
        dimension_ = std::max(dimension_, type->dimension);
        role_ = role;
      }
    }
  }
  if (dimension_ == 0 || (role_ == Role::shell && !lies_flat(Role::shell))) {
    refuse(file_,
           concat("the file has no plane or solid continuum elements, only ", join(names, ", "),
                  ". cleave has no beams, and takes shells only as a flat sheet in a plane z = constant. ",
                  "Mesh the body with CPS, CPE, CAX or C3D elements, or turn a flat sheet into that plane."));
  }
  for (ElementKind& kind : kinds) {
    if (kind.role == Role::user) {
      kind.type = type_with(dimension_, kind.user_nodes);
    }
  }
}

// Tells whether all elements with this role lie in one plane z = constant.
bool Body::lies_flat(Role role) const {
  Bounds box;
  for (const Element& element : deck_.model.elements) {
    const ElementKind& kind = deck_.kinds[element.kind];
    for (int k = 0; kind.role == role && k < kind.nodes(); ++k) {
      if (const int node = find_node(deck_.model.connectivity[element.first_node + k]); node >= 0) {
        box.include(position(node));
      }
    }
  }
  return box.upper()[2] - box.lower()[2] <= 1e-6 * box.size();
}

bool Body::is_body(const ElementKind& kind) const {
  return kind.role == role_ && kind.type && kind.type->dimension == dimension_;
}

bool Body::is_marker(const ElementKind& kind) const { return kind.type && kind.type->dimension < dimension_; }

int Body::find_node(Key key) const {
  const std::vector<Node>& nodes = deck_.model.nodes;
  if (const std::size_t guess = nodes.empty() ? 0 : key - nodes[0].key;
      guess < nodes.size() && nodes[guess].key == key) {
    return static_cast<int>(guess);
  }
  const auto found = std::ranges::lower_bound(nodes, key, {}, &Node::key);
  return found != nodes.end() && found->key == key ? static_cast<int>(found - nodes.begin()) : -1;
}

void Body::list_corners() {
  for (const Element& element : deck_.model.elements) {
    first_corner_.push_back(corners_.size());
    const ElementKind& kind = deck_.kinds[element.kind];
    if (!kind.type) {
      continue;
    }
    for (const int place : gmsh_order(*kind.type).first(kind.type->corners)) {
      const Key node = deck_.model.connectivity[element.first_node + place];
      corners_.push_back(find_node(node));
      if (corners_.back() < 0) {
        refuse(file_, concat("element ", deck_.describe(element.key), " uses node ", deck_.describe(node),
                             ", which the file does not have. Is an *Include missing?"));
      }
    }
  }
  first_corner_.push_back(corners_.size());
}

void Body::find_cells() {
  // Elements on the same nodes have the same hash. Among them, those of the body's kind come first.
  std::vector<std::tuple<std::uint64_t, bool, int>> order;
  for (int element = 0; element < std::ssize(deck_.model.elements); ++element) {
    if (kind(element).type && !is_marker(kind(element))) {
      std::uint64_t hash = 0;
      for (const int node : corners(element)) {
        hash += scramble(node);
      }
      order.emplace_back(hash, !is_body(kind(element)), element);
    }
  }
  std::ranges::sort(order);
  cell_of_.assign(deck_.model.elements.size(), -1);
  int cell = -1;
  for (const auto& [hash, is_foreign, element] : order) {
    if (cell >= 0 && std::ranges::is_permutation(corners(cell), corners(element))) {
      cell_of_[element] = cell;
    } else if (!is_foreign) {
      cell_of_[element] = cell = element;
    }
  }
}

void Body::list_cells_at_nodes() {
  const auto for_each_corner = [&](const auto& visit) {
    for (int element = 0; element < std::ssize(deck_.model.elements); ++element) {
      const std::span<const int> nodes = is_cell(element) ? corners(element) : std::span<const int>();
      for (auto node = nodes.begin(); node != nodes.end(); ++node) {
        if (std::find(nodes.begin(), node, *node) == node) {
          visit(element, *node);
        }
      }
    }
  };
  first_cell_.resize(deck_.model.nodes.size() + 1);
  for_each_corner([&](int /*element*/, int node) { ++first_cell_[node]; });
  std::partial_sum(first_cell_.begin(), first_cell_.end(), first_cell_.begin());
  cells_at_.resize(first_cell_.back());
  for_each_corner([&](int element, int node) { cells_at_[--first_cell_[node]] = element; });
}

std::span<const int> Body::corners(int element) const {
  return std::span(corners_).subspan(first_corner_[element],
                                     first_corner_[element + 1] - first_corner_[element]);
}

std::span<const int> Body::cells_at(int node) const {
  return std::span(cells_at_).subspan(first_cell_[node], first_cell_[node + 1] - first_cell_[node]);
}

std::vector<int> Body::edge_nodes(int element) const {
  const ElementType& type = *kind(element).type;
  std::vector<int> nodes;
  for (const int place : gmsh_order(type).subspan(type.corners)) {
    nodes.push_back(find_node(deck_.model.connectivity[deck_.model.elements[element].first_node + place]));
  }
  return std::ranges::count(nodes, -1) == 0 ? nodes : std::vector<int>{};
}

// Counts the cells that contain all these nodes. The cells at a node are listed in descending order.
long Body::cells_with(std::span<const int> nodes) const {
  std::vector<int> shared;
  std::ranges::set_intersection(cells_at(nodes.front()), cells_at(nodes.back()), std::back_inserter(shared),
                                std::greater());
  return std::ranges::count_if(shared, [&](int cell) {
    return std::ranges::all_of(nodes, [&](int node) { return std::ranges::count(corners(cell), node) > 0; });
  });
}

std::vector<int> Body::nodes_in(const Place& place) const {
  std::vector<int> nodes;
  for (const int cell : place.cells) {
    std::ranges::copy(corners(cell), std::back_inserter(nodes));
  }
  for (const std::vector<int>& part : place.parts) {
    std::ranges::copy(part, std::back_inserter(nodes));
  }
  sort_unique(nodes);
  return nodes;
}

void Body::add_part(std::vector<int> nodes, Place& place) const {
  if (cells_with(nodes) > 0) {
    place.parts.push_back(std::move(nodes));
  }
}

void Body::add_element(int element, Place& place) const {
  if (cell_of(element) >= 0) {
    place.cells.push_back(cell_of(element));
  } else if (is_marker(kind(element))) {
    add_part(collapsed(*kind(element).type, corners(element)), place);
  }
}

void Body::add_face(int element, std::size_t face, Place& place) const {
  const ElementType& type = *kind(element).type;
  std::vector<int> nodes = distinct_nodes(corners(element), faces_of(type).at(face));
  if (std::ssize(nodes) >= type.dimension) {  // A face with fewer nodes has collapsed.
    add_part(std::move(nodes), place);
  }
}

void Body::add_free_faces(int element, Place& place) const {
  for (const std::vector<int>& face : faces_of(*kind(element).type)) {
    std::vector<int> nodes = distinct_nodes(corners(element), face);
    if (std::ssize(nodes) >= dimension_ && cells_with(nodes) == 1) {
      place.parts.push_back(std::move(nodes));
    }
  }
}

// Returns the places whose corners are all among the nodes, in order of preference. These are the cells if
// they cover all the nodes. Otherwise they are the boundary facets, all facets, the edges and the points.
std::vector<Place> Body::places_among(const std::vector<int>& nodes) const {
  const auto are_among = [&](std::span<const int> some) {
    return std::ranges::all_of(some, [&](int node) { return std::ranges::binary_search(nodes, node); });
  };
  std::vector<int> touched;
  for (const int node : nodes) {
    std::ranges::copy(cells_at(node), std::back_inserter(touched));
  }
  sort_unique(touched);
  Place cells;
  std::ranges::copy_if(touched, std::back_inserter(cells.cells),
                       [&](int cell) { return are_among(corners(cell)); });
  if (nodes_in(cells) == nodes) {
    return {cells};
  }
  Place outer;
  Place facets;
  Place edges;
  for (const int cell : touched) {
    for (const std::vector<int>& places : faces_of(*kind(cell).type)) {
      const std::vector<int> face = distinct_nodes(corners(cell), places);
      if (std::ssize(face) >= dimension_ && are_among(face)) {
        facets.parts.push_back(face);
        if (cells_with(face) == 1) {
          outer.parts.push_back(face);
        }
      }
      for (std::size_t a = 0; face.size() > 2 && a < face.size(); ++a) {
        if (const std::array edge{face[a], face[(a + 1) % face.size()]}; are_among(edge)) {
          edges.parts.emplace_back(edge.begin(), edge.end());
        }
      }
    }
  }
  Place points;
  for (const int node : nodes) {
    points.parts.push_back({node});
  }
  return {outer, facets, edges, points};
}

void Body::add_nodes(std::vector<int> nodes, Place& place) const {
  std::erase_if(nodes, [&](int node) { return cells_at(node).empty(); });
  sort_unique(nodes);
  place.from_nodes = !nodes.empty();
  const std::vector<Place> choices = places_among(nodes);
  // A single kind of place is preferred, such as the edges of a loop without the triangles that cut its
  // corners. Points would always cover the nodes, so they are the last choice.
  for (const Place& choice : std::span(choices).first(std::min<std::size_t>(choices.size(), 3))) {
    if (nodes_in(choice) == nodes) {
      std::ranges::copy(choice.cells, std::back_inserter(place.cells));
      std::ranges::copy(choice.parts, std::back_inserter(place.parts));
      return;
    }
  }
  Place taken;
  for (const Place& choice : choices) {
    const std::vector<int> covered = nodes_in(taken);
    std::ranges::copy_if(choice.parts, std::back_inserter(taken.parts), [&](const std::vector<int>& part) {
      return !std::ranges::all_of(part, [&](int node) { return std::ranges::binary_search(covered, node); });
    });
  }
  std::ranges::copy(taken.parts, std::back_inserter(place.parts));
}

}  // namespace cleave::abaqus
