#include "cleave/formats/abaqus/sets.hpp"

#include <algorithm>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/formats/abaqus/lines.hpp"
#include "cleave/formats/abaqus/trimming.hpp"
#include "cleave/mesh/sort_unique.hpp"

namespace cleave::abaqus {
namespace {

class SetReader {
 public:
  SetReader(const std::string& file, const Deck& deck, const Body& body)
      : file_(file), deck_(deck), model_(deck.model), body_(body) {}

  Place of_nodes(const Set& set) {
    Place place;
    body_.add_nodes(nodes_of(set), place);
    return place;
  }

  Place of_elements(const Set& set) {
    Place place;
    for (const int element : find_all(model_.elements, set.elements, set)) {
      body_.add_element(element, place);
    }
    return place;
  }

  Place of_surface(const Set& surface) {
    Place place;
    std::vector<int> nodes;
    std::map<int, std::vector<SurfaceFace>> to_trim;
    for (const auto& [name, key, face, trimming] : surface.entries) {
      const bool names_nodes = face == "node";
      const Set single{surface.name, false, {{key, key}}, {{key, key}}, {}};
      const Sets& sets = names_nodes ? model_.node_sets : model_.element_sets;
      if (!name.empty() && !sets.contains(name)) {
        refuse(file_,
               concat("the surface ", in_quotes(surface.name), " uses the ", names_nodes ? "node" : "element",
                      " set ", in_quotes(name), ", which the file does not have. Check its name."));
      }
      const Set& set = name.empty() ? single : sets.at(name);
      if (names_nodes) {
        std::ranges::copy(name.empty() ? find_all(model_.nodes, set.nodes, set) : nodes_of(set),
                          std::back_inserter(nodes));
        continue;
      }
      for (const int element : find_all(model_.elements, set.elements, set)) {
        const std::size_t before = place.parts.size();
        add_side(surface, element, face, place);
        if (trimming != 0 && body_.cell_of(element) >= 0) {
          for (std::size_t part = before; part < place.parts.size(); ++part) {
            to_trim[trimming].push_back({std::move(place.parts[part]), element, !face.empty()});
          }
          place.parts.resize(before);
        }
      }
    }
    for (auto& [trimming, faces] : to_trim) {
      if (const int count = trim_surface(faces, body_); count > 0) {
        trimmed_[surface.name] += count;
      }
      std::ranges::transform(faces, std::back_inserter(place.parts), &SurfaceFace::nodes);
    }
    body_.add_nodes(std::move(nodes), place);
    return place;
  }

  // Returns the sets that list a member which the file does not define. Gaps inside a range do not count.
  [[nodiscard]] const std::set<std::string>& incomplete() const { return incomplete_; }
  // Returns the surfaces that were trimmed, with the number of faces that each has lost.
  [[nodiscard]] const std::map<std::string, int>& trimmed() const { return trimmed_; }

 private:
  template <class Item>
  std::vector<int> find_all(const std::vector<Item>& items, const std::vector<Range>& ranges,
                            const Set& set) {
    std::vector<int> found;
    for (const auto& [first, last, step] : ranges) {
      const std::size_t before = found.size();
      const auto from = [&](auto start, Key key) {
        return std::ranges::lower_bound(start, items.end(), key, {}, &Item::key);
      };
      for (auto item = from(items.begin(), first); item != items.end() && item->key <= last;) {
        const Key past = (item->key - first) % step;
        if (past == 0) {
          found.push_back(static_cast<int>(item - items.begin()));
        }
        item = step == 1 ? item + 1 : from(item, item->key - past + step);
        if (++visits_ > max_mesh_elements) {
          refuse(file_, concat("the sets have more members than the limit of ", max_mesh_elements,
                               ". Use fewer sets."));
        }
      }
      // An instance's own range starts at 0.
      if (found.size() == before && label_of(first) > 0) {
        incomplete_.insert(set.name);
      }
    }
    sort_unique(found);
    return found;
  }

  std::vector<int> nodes_of(const Set& set) {
    std::vector<int> nodes = find_all(model_.nodes, set.nodes, set);
    for (const int element : find_all(model_.elements, set.elements, set)) {
      if (body_.is_used(element)) {
        std::ranges::copy(body_.corners(element), std::back_inserter(nodes));
      }
    }
    return nodes;
  }

