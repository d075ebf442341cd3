#include "cleave/mesh/abaqus/deck.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/mesh/abaqus/placement.hpp"

namespace cleave::abaqus {
namespace {

constexpr std::size_t most_kinds = 1000;  // of elements, and of keywords to report
constexpr std::size_t longest_name = 200;

void shift(std::vector<Range>& ranges, Key base) {
  for (Range& range : ranges) {
    range.first += base;
    range.last += base;
  }
}

class DeckReader {
 public:
  explicit DeckReader(const std::string& file) : lines_(file) {}

  Deck read() {
    while (const std::optional<Keyword> keyword = lines_.next_keyword()) {
      take(*keyword);
    }
    require_outside_parts("the end of the file");
    const bool is_assembled = !deck_.instances.empty();
    for (auto& [key, part] : parts_) {
      if (!is_assembled && deck_.model.elements.empty() && parts_.size() == 1) {
        add_instance(part.name, std::move(part.content), {});
      } else if (!part.used) {
        deck_.unused_parts.push_back(part.name);
      }
    }
    for (const std::string& name : deck_.instances) {
      add_set_of_instance(name);
    }
    return std::move(deck_);
  }

 private:
  struct NamedPart {
    std::string name;
    Part content;
    bool used = false;
  };

  struct Instance {
    std::string name;
    Placement placement;
    Part content;
  };

