#include "cleave/formats/abaqus/deck.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/formats/abaqus/assembly.hpp"
#include "cleave/formats/abaqus/placement.hpp"
#include "cleave/formats/abaqus/spelling.hpp"
#include "cleave/mesh/sort_unique.hpp"

namespace cleave::abaqus {
namespace {

constexpr std::size_t most_kinds = 1000;  // This limits the kinds of element, and the keywords to report.

class DeckReader {
 public:
  explicit DeckReader(const std::string& file) : lines_(file) {}

  Deck read() {
    while (const std::optional<Keyword> keyword = lines_.next_keyword()) {
      take(*keyword);
    }
    assembly_.finish();
    deck_.unknown_parameters.assign(lines_.unknown_parameters().begin(), lines_.unknown_parameters().end());
    return std::move(deck_);
  }

 private:
  Part& here() { return assembly_.here(); }

  void take(const Keyword& keyword) {
    const std::string& name = keyword.name;
    if (name == "node") {
      read_nodes(keyword);
    } else if (name == "element") {
      read_elements(keyword);
    } else if (name == "userelement") {
      declare_user_element(keyword);
    } else if (name == "nset" || name == "elset") {
      read_set(keyword);
    } else if (name == "surface") {
      read_surface(keyword);
    } else if (name == "system") {
      system_ = read_local_system(lines_);
    } else if (name == "part") {
      assembly_.begin_part(keyword);
      system_ = {};
    } else if (name == "instance") {
      refuse_parameters(keyword, {"instance", "library"});
      assembly_.begin_instance(keyword);
      system_ = {};
    } else if (name == "endpart" || name == "endinstance") {
      assembly_.end_part();
      system_ = {};
    } else if (is_one_of(name, {"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "import",
                                "symmetricmodelgeneration"})) {
      lines_.fail(
          concat(in_quotes(keyword.written), " makes or moves nodes or elements, and cleave takes only ",
                 "those that are listed. Import the file into Abaqus/CAE, and write the input again."));
    } else if (!name.starts_with("end") && !is_one_of(name, {"heading", "preprint", "assembly"})) {
      pass_over(keyword);
    }
  }

  void refuse_parameters(const Keyword& keyword, const Words& parameters) const {
    for (const std::string& parameter : parameters) {
      if (keyword.has(parameter)) {
        lines_.fail(concat("the parameter `", parameter, "` of ", in_quotes(keyword.written),
                           " takes nodes or elements from elsewhere, and cleave takes only those that are ",
                           "listed. Import the file into Abaqus/CAE, and write the input again."));
      }
    }
  }

  // Returns a parameter's value in lower case. It is spelt out if it is short for one of the choices.
  static std::string choice(const Keyword& keyword, const std::string& parameter, const Words& choices) {
    const std::string value = lower(keyword.value(parameter));
    const Words meanings = completions(value, choices);
    return meanings.size() == 1 ? meanings[0] : value;
  }

  void pass_over(const Keyword& keyword) {
    if (passed_.size() < most_kinds && passed_.insert(keyword.name).second) {
      deck_.passed_over.push_back(keyword.written);
      if (is_one_of(keyword.name, {"tie", "mpc", "equation", "coupling", "kinematiccoupling", "rigidbody",
                                   "distributingcoupling", "contact", "contactpair", "embeddedelement"})) {
        deck_.joints.push_back(keyword.written);
      }
    }
  }

  Set& define(Sets& sets, const Keyword& keyword, const std::string& parameter) {
    const std::string name = lines_.required(keyword, parameter);
    const auto [entry, is_new] = sets.try_emplace(lower(name));
    if (is_new) {
      assembly_.count_sets(1);
      entry->second.name = name;
      entry->second.internal = keyword.has("internal");
    }
    return entry->second;
  }

  // Labels that follow one another take one range.
  void add(std::vector<Range>& ranges, Key key) {
    if (!ranges.empty() && ranges.back().step == 1 && ranges.back().last + 1 == key) {
      ++ranges.back().last;
    } else {
      assembly_.count_members(1);
      ranges.push_back({key, key});
    }
  }

  void read_nodes(const Keyword& keyword) {
    Set* set = keyword.has("nset") ? &define(here().node_sets, keyword, "nset") : nullptr;
    const std::string system = keyword.has("system") ? lower(keyword.value("system")) : "r";
    if (!is_one_of(system, {"r", "c", "s"})) {
      lines_.fail(concat("system=", in_quotes(system), " is not known. Write R, C or S."));
    }
    lines_.include_data_of(keyword);
    while (lines_.next_data()) {
      if (lines_.fields().empty()) {
        continue;
      }
      assembly_.count_nodes(1);
      here().nodes.push_back({lines_.label(lines_.fields()[0]), system_(read_position(lines_, system[0]))});
      if (set != nullptr) {
        add(set->nodes, here().nodes.back().key);
      }
    }
  }

