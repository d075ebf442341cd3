// Collects the parts of an Abaqus input file, and places their instances in the model.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "cleave/formats/abaqus/deck.hpp"
#include "cleave/formats/abaqus/lines.hpp"
#include "cleave/formats/abaqus/placement.hpp"
#include "cleave/formats/gmsh_model.hpp"

namespace cleave::abaqus {

class Assembly {
 public:
  Assembly(Lines& lines, Deck& deck) : lines_(lines), deck_(deck) {}

  void begin_part(const Keyword& keyword);
  void begin_instance(const Keyword& keyword);
  void end_part();  // It ends an instance too.
  void finish();    // Call this at the end of the file.

  // Returns what the current lines add to. That is the open part or instance, or else the model.
  Part& here() { return *here_; }
  [[nodiscard]] bool is_in_part() const { return here_ != &deck_.model; }
  // Returns the offset that turns an instance's labels into keys. The name must be in lower case.
  [[nodiscard]] std::optional<Key> base_of(const std::string& instance) const;

  // These add to a total, and fail when it exceeds its limit. Parts count as well as their instances, since
  // both take memory.
  void count_nodes(std::size_t more) { count(nodes_, more, max_mesh_nodes, "nodes"); }
  void count_elements(std::size_t more) { count(elements_, more, max_mesh_elements, "elements"); }
  void count_members(std::size_t more) { count(members_, more, max_mesh_elements, "members of sets"); }
  // The limit on sets is higher than that on groups. A surface comes with an element set for each side of its
  // cells, and those sets do not become groups.
  void count_sets(std::size_t more) { count(sets_, more, 10 * max_mesh_groups, "sets"); }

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

  void count(std::uint64_t& total, std::size_t more, std::uint64_t limit, const char* what) const;
  void require_outside_parts(const std::string& next) const;
  void add_instance(const std::string& name, Part&& part, const Placement& placement);
  void add_set_of_instance(const std::string& name);

  Lines& lines_;
  Deck& deck_;
  Part* here_ = &deck_.model;
  std::map<std::string, NamedPart> parts_;
  std::optional<Instance> instance_;  // It is set until *End Instance.
  std::map<std::string, Key> bases_;
  std::uint64_t nodes_ = 0;
  std::uint64_t elements_ = 0;
  std::uint64_t members_ = 0;
  std::uint64_t sets_ = 0;
};

}  // namespace cleave::abaqus