  void take(const Keyword& keyword) {
    const std::string& name = keyword.name;
    if (name == "node") {
      read_nodes(keyword);
    } else if (name == "element") {
      read_elements(keyword);
    } else if (name == "nset" || name == "elset") {
      read_set(keyword);
    } else if (name == "surface") {
      read_surface(keyword);
    } else if (name == "system") {
      system_ = read_local_system(lines_);
    } else if (name == "part") {
      begin_part(keyword);
    } else if (name == "instance") {
      begin_instance(keyword);
    } else if (name == "endpart" || name == "endinstance") {
      end_part();
    } else if (is_one_of(name, {"ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "import",
                                "symmetricmodelgeneration"})) {
      lines_.fail(
          concat(in_quotes(keyword.written), " makes or moves nodes or elements, and cleave takes only ",
                 "those that are listed. Import the file into Abaqus/CAE, and write the input again."));
    } else if (!name.starts_with("end") && !is_one_of(name, {"heading", "preprint", "assembly"})) {
      pass_over(keyword);
    }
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

  std::string required(const Keyword& keyword, const std::string& parameter) const {
    std::string value = keyword.value(parameter);
    if (value.empty() || value.size() > longest_name) {
      lines_.fail(concat(keyword.written, " needs ", parameter, "=NAME, with at most ", longest_name,
                         " characters. Add it."));
    }
    return value;
  }

  // Parts count as well as their instances, since both take memory.
  void count(std::uint64_t& total, std::size_t more, std::uint64_t limit, const char* what) const {
    total += more;
    if (total > limit) {
      lines_.fail(concat("the file has more ", what, " than the limit of ", limit,
                         ". Use a coarser mesh, or fewer sets."));
    }
  }
  void count_nodes(std::size_t more) { count(nodes_, more, max_mesh_nodes, "nodes"); }
  void count_elements(std::size_t more) { count(elements_, more, max_mesh_elements, "elements"); }
  void count_members(std::size_t more) { count(members_, more, max_mesh_elements, "members of sets"); }
  // A surface comes with an element set for each side of its cells, and those are no groups.
  void count_sets(std::size_t more) { count(sets_, more, 10 * max_mesh_groups, "sets"); }

  Set& define(Sets& sets, const Keyword& keyword, const std::string& parameter) {
    const std::string name = required(keyword, parameter);
    const auto [entry, is_new] = sets.try_emplace(lower(name));
    if (is_new) {
      count_sets(1);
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
      count_members(1);
      ranges.push_back({key, key});
    }
  }

  void include_data(const Keyword& keyword) {
    if (keyword.has("input")) {
      lines_.include(keyword.value("input"));
    }
  }

  void read_nodes(const Keyword& keyword) {
    Set* set = keyword.has("nset") ? &define(here_->node_sets, keyword, "nset") : nullptr;
    const std::string system = keyword.has("system") ? lower(keyword.value("system")) : "r";
    if (!is_one_of(system, {"r", "c", "s"})) {
      lines_.fail(concat("system=", in_quotes(system), " is not known. Write R, C or S."));
    }
    include_data(keyword);
    while (lines_.next_data()) {
      if (lines_.fields().empty()) {
        continue;
      }
      count_nodes(1);
      here_->nodes.push_back({lines_.label(lines_.fields()[0]), system_(read_position(lines_, system[0]))});
      if (set != nullptr) {
        add(set->nodes, here_->nodes.back().key);
      }
    }
  }

  int kind_of(const Keyword& keyword) {
    std::string name = required(keyword, "type");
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

  void read_elements(const Keyword& keyword) {
    Set* set = keyword.has("elset") ? &define(here_->element_sets, keyword, "elset") : nullptr;
    const int kind = kind_of(keyword);
    include_data(keyword);
    while (lines_.next_data()) {
      if (lines_.fields().empty()) {
        continue;
      }
      count_elements(1);
      const Key key = lines_.label(lines_.fields()[0]);
      here_->elements.push_back({key, kind, here_->connectivity.size()});
      if (deck_.kinds[kind].type) {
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
    const std::size_t start = here_->connectivity.size();
    const std::size_t wanted = kind.type->nodes;
    std::size_t found = 0;
    for (std::size_t field = 1; found < wanted; field = 0) {
      if (field == 0 && !lines_.next_data()) {
        break;
      }
      for (; field < lines_.fields().size(); ++field) {
        const std::string_view text = lines_.fields()[field];
        here_->connectivity.push_back(text.empty() ? 0 : key_of(text));
        found += found < wanted || here_->connectivity.back() != 0 ? 1 : 0;
      }
    }
    // A beam may have one more, for its orientation.
    if (found < wanted || found > wanted + (kind.name.starts_with('B') ? 1 : 0)) {
      lines_.fail(concat("element ", element, " does not have the ", wanted, " nodes of type ", kind.name,
                         ". Check the type, and that the file was not cut short."));
    }
    here_->connectivity.resize(start + wanted);
  }

  // "7", or in the assembly "Plate-1.7".
  [[nodiscard]] std::optional<Key> find_key(std::string_view text) const {
    if (const auto label = to_label(text)) {
      return *label;
    }
    const std::size_t point = text.rfind('.');
    if (here_ != &deck_.model || point == std::string_view::npos) {
      return std::nullopt;
    }
    const auto instance = bases_.find(set_key(text.substr(0, point)));
    const auto label = to_label(text.substr(point + 1));
    return instance != bases_.end() && label ? std::optional(instance->second + *label) : std::nullopt;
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
      count_members(more.size());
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
    count_members(1);
    return {base + lines_.label(fields[0]), base + lines_.label(fields[1]), step};
  }

  void read_set(const Keyword& keyword) {
    const bool of_nodes = keyword.name == "nset";
    Sets& sets = of_nodes ? here_->node_sets : here_->element_sets;
    Set& set = define(sets, keyword, keyword.name);
    std::vector<Range>& ranges = of_nodes ? set.nodes : set.elements;
    std::string prefix;
    Key base = 0;
    if (keyword.has("instance") && here_ == &deck_.model) {
      const auto instance = bases_.find(lower(keyword.value("instance")));
      if (instance == bases_.end()) {
        lines_.fail(concat("there is no instance ", in_quotes(keyword.value("instance")),
                           " above this line. Check its name."));
      }
      prefix = instance->first + ".";
      base = instance->second;
    }
    if (of_nodes && keyword.has("elset")) {
      merge(set.elements,
            defined(here_->element_sets, prefix + keyword.value("elset"), "element set").elements);
    }
    const bool generates = keyword.has("generate") || keyword.has("gen");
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
    if (!named.empty()) {  // or else sets of sets could double with every line
      sort_uniquely(set.nodes);
      sort_uniquely(set.elements);
    }
  }

  void read_surface(const Keyword& keyword) {
    const std::string type = lower(keyword.value("type"));
    const std::string combination = lower(keyword.value("combine"));
    if (!is_one_of(type, {"", "element", "node"}) || !is_one_of(combination, {"", "union"}) ||
        keyword.has("crop")) {
      const std::string written = concat(keyword.written, " ", required(keyword, "name"));
      pass_over({written, lower(written), {}});
      return;
    }
    Set& surface = define(here_->surfaces, keyword, "name");
    while (lines_.next_data()) {
      const auto& fields = lines_.fields();
      if (!combination.empty()) {
        for (const std::string_view field : fields) {
          const std::vector<SurfaceEntry> more =
              defined(here_->surfaces, std::string(field), "surface").entries;
          count_members(more.size());
          surface.entries.insert(surface.entries.end(), more.begin(), more.end());
        }
      } else if (!fields.empty()) {
        const std::optional<Key> key = find_key(fields[0]);
        count_members(1);
        surface.entries.push_back({key ? "" : set_key(fields[0].substr(0, 3 * longest_name)), key.value_or(0),
                                   type == "node"      ? "node"
                                   : fields.size() > 1 ? lower(fields[1].substr(0, 8))
                                                       : ""});
      }
    }
  }

  void require_outside_parts(const std::string& next) const {
    if (here_ != &deck_.model) {
      lines_.fail(concat(instance_ ? "*End Instance" : "*End Part", " is missing before ", next,
                         ". Add it, if the file was not cut short."));
    }
  }

  void begin_part(const Keyword& keyword) {
    require_outside_parts(keyword.written);
    const std::string name = required(keyword, "name");
    const auto [entry, is_new] = parts_.try_emplace(lower(name), NamedPart{name, {}});
    if (!is_new) {
      lines_.fail(concat("there are two parts named ", in_quotes(name), ". Rename one."));
    }
    count_sets(1);
    here_ = &entry->second.content;
    system_ = {};
  }

  void begin_instance(const Keyword& keyword) {
    require_outside_parts(keyword.written);
    const std::string name = required(keyword, "name");
    const auto part = parts_.find(lower(required(keyword, "part")));
    if (part == parts_.end()) {
      lines_.fail(
          concat("there is no part ", in_quotes(keyword.value("part")), " above this line. Check its name."));
    }
    if (bases_.contains(lower(name))) {
      lines_.fail(concat("there are two instances named ", in_quotes(name), ". Rename one."));
    }
    const Part& content = part->second.content;
    if (std::exchange(part->second.used, true)) {
      count_nodes(content.nodes.size());
      count_elements(content.elements.size());
      for (const Sets* sets : {&content.node_sets, &content.element_sets, &content.surfaces}) {
        count_sets(sets->size());
        for (const auto& [key, set] : *sets) {
          count_members(set.nodes.size() + set.elements.size() + set.entries.size());
        }
      }
    }
    count_sets(1);
    instance_ = Instance{name, read_instance_placement(lines_), content};
    here_ = &instance_->content;
    system_ = {};
  }

  void end_part() {
    if (instance_) {
      add_instance(instance_->name, std::move(instance_->content), instance_->placement);
      instance_.reset();
    }
    here_ = &deck_.model;
    system_ = {};
  }

  void add_instance(const std::string& name, Part&& part, const Placement& placement) {
    deck_.instances.push_back(name);
    const Key base = Key{deck_.instances.size()} << label_bits;
    bases_[lower(name)] = base;
    Part& model = deck_.model;
    for (const Node& node : part.nodes) {
      model.nodes.push_back({base + node.key, placement(node.position)});
    }
    for (const auto& [key, kind, first_node] : part.elements) {
      model.elements.push_back({base + key, kind, model.connectivity.size() + first_node});
    }
    for (const Key node : part.connectivity) {
      model.connectivity.push_back(base + node);
    }
    const std::string prefix = lower(name) + ".";
    for (const auto sets : {&Part::node_sets, &Part::element_sets, &Part::surfaces}) {
      for (auto& [key, set] : part.*sets) {
        set.name = name + "." + set.name;
        shift(set.nodes, base);
        shift(set.elements, base);
        for (SurfaceEntry& entry : set.entries) {
          entry.key += base;
          entry.set = entry.set.empty() ? "" : prefix + entry.set;
        }
        (model.*sets)[prefix + key] = std::move(set);
      }
    }
  }

  // A region can then be an instance, unless the user has given its name to a set.
  void add_set_of_instance(const std::string& name) {
    const std::string key = lower(name);
    Part& model = deck_.model;
    if (!model.node_sets.contains(key) && !model.surfaces.contains(key)) {
      const Key base = bases_.at(key);
      model.element_sets.try_emplace(key, Set{name, false, {}, {{base, base + label_of(~Key{})}}, {}});
    }
  }

  Lines lines_;
  Deck deck_;
  Part* here_ = &deck_.model;  // what the lines add to
  std::map<std::string, NamedPart> parts_;
  std::optional<Instance> instance_;  // until its end
  std::map<std::string, Key> bases_;  // of the instances' keys
  Placement system_;
  std::set<std::string> passed_;
  std::uint64_t nodes_ = 0;
  std::uint64_t elements_ = 0;
  std::uint64_t members_ = 0;
  std::uint64_t sets_ = 0;
};

}  // namespace

std::string Deck::describe(Key key) const {
  const Key instance = key >> label_bits;
  return concat(instance == 0 ? "" : instances.at(instance - 1) + ".", label_of(key));
}

Deck read_deck(const std::string& file) { return DeckReader(file).read(); }

}  // namespace cleave::abaqus