  int kind_of(const Keyword& keyword) {
    std::string name = lines_.required(keyword, "type");
    std::ranges::transform(name, name.begin(), [](char c) { return is_letter(c) ? c & ~0x20 : c; });
    const auto found = std::ranges::find(deck_.kinds, name, &ElementKind::name);
    if (found != deck_.kinds.end()) {
      return static_cast<int>(found - deck_.kinds.begin());
    }
    if (deck_.kinds.size() == most_kinds || !std::ranges::all_of(name, is_identifier_character)) {
      lines_.fail(concat(in_quotes(name), " is not a type of element. Write one such as CPE4 or C3D10."));
    }
    deck_.kinds.push_back(element_kind(name));
    return static_cast<int>(deck_.kinds.size()) - 1;
  }

  void declare_user_element(const Keyword& keyword) {
    constexpr std::uint32_t most_nodes = 27;
    const std::uint32_t nodes = to_label(keyword.value("nodes")).value_or(0);
    const std::size_t known = deck_.kinds.size();
    const std::size_t index = kind_of(keyword);
    // The nodes of elements above this line have not been kept.
    if (ElementKind& kind = deck_.kinds[index];
        index == known && kind.role == Role::other && nodes <= most_nodes) {
      kind.role = Role::user;
      kind.user_nodes = static_cast<int>(nodes);
      kind.user_coordinates =
          static_cast<int>(std::min(to_label(keyword.value("coordinates")).value_or(3), 3U));
    }
  }

  void read_elements(const Keyword& keyword) {
    Set* set = keyword.has("elset") ? &define(here().element_sets, keyword, "elset") : nullptr;
    const int kind = kind_of(keyword);
    if (deck_.kinds[kind].nodes() > 0) {
      refuse_parameters(keyword, {"offset"});
    }
    lines_.include_data_of(keyword);
    while (lines_.next_data()) {
      if (lines_.fields().empty()) {
        continue;
      }
      assembly_.count_elements(1);
      const Key key = lines_.label(lines_.fields()[0]);
      here().elements.push_back({key, kind, here().connectivity.size()});
      if (deck_.kinds[kind].nodes() > 0) {
        read_connectivity(deck_.kinds[kind], key);
      } else {
        // Without its number of nodes, only a full line that ends in a comma tells that more follow.
        while (lines_.ends_in_comma() && lines_.fields().size() >= 8 && lines_.next_data()) {
        }
      }
      if (set != nullptr) {
        add(set->elements, key);
      }
    }
  }

  void read_connectivity(const ElementKind& kind, Key element) {
    const std::size_t start = here().connectivity.size();
    const std::size_t wanted = kind.nodes();
    std::size_t found = 0;
    for (std::size_t field = 1; found < wanted; field = 0) {
      if (field == 0 && !lines_.next_data()) {
        break;
      }
      for (; field < lines_.fields().size(); ++field) {
        const std::string_view text = lines_.fields()[field];
        here().connectivity.push_back(text.empty() ? 0 : key_of(text));
        found += found < wanted || here().connectivity.back() != 0 ? 1 : 0;
      }
    }
    // A beam may have one more, for its orientation.
    if (found < wanted || found > wanted + (kind.name.starts_with('B') ? 1 : 0)) {
      lines_.fail(concat("element ", element, " does not have the ", wanted, " nodes of type ", kind.name,
                         found > wanted
                             ? ", but more. Check the type; from Gmsh, set Mesh.SecondOrderIncomplete = 1."
                             : ". Check the type, and that the file was not cut short."));
    }
    here().connectivity.resize(start + wanted);
  }

  // Parses a label such as "7" or, in the assembly, "Plate-1.7".
  [[nodiscard]] std::optional<Key> find_key(std::string_view text) const {
    if (const auto label = to_label(text)) {
      return *label;
    }
    const std::size_t point = text.rfind('.');
    if (assembly_.is_in_part() || point == std::string_view::npos) {
      return std::nullopt;
    }
    const auto base = assembly_.base_of(set_key(text.substr(0, point)));
    const auto label = to_label(text.substr(point + 1));
    return base && label ? std::optional(*base + *label) : std::nullopt;
  }

  [[nodiscard]] Key key_of(std::string_view text) const {
    const std::optional<Key> key = find_key(text);
    return key ? *key : lines_.label(text);
  }

  // Either half of "Left plate"."Top edge" may be in quotes.
  static std::string set_key(std::string_view name) { return replace_all(lower(name), "\"", ""); }

  const Set& defined(const Sets& sets, const std::string& name, const char* what) const {
    const auto found = sets.find(set_key(name));
    if (found == sets.end()) {
      lines_.fail(concat("there is no ", what, " ", in_quotes(name), " above this line. Define it first."));
    }
    return found->second;
  }

