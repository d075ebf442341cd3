#include "cleave/formats/abaqus/assembly.hpp"

#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"

namespace cleave::abaqus {
namespace {

void shift(std::vector<Range>& ranges, Key base) {
  for (Range& range : ranges) {
    range.first += base;
    range.last += base;
  }
}

}  // namespace

void Assembly::count(std::uint64_t& total, std::size_t more, std::uint64_t limit, const char* what) const {
  total += more;
  if (total > limit) {
    lines_.fail(concat("the file has more ", what, " than the limit of ", limit,
                       ". Use a coarser mesh, or fewer sets."));
  }
}

std::optional<Key> Assembly::base_of(const std::string& instance) const {
  const auto found = bases_.find(instance);
  return found == bases_.end() ? std::nullopt : std::optional(found->second);
}

void Assembly::require_outside_parts(const std::string& next) const {
  if (is_in_part()) {
    lines_.fail(concat(instance_ ? "*End Instance" : "*End Part", " is missing before ", next,
                       ". Add it, if the file was not cut short."));
  }
}

void Assembly::begin_part(const Keyword& keyword) {
  require_outside_parts(keyword.written);
  const std::string name = lines_.required(keyword, "name");
  const auto [entry, is_new] = parts_.try_emplace(lower(name), NamedPart{name, {}});
  if (!is_new) {
    lines_.fail(concat("there are two parts named ", in_quotes(name), ". Rename one."));
  }
  count_sets(1);
  here_ = &entry->second.content;
}

void Assembly::begin_instance(const Keyword& keyword) {
  require_outside_parts(keyword.written);
  const std::string name = lines_.required(keyword, "name");
  const auto part = parts_.find(lower(lines_.required(keyword, "part")));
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
}

void Assembly::end_part() {
  if (instance_) {
    add_instance(instance_->name, std::move(instance_->content), instance_->placement);
    instance_.reset();
  }
  here_ = &deck_.model;
}

void Assembly::add_instance(const std::string& name, Part&& part, const Placement& placement) {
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

// Adds an element set for a whole instance, so that a region can name it. A set of the user's with the same
// name takes precedence.
void Assembly::add_set_of_instance(const std::string& name) {
  const std::string key = lower(name);
  Part& model = deck_.model;
  if (!model.node_sets.contains(key) && !model.surfaces.contains(key)) {
    const Key base = bases_.at(key);
    model.element_sets.try_emplace(key, Set{name, false, {}, {{base, base + label_of(~Key{})}}, {}});
  }
}

void Assembly::finish() {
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
}

}  // namespace cleave::abaqus
