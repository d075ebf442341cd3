// Converts an Abaqus deck to a GmshModel, so that it passes through the same checks as any other mesh.
#include <algorithm>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/formats/abaqus/sets.hpp"
#include "cleave/formats/abaqus/stray_facets.hpp"
#include "cleave/mesh/sort_unique.hpp"

namespace cleave::abaqus {
namespace {

std::string shortened_list(Words names) {
  constexpr std::size_t most = 20;
  const std::size_t more = names.size() - std::min(names.size(), most);
  names.resize(names.size() - more);
  for (std::string& name : names) {
    name.resize(std::min<std::size_t>(name.size(), 80));
    std::ranges::replace_if(
        name, [](char c) { return c < ' ' || c > '~'; }, '?');
  }
  return join(names, ", ") + (more > 0 ? concat(" and ", more, " more") : "");
}

void note_kind_of_cells(const std::string& file, const ElementKind& kind, const std::string& plane,
                        Words& notices) {
  if (kind.role == Role::shell) {
    notices.push_back(concat(file, ": its ", kind.name, " shells are flat, and are taken as a plane mesh. ",
                             "They are loaded only in their plane, and do not bend."));
  }
  if (kind.role == Role::user) {
    notices.push_back(concat(file, ": its ", kind.name, " user elements are taken as ordinary ",
                             kind.type->dimension, "D cells with ", kind.nodes(), " nodes."));
  }
  if (*kind.plane != 0 && !plane.empty() && kind.plane != plane) {
    notices.push_back(concat(file, ": its ", kind.name, " elements stand for `-plane ", kind.plane,
                             "`, but this run has `-plane ", plane, "`. Only the option counts."));
  }
}

void note_moved_nodes(const std::string& file, const Deck& deck, const Body& body, Words& notices) {
  if (const std::vector<Key>& moved = body.moved_nodes(); !moved.empty()) {
    notices.push_back(concat(file, ": node ", deck.describe(moved[0]),
                             moved.size() > 1 ? concat(" and ", moved.size() - 1, " more are") : " is",
                             " given again at another place. As in Abaqus, the last place counts."));
  }
}

void note_elements(const std::string& file, const Deck& deck, const Body& body, const std::string& plane,
                   Words& notices) {
  std::vector<long> used(deck.kinds.size());
  std::vector<long> unused(deck.kinds.size());
  for (int element = 0; element < std::ssize(deck.model.elements); ++element) {
    ++(body.is_used(element) ? used : unused)[deck.model.elements[element].kind];
  }
  Words marks;
  Words twins;
  Words others;
  for (std::size_t i = 0; i < deck.kinds.size(); ++i) {
    const ElementKind& kind = deck.kinds[i];
    if (unused[i] > 0) {
      others.push_back(concat(unused[i], " ", kind.name));
    }
    if (used[i] > 0 && !body.is_body(kind)) {
      (body.is_marker(kind) ? marks : twins).push_back(concat(used[i], " ", kind.name));
    } else if (used[i] > 0) {
      note_kind_of_cells(file, kind, plane, notices);
    }
  }
  if (!twins.empty()) {
    notices.push_back(concat(file,
                             ": these elements lie on the nodes of cells, so their sets hold those cells: ",
                             shortened_list(twins), "."));
  }
  if (!marks.empty()) {
    notices.push_back(concat(file, ": these elements only mark places for conditions, and carry no load: ",
                             shortened_list(marks), "."));
  }
  if (!others.empty()) {
    notices.push_back(concat(file, ": these elements were passed over, and are no part of the body: ",
                             shortened_list(others), "."));
  }
}

void note_keywords(const std::string& file, const Deck& deck, Words& notices) {
  if (!deck.passed_over.empty()) {
    notices.push_back(
        concat(file, ": only the mesh and its sets are read; materials, thickness, supports, loads ",
               "and steps come from the options. Passed over: ", shortened_list(deck.passed_over), "."));
  }
  if (!deck.unknown_parameters.empty()) {
    notices.push_back(concat(file, ": these parameters are not known, and were passed over: ",
                             shortened_list(deck.unknown_parameters),
                             ". Check that the mesh does not need them."));
  }
  if (!deck.joints.empty()) {
    notices.push_back(concat(file, ": what ", shortened_list(deck.joints),
                             " would hold together is not joined here. ",
                             "Parts are joined only where they share nodes: merge the instances' meshes."));
  }
  if (!deck.unused_parts.empty()) {
    notices.push_back(concat(file, ": these parts have no instance, and were passed over: ",
                             shortened_list(deck.unused_parts), "."));
  }
}

// Records the groups of each cell as a linked list. Cells that are in the same groups share one list.
class Memberships {
 public:
  explicit Memberships(std::size_t elements) : chain_of_(elements) {}