  // A shell has two sides, and its edges are E1, E2, ... CalculiX calls the sides S1 and S2, and the edges
  // S3, S4, ...
  void add_side(const Set& surface, int element, const std::string& face, Place& place) const {
    if (!body_.is_used(element)) {
      return;
    }
    const ElementKind& kind = body_.kind(element);
    const bool is_cell = body_.cell_of(element) >= 0;
    const bool is_shell = kind.role == Role::shell;
    const bool is_whole =
        (is_one_of(face, {"spos", "sneg", "sp", "sn"}) && (!is_cell || body_.dimension() == 2)) ||
        (is_shell && is_one_of(face, {"", "s1", "s2"}));
    if (is_whole || (!is_cell && !face.starts_with('e'))) {
      body_.add_element(element, place);
      return;
    }
    if (face.empty()) {
      body_.add_free_faces(element, place);
      return;
    }
    const std::size_t count = faces_of(*kind.type).size();
    const std::size_t number = to_label(face.substr(face.starts_with("end") ? 3 : 1)).value_or(0) -
                               (is_shell && face[0] == 's' ? 2 : 0);
    const bool is_edge = face[0] == 'e' && body_.dimension() == 2;
    if (number < 1 || number > count || (is_cell && face[0] != 's' && !is_edge)) {
      refuse(file_, concat("the surface ", in_quotes(surface.name), " takes the face ", in_quotes(face),
                           " of element ", deck_.describe(model_.elements[element].key), ", and a ",
                           kind.name, is_shell ? " has E1 to E" : " has S1 to S", count, ". Correct it."));
    }
    body_.add_face(element, number - 1, place);
  }

  const std::string& file_;
  const Deck& deck_;
  const Part& model_;
  const Body& body_;
  std::uint64_t visits_ = 0;
  std::set<std::string> incomplete_;
  std::map<std::string, int> trimmed_;
};

struct SetsWithOneName {
  std::string name;
  std::optional<Place> nodes;
  std::optional<Place> elements;
  std::optional<Place> surface;
};

// Abaqus/CAE gives the nodes of an edge, and the cells along it, one name. A condition must not get both.
void add_under_distinct_names(SetsWithOneName sets, const Body& body, std::vector<NamedPlace>& places) {
  auto& [name, nodes, elements, surface] = sets;
  const auto has_those_nodes = [&](const std::optional<Place>& other) {
    return other && body.nodes_in(*other) == body.nodes_in(*sets.nodes);
  };
  if (nodes && (has_those_nodes(surface) || (!surface && has_those_nodes(elements)))) {
    nodes.reset();
    if (!surface) {
      elements->from_nodes = true;
    }
  }
  if (nodes) {
    places.push_back({(surface ? "nset:" : "") + name, std::move(*nodes)});
  }
  if (surface) {
    places.push_back({(nodes ? "surface:" : "") + name, std::move(*surface)});
  }
  if (elements) {
    places.push_back({(nodes || surface ? "elset:" : "") + name, std::move(*elements)});
  }
}

}  // namespace

std::vector<NamedPlace> named_places(const std::string& file, const Deck& deck, const Body& body,
                                     std::vector<std::string>& notices) {
  SetReader reader(file, deck, body);
  std::map<std::string, SetsWithOneName> by_name;
  const auto entry = [&](const std::string& key, const Set& set) -> SetsWithOneName& {
    if (by_name.size() == max_mesh_groups && !by_name.contains(key)) {
      refuse(file, concat("the file has more sets and surfaces than the limit of ", max_mesh_groups,
                          ". Merge some."));
    }
    return by_name.try_emplace(key, SetsWithOneName{set.name, {}, {}, {}}).first->second;
  };
  std::set<std::string> in_surfaces;
  for (const auto& [key, surface] : deck.model.surfaces) {
    entry(key, surface).surface = reader.of_surface(surface);
    for (const SurfaceEntry& line : surface.entries) {
      in_surfaces.insert(line.set);
    }
  }
  for (const auto& [key, set] : deck.model.node_sets) {
    entry(key, set).nodes = reader.of_nodes(set);
  }
  for (const auto& [key, set] : deck.model.element_sets) {
    if (!set.internal || !in_surfaces.contains(key)) {
      entry(key, set).elements = reader.of_elements(set);
    }
  }
  if (const std::set<std::string>& sets = reader.incomplete(); !sets.empty()) {
    notices.push_back(concat(file, ": the set ", in_quotes(*sets.begin()),
                             sets.size() > 1 ? concat(" and ", sets.size() - 1, " more list") : " lists",
                             " nodes or elements that the file does not have. They are left out."));
  }
  for (const auto& [name, count] : reader.trimmed()) {
    notices.push_back(
        concat(file, ": the surface ", in_quotes(name), " names no faces, so it is trimmed, as in ",
               "Abaqus. It loses ", counted(count, body.dimension() == 2 ? "edge" : "face"),
               " round the corners at its rim. To keep them, write TRIM=NO or name the faces."));
  }
  std::vector<NamedPlace> places;
  for (auto& [key, sets] : by_name) {
    add_under_distinct_names(std::move(sets), body, places);
  }
  return places;
}

}  // namespace cleave::abaqus
