#include "cleave/formats/msh_data.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/formats/gmsh_model.hpp"
#include "cleave/formats/msh_scanner.hpp"

namespace cleave {
namespace {

std::string formula_name(std::string_view line) {
  line = trim(line);
  const bool is_quoted = line.size() > 1 && line.front() == '"' && line.back() == '"';
  std::string name(is_quoted ? trim(line.substr(1, line.size() - 2)) : line);
  std::ranges::replace_if(
      name, [](char letter) { return !is_identifier_character(letter); }, '_');
  return name.empty() || is_digit(name.front()) ? '_' + name : name;
}

class MshDataReader {
 public:
  MshDataReader(const std::string& file, const Words& wanted) : in_(file), wanted_(wanted) {}

  MshData read() {
    for (auto section = in_.begin_section(); !section.empty(); section = in_.begin_section()) {
      if (section == "MeshFormat") {
        in_.real();
        const bool is_binary = in_.integer() != 0;
        if (const int size_bytes = in_.integer(); is_binary) {
          in_.start_binary(size_bytes);
        }
      } else if (is_one_of(section, {"NodeData", "ElementData", "ElementNodeData"})) {
        read_field(section);
      }
      in_.skip_section();
    }
    return std::move(data_);
  }

 private:
  static constexpr std::uint64_t most_tags = 100;

  std::string read_name() {
    std::string name;
    for (auto left = in_.count("names", most_tags); left > 0; --left) {
      std::string line(in_.word());
      line += in_.rest_of_line();
      name = name.empty() ? formula_name(line) : name;
    }
    return name;
  }

  void read_field(std::string_view section) {
    const std::string name = read_name();
    if (!contains(data_.all_names, name) && data_.all_names.size() < most_tags) {
      data_.all_names.push_back(name);
    }
    if (!contains(wanted_, name)) {
      return;
    }
    for (auto left = in_.count("times", most_tags); left > 0; --left) {
      in_.real();
    }
    std::vector<int> tags(in_.count("tags", most_tags));
    std::ranges::generate(tags, [this] { return in_.integer(); });
    const std::string title = "the data field " + in_quotes(name);
    if (tags.size() < 3) {
      in_.fail(title + " does not say its step, its components and its length. Save it from Gmsh again.");
    }
    if (tags[1] != 1 || section == "ElementNodeData") {
      in_.fail(title +
               " has several numbers for each node or element. Save one, as $NodeData or $ElementData.");
    }
    const auto [entry, is_new] = data_.wanted.try_emplace(name, MshField{section == "NodeData", {}});
    MshField& field = entry->second;
    if (steps_.try_emplace(name, tags[0]).first->second != tags[0] ||
        field.is_nodal != (section == "NodeData")) {
      in_.fail(title + " is given for several steps, or twice. Keep one.");
    }
    auto left = in_.checked_count(static_cast<unsigned>(tags[2]), "values", max_mesh_elements);
    for (in_.begin_data(); left > 0; --left) {
      const std::uint64_t tag = in_.binary() ? static_cast<unsigned>(in_.integer()) : in_.size();
      field.values[tag] = in_.real();
    }
  }

  MshScanner in_;
  const Words& wanted_;
  MshData data_;
  std::map<std::string, int> steps_;
};

}  // namespace

MshData read_msh_data(const std::string& file, const Words& wanted) {
  return MshDataReader(file, wanted).read();
}

}  // namespace cleave