  void add(int group, std::span<const int> cells) {
    std::map<int, int> longer;
    for (const int cell : cells) {
      const auto [entry, is_new] = longer.try_emplace(chain_of_[cell], links_.size());
      if (is_new) {
        links_.push_back({group, chain_of_[cell]});
      }
      chain_of_[cell] = entry->second;
    }
  }

  [[nodiscard]] int chain(int cell) const { return chain_of_[cell]; }

  [[nodiscard]] std::vector<int> groups(int cell) const {
    std::vector<int> found;
    for (int link = chain_of_[cell]; link != 0; link = links_[link].rest) {
      found.push_back(links_[link].group);
    }
    return found;
  }

 private:
  struct Link {
    int group;
    int rest;
  };
  std::vector<Link> links_{{0, 0}};
  std::vector<int> chain_of_;
};

void append_tags(std::span<const int> nodes, std::vector<std::uint64_t>& tags) {
  std::ranges::transform(nodes, std::back_inserter(tags), [](int node) { return node + 1; });
}

// A set becomes one group for each dimension that its members have.
void add_groups(NamedPlace& named, const Body& body, Memberships& memberships, GmshModel& model) {
  const int number = static_cast<int>(model.group_names.size()) + 1;
  const int dimension = body.dimension();
  if (named.place.from_nodes) {
    model.stray_facets[number] = count_stray_facets(named.place, body);
  }
  std::vector<int>& cells = named.place.cells;
  std::vector<std::vector<int>>& parts = named.place.parts;
  if (named.place.empty()) {
    model.group_names[{0, number}] = named.name;
    model.group_remarks[{0, number}] =
        "none of the set's members is on the cells: they are reference points, nodes in the middle of edges, "
        "or elements that were passed over";
  }
  if (!cells.empty()) {
    model.group_names[{dimension, number}] = named.name;
    sort_unique(cells);
    memberships.add(number, cells);
  }
  std::ranges::stable_sort(parts, {}, &std::vector<int>::size);
  std::size_t corners = 0;
  for (const std::vector<int>& part : parts) {
    if (std::exchange(corners, part.size()) != part.size()) {
      const int count = static_cast<int>(corners);
      const ElementType type = linear_type(std::min(count - 1, 2), count);
      model.group_names[{type.dimension, number}] = named.name;
      model.blocks.push_back({type, {number}, {}, {}, {}});
    }
    model.blocks.back().tags.push_back(0);
    append_tags(part, model.blocks.back().corners);
  }
}

// A block holds a run of cells, so that their order does not depend on the sets.
void add_cells(const Deck& deck, const Body& body, const Memberships& memberships, GmshModel& model) {
  std::array<int, 3> run{-1, -1, -1};
  for (int cell = 0; cell < std::ssize(deck.model.elements); ++cell) {
    if (!body.is_cell(cell)) {
      continue;
    }
    ElementType type = *body.kind(cell).type;
    const std::vector<int> corners = collapsed(type, body.corners(cell));
    const std::vector<int> edge_nodes = body.edge_nodes(cell);
    if (std::ssize(corners) != type.corners || edge_nodes.empty()) {
      type = linear_type(type.dimension, static_cast<int>(corners.size()));
    }
    const std::array next{type.corners, type.nodes, memberships.chain(cell)};
    if (std::exchange(run, next) != next) {
      model.blocks.push_back({type, memberships.groups(cell), {}, {}, {}});
    }
    ElementBlock& block = model.blocks.back();
    block.tags.push_back(label_of(deck.model.elements[cell].key));
    append_tags(corners, block.corners);
    if (model.detail == Detail::shape && type.order > 1) {
      append_tags(edge_nodes, block.edge_nodes);
    }
  }
}

}  // namespace
}  // namespace cleave::abaqus

cleave::GmshModel cleave::read_inp(const std::string& file, Detail detail, const std::string& plane,
                                   std::vector<std::string>& notices) {
  using namespace abaqus;
  Deck deck = read_deck(file);
  const Body body(file, deck);
  note_keywords(file, deck, notices);
  note_moved_nodes(file, deck, body, notices);
  note_elements(file, deck, body, plane, notices);

  GmshModel model;
  model.detail = detail;
  model.from_abaqus = true;
  for (const Node& node : deck.model.nodes) {
    model.nodes.push_back({model.nodes.size() + 1, node.position});
  }
  Memberships memberships(deck.model.elements.size());
  for (NamedPlace& named : named_places(file, deck, body, notices)) {
    add_groups(named, body, memberships, model);
  }
  add_cells(deck, body, memberships, model);
  return model;
}
