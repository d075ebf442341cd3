// A YAML file's way to `parse_yaml`: text -> strict YAML -> tree.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cleave {

// Options files may be laxer than YAML: a value is the rest of its line, whatever it holds, as in the other
// syntaxes. This gives strict YAML of that meaning, with the same line numbers. Throws InputError.
std::string to_strict_yaml(std::string_view text, const std::string& file);

struct YamlNode {
  enum class Kind { scalar, sequence, mapping };

  Kind kind = Kind::scalar;
  std::string text;
  bool plain = false;  // a scalar with no quotes, which may stand for null or for a merge
  std::size_t line = 0;
  std::vector<std::size_t> children;  // indices into the tree; a mapping's are key, value, key, value, ...
  std::size_t bytes = 0;              // about what it would take with its aliases written out
};

// The nodes, with the root last; none for an empty file. An alias is a second use of an index, and forms no
// cycle. Throws InputError.
std::vector<YamlNode> read_yaml_tree(std::string_view text, const std::string& file);

// The refusals that the stages share.
[[noreturn]] void refuse_yaml_line(std::string_view line, const std::string& place, const std::string& cause);
[[noreturn]] void refuse_yaml_name(std::string_view name, const std::string& place);
[[noreturn]] void refuse_yaml_nesting(const std::string& place);

}  // namespace cleave
