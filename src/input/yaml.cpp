// A YAML tree into options. PETSc's own reader gives no line numbers and is not there before PetscInitialize.
#include "cleave/input/yaml.hpp"

#include <set>

#include "cleave/input/syntax.hpp"

namespace cleave {
namespace {

using Kind = YamlNode::Kind;

class Flattener {
 public:
  Flattener(const std::vector<YamlNode>& nodes, const std::string& file) : nodes_(nodes), file_(file) {}

  std::vector<Option> flatten() {
    if (!nodes_.empty()) {
      if (nodes_.back().kind != Kind::mapping) {
        refuse(place(nodes_.back()), "this value has no name. Write 'name: value' lines.");
      }
      add_mapping(nodes_.back(), "-", 0);
    }
    return std::move(options_);
  }

 private:
  struct Entry {
    const YamlNode* key;
    const YamlNode* value;
  };

  [[nodiscard]] std::string place(const YamlNode& node) const {
    return file_ + ":" + std::to_string(node.line);
  }

  // With `<<: *other` written out. A mapping's own names win over merged ones, and earlier merges over later.
  [[nodiscard]] std::vector<Entry> entries(const YamlNode& mapping) const {
    std::set<std::string_view> taken;
    for (std::size_t i = 0; i < mapping.children.size(); i += 2) {
      taken.insert(nodes_[mapping.children[i]].text);
    }
    std::vector<Entry> result;
    for (std::size_t i = 0; i < mapping.children.size(); i += 2) {
      const YamlNode& key = nodes_[mapping.children[i]];
      const YamlNode& value = nodes_[mapping.children[i + 1]];
      if (!key.plain || key.text != "<<") {
        result.push_back({&key, &value});
        continue;
      }
      for (const std::size_t source :
           value.kind == Kind::sequence ? value.children : std::vector{mapping.children[i + 1]}) {
        if (nodes_[source].kind != Kind::mapping) {
          refuse(place(key), "<< merges names with their values. Write '<<: *anchor' for a block of them.");
        }
        const std::size_t first = result.size();
        for (const Entry& entry : entries(nodes_[source])) {
          if (!taken.contains(entry.key->text)) {
            result.push_back(entry);
          }
        }
        for (std::size_t k = first; k < result.size(); ++k) {
          taken.insert(result[k].key->text);
        }
      }
    }
    return result;
  }

  void add_mapping(const YamlNode& mapping, const std::string& prefix, std::size_t depth) {
    for (const auto& [key, value] : entries(mapping)) {
      if (depth == limits::nesting) {
        refuse_yaml_nesting(place(*key));
      }
      if (key->kind != Kind::scalar) {
        refuse(place(*key), "a list or {...} cannot be an option's name. Write 'name: value' lines.");
      }
      const std::string name = prefix + key->text.substr(key->text.starts_with('-') ? 1 : 0);
      if (name.size() > limits::name_length || name.find_first_of(" \t\n\r#=\"") != std::string::npos) {
        refuse_yaml_name(name, place(*key));
      }
      if (value->kind == Kind::mapping) {
        add_mapping(*value, name + "_", depth + 1);
      } else {
        options_.push_back({name, value_of(*value), place(*key), file_});
      }
    }
  }

  [[nodiscard]] std::optional<std::string> value_of(const YamlNode& node) const {
    if (node.kind == Kind::scalar) {
      const bool null = node.plain && (node.text.empty() || node.text == "~" || node.text == "null");
      return null ? std::nullopt : std::optional(node.text);
    }
    Words items;
    for (const std::size_t child : node.children) {
      const YamlNode& item = nodes_[child];
      if (item.kind != Kind::scalar) {
        refuse(place(item), "a list holds plain values, and no names or other lists. Write it as [a, b].");
      }
      items.push_back(item.text.find(',') == std::string::npos ? item.text : write_quoted(item.text));
    }
    return join(items, ",");
  }

  const std::vector<YamlNode>& nodes_;
  const std::string& file_;
  std::vector<Option> options_;
};

}  // namespace

void refuse_yaml_line(std::string_view line, const std::string& place, const std::string& cause) {
  refuse(place, "cannot read " + in_quotes(line) + ". " + cause);
}

void refuse_yaml_name(std::string_view name, const std::string& place) {
  refuse(place, in_quotes(name) + " cannot be an option's name. cleave -help lists them.");
}

void refuse_yaml_nesting(const std::string& place) {
  refuse(place, "names are nested deeper than the limit of " + std::to_string(limits::nesting) + ".");
}

std::vector<Option> parse_yaml(std::string_view text, const std::string& file) {
  const std::vector<YamlNode> nodes = read_yaml_tree(text, file);
  return Flattener(nodes, file).flatten();
}

}  // namespace cleave