  void merge(std::vector<Range>& ranges, const std::vector<Range>& more) {
    if (&ranges != &more && !more.empty()) {
      assembly_.count_members(more.size());
      ranges.insert(ranges.end(), more.begin(), more.end());
    }
  }

  Range read_range(Key base) {
    const auto& fields = lines_.fields();
    const auto step = fields.size() == 3 ? lines_.label(fields[2]) : 1;
    if (fields.size() < 2 || fields.size() > 3 || step == 0 ||
        lines_.label(fields[0]) > lines_.label(fields[1])) {
      lines_.fail(
          "with `generate`, a line holds the first number, the last, and a step of 1 or more. Correct it.");
    }
    assembly_.count_members(1);
    return {base + lines_.label(fields[0]), base + lines_.label(fields[1]), step};
  }

  void read_set(const Keyword& keyword) {
    const bool of_nodes = keyword.name == "nset";
    Sets& sets = of_nodes ? here().node_sets : here().element_sets;
    Set& set = define(sets, keyword, keyword.name);
    std::vector<Range>& ranges = of_nodes ? set.nodes : set.elements;
    std::string prefix;
    Key base = 0;
    if (keyword.has("instance") && !assembly_.is_in_part()) {
      const std::string instance = lower(keyword.value("instance"));
      const std::optional<Key> found = assembly_.base_of(instance);
      if (!found) {
        lines_.fail(concat("there is no instance ", in_quotes(keyword.value("instance")),
                           " above this line. Check its name."));
      }
      prefix = instance + ".";
      base = *found;
    }
    if (of_nodes && keyword.has("elset")) {
      merge(set.elements,
            defined(here().element_sets, prefix + keyword.value("elset"), "element set").elements);
    }
    const bool generates = keyword.has("generate");
    std::set<const Set*> named;
    while (lines_.next_data()) {
      if (generates && !lines_.fields().empty()) {
        ranges.push_back(read_range(base));
        continue;
      }
      for (const std::string_view field : lines_.fields()) {
        if (const std::optional<Key> key = find_key(field)) {
          add(ranges, *key == label_of(*key) ? base + *key : *key);
        } else if (!field.empty()) {
          named.insert(&defined(sets, prefix + std::string(field), of_nodes ? "node set" : "element set"));
        }
      }
    }
    for (const Set* other : named) {
      merge(set.nodes, other->nodes);
      merge(set.elements, other->elements);
    }
    if (!named.empty()) {  // Without this, sets of sets could double in size with every line.
      sort_unique(set.nodes);
      sort_unique(set.elements);
    }
  }

  void read_surface(const Keyword& keyword) {
    const std::string type = choice(keyword, "type", {"element", "node", "eulerianmaterial"});
    const std::string combination = choice(keyword, "combine", {"union"});
    if (!is_one_of(type, {"", "element", "node"}) || !is_one_of(combination, {"", "union"}) ||
        keyword.has("crop")) {
      const std::string written = concat(keyword.written, " ", lines_.required(keyword, "name"));
      pass_over({written, lower(written), {}});
      return;
    }
    const std::string trim = choice(keyword, "trim", {"yes", "no"});
    if (!is_one_of(trim, {"", "yes", "no"})) {
      lines_.fail(concat("trim=", in_quotes(trim), " is not known. Write YES or NO."));
    }
    const int trimming = trim == "no" ? 0 : ++trimmed_surfaces_;
    Set& surface = define(here().surfaces, keyword, "name");
    while (lines_.next_data()) {
      const auto& fields = lines_.fields();
      if (!combination.empty()) {
        for (const std::string_view field : fields) {
          const std::vector<SurfaceEntry> more =
              defined(here().surfaces, std::string(field), "surface").entries;
          assembly_.count_members(more.size());
          surface.entries.insert(surface.entries.end(), more.begin(), more.end());
        }
      } else if (!fields.empty()) {
        const std::optional<Key> key = find_key(fields[0]);
        assembly_.count_members(1);
        surface.entries.push_back({key ? "" : set_key(fields[0].substr(0, 3 * longest_name)), key.value_or(0),
                                   type == "node"      ? "node"
                                   : fields.size() > 1 ? lower(fields[1].substr(0, 8))
                                                       : "",
                                   trimming});
      }
    }
  }

  Lines lines_;
  Deck deck_;
  Assembly assembly_{lines_, deck_};
  Placement system_;
  int trimmed_surfaces_ = 0;
  std::set<std::string> passed_;
};

}  // namespace

std::string Deck::describe(Key key) const {
  const Key instance = key >> label_bits;
  return concat(instance == 0 ? "" : instances.at(instance - 1) + ".", label_of(key));
}

Deck read_deck(const std::string& file) { return DeckReader(file).read(); }

}  // namespace cleave::abaqus
