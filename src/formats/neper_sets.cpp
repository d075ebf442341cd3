#include "cleave/formats/neper_sets.hpp"

#include <algorithm>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/formats/abaqus/body.hpp"
#include "cleave/formats/abaqus/lines.hpp"
#include "cleave/mesh/mesh.hpp"
#include "cleave/mesh/sort_unique.hpp"

namespace cleave {
namespace {

using NodeTags = std::vector<std::uint64_t>;

// A node set means the same here as in an Abaqus deck, and first-order cells have the same corners there.
abaqus::Deck deck_of_cells(const GmshModel& model) {
  int dimension = 2;
  for (const ElementBlock& block : model.blocks) {
    dimension = block.tags.empty() ? dimension : std::max(dimension, block.type.dimension);
  }
  abaqus::Deck deck;
  abaqus::Part& part = deck.model;
  for (const ElementBlock& block : model.blocks) {
    if (block.type.dimension != dimension) {
      continue;
    }
    const int kind = static_cast<int>(deck.kinds.size());
    deck.kinds.push_back({"", abaqus::Role::continuum, abaqus::linear_type(dimension, block.type.corners)});
    for (std::size_t first = 0; first < block.corners.size(); first += block.type.corners) {
      part.elements.push_back({part.elements.size(), kind, part.connectivity.size() + first});
    }
    part.connectivity.insert(part.connectivity.end(), block.corners.begin(), block.corners.end());
  }
  // Only the tags of the nodes matter.
  NodeTags corners = part.connectivity;
  sort_unique(corners);
  part.nodes.reserve(corners.size());
  for (const std::uint64_t tag : corners) {
    part.nodes.push_back({tag, {}});
  }
  return deck;
}

// Returns the indices of those nodes that are corners of cells.
std::vector<int> corners_among(const NodeTags& tags, const std::vector<abaqus::Node>& corners) {
  std::vector<int> found;
  for (const std::uint64_t tag : tags) {
    const auto node = std::ranges::lower_bound(corners, tag, {}, &abaqus::Node::key);
    if (node != corners.end() && node->key == tag) {
      found.push_back(static_cast<int>(node - corners.begin()));
    }
  }
  return found;
}

// Neper names its sides in $PhysicalNames, but gives them no elements.
class NeperGroups {
 public:
  explicit NeperGroups(GmshModel& model) : model_(model) {
    std::set<std::pair<int, int>> filled;
    for (const ElementBlock& block : model.blocks) {
      for (const int number : block.groups) {
        filled.emplace(block.type.dimension, number);
        numbers_.insert(number);
      }
    }
    for (const auto& [key, name] : model.group_names) {
      numbers_.insert(key.second);
      if (filled.contains(key)) {
        filled_.insert(tidy_group_name(name));
      } else {
        empty_[{key.first, tidy_group_name(name)}] = key.second;
      }
    }
  }

  [[nodiscard]] bool has_elements(const std::string& name) const { return filled_.contains(name); }

  void add(const std::string& name, const ElementType& type, const NodeTags& corners) {
    const auto [entry, is_new] = empty_.try_emplace({type.dimension, name});
    if (is_new) {
      while (!numbers_.insert(++last_number_).second) {
      }
      entry->second = last_number_;
      model_.group_names[{type.dimension, last_number_}] = name;
    }
    const std::vector groups{entry->second};
    if (model_.blocks.back().type.shape != type.shape || model_.blocks.back().groups != groups) {
      model_.blocks.push_back({type, groups, {}, {}, {}});
    }
    ElementBlock& block = model_.blocks.back();
    block.tags.push_back(0);
    block.corners.insert(block.corners.end(), corners.begin(), corners.end());
  }

 private:
  GmshModel& model_;
  std::set<std::string> filled_;
  std::map<std::pair<int, std::string>, int> empty_;  // The key is the dimension and the name.
  std::set<int> numbers_;
  int last_number_ = 0;
};

}  // namespace

// Neper's count of the sets includes those that it has skipped.
void NeperSets::read(MshScanner& in, bool of_faces) {
  in.count("sets", max_mesh_groups);
  for (std::string name(in.word()); !name.starts_with("$End"); name = in.word()) {
    Members& members = sets_[name];
    for (auto left = in.count("members of a set", max_mesh_elements); left > 0; --left) {
      const std::uint64_t first = in.size();
      if (!of_faces) {
        members.nodes.push_back(first);
        continue;
      }
      // The first number is the cell's, and the face's nodes fill the rest of the line.
      NodeTags& face = members.faces.emplace_back();
      for (const std::string& word : split(replace_all(trim(in.rest_of_line()), "\t", " "), ' ')) {
        if (const auto tag = abaqus::to_label(word)) {
          face.push_back(*tag);
        }
      }
    }
  }
}

void NeperSets::add_groups(const std::string& file, GmshModel& model) const {
  abaqus::Deck deck = sets_.empty() ? abaqus::Deck{} : deck_of_cells(model);
  if (deck.model.elements.empty()) {
    return;
  }
  const abaqus::Body body(file, deck);
  const std::vector<abaqus::Node>& nodes = deck.model.nodes;
  NeperGroups groups(model);
  const auto add = [&](const std::string& name, int dimension, std::span<const int> corners) {
    NodeTags tags(corners.size());
    std::ranges::transform(corners, tags.begin(), [&](int node) { return nodes[node].key; });
    groups.add(name, abaqus::linear_type(dimension, static_cast<int>(corners.size())), tags);
  };
  for (const auto& [name, members] : sets_) {
    if (groups.has_elements(name)) {
      continue;
    }
    abaqus::Place place;
    for (const Tags& face : members.faces) {
      place.parts.push_back(corners_among(face, nodes));
      if (const auto count = std::ssize(place.parts.back());
          count < body.dimension() || count > 2 * (body.dimension() - 1)) {
        refuse(file, concat("a face of ", in_quotes(name), " in $Fasets has ", counted(count, "corner"),
                            " on the cells, so it is no face of a cell. Write the mesh from Neper again."));
      }
    }
    if (members.faces.empty()) {
      body.add_nodes(corners_among(members.nodes, nodes), place);
    }
    for (const int cell : place.cells) {
      add(name, body.dimension(), body.corners(cell));
    }
    for (const std::vector<int>& part : place.parts) {
      add(name, std::min(static_cast<int>(part.size()) - 1, 2), part);
    }
  }
}

}  // namespace cleave
