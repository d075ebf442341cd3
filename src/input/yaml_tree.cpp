// libyaml's events into a tree. Its own loader has no limit on nesting, and lets aliases form cycles.
#include <yaml.h>

#include <algorithm>
#include <map>
#include <new>

#include "cleave/base/words.hpp"
#include "cleave/input/yaml.hpp"
#include "cleave/problem/limits.hpp"

namespace cleave {
namespace {

std::string text_of(const yaml_char_t* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

// Owns a parser and its latest event.
class Events {
 public:
  Events(std::string_view text, const std::string& file)
      : text_(text), file_(file), strict_(to_strict_yaml(text, file)) {
    if (yaml_parser_initialize(&parser_) == 0) {
      throw std::bad_alloc();
    }
    yaml_parser_set_input_string(&parser_, reinterpret_cast<const yaml_char_t*>(strict_.data()),
                                 strict_.size());
  }
  Events(const Events&) = delete;
  Events& operator=(const Events&) = delete;
  ~Events() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
  }

  yaml_event_type_t next() {
    yaml_event_delete(&event_);
    if (yaml_parser_parse(&parser_, &event_) == 0) {
      explain_error();
    }
    return event_.type;
  }

  [[nodiscard]] const yaml_event_t& latest() const { return event_; }
  [[nodiscard]] std::size_t line() const { return event_.start_mark.line + 1; }
  [[nodiscard]] std::string place() const { return place(line()); }

  [[noreturn]] void refuse_latest(const std::string& cause) const {
    refuse_yaml_line(typed(line()), place(), cause);
  }

 private:
  [[nodiscard]] std::string place(std::size_t line) const { return file_ + ":" + std::to_string(line); }

  [[nodiscard]] std::string typed(std::size_t line) const {
    const Words lines = split(text_, '\n');
    return std::string(trim(lines[std::min(line, lines.size()) - 1]));
  }

  [[noreturn]] void explain_error() const {
    if (parser_.error == YAML_MEMORY_ERROR) {
      throw std::bad_alloc();
    }
    const std::string_view before = std::string_view(strict_).substr(0, parser_.problem_offset);
    const std::size_t line =
        1 + (parser_.error == YAML_READER_ERROR
                 ? static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'))
                 : parser_.problem_mark.line);
    const std::string problem = parser_.problem;
    const Words lines = split(strict_, '\n');
    const std::string& strict = lines[std::min(line, lines.size()) - 1];
    const std::size_t column = parser_.problem_mark.column;
    const bool at_name = column == strict.find_first_not_of(' ') && strict[column] == '"';
    if (parser_.error == YAML_PARSER_ERROR && at_name && problem.find("','") == std::string::npos) {
      refuse(place(line),
             in_quotes(typed(line)) + " is not indented like the names above it. Line it up with them.");
    }
    refuse_yaml_line(typed(line), place(line),
                     "It is not valid YAML: " + problem +
                         ". Write 'name: value' lines, nested by indenting, and put a value that starts "
                         "with a symbol in quotes.");
  }

  std::string_view text_;
  std::string file_;
  std::string strict_;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
};

class TreeBuilder {
 public:
  TreeBuilder(std::string_view text, const std::string& file) : events_(text, file) {}

  std::vector<YamlNode> build() {
    events_.next();  // the stream's start
    if (events_.next() == YAML_DOCUMENT_START_EVENT) {
      events_.next();
      read_node(0);
      events_.next();  // the document's end
      if (events_.next() != YAML_STREAM_END_EVENT) {
        events_.refuse_latest("The options have ended above it.");
      }
    }
    return std::move(nodes_);
  }

 private:
  // Reads the node that starts with the latest event, inside `depth` others, and returns its index.
  std::size_t read_node(std::size_t depth) {
    const yaml_event_t& event = events_.latest();
    if (event.type == YAML_ALIAS_EVENT) {
      return resolve(text_of(event.data.alias.anchor));
    }
    constexpr std::size_t overhead = 16;  // so that empty nodes count too
    YamlNode node;
    node.line = events_.line();
    std::string anchor;
    if (event.type == YAML_SCALAR_EVENT) {
      anchor = anchor_of(event.data.scalar);
      const yaml_scalar_style_t style = event.data.scalar.style;
      node.text.assign(reinterpret_cast<const char*>(event.data.scalar.value), event.data.scalar.length);
      node.plain = style == YAML_PLAIN_SCALAR_STYLE;
      if (style == YAML_LITERAL_SCALAR_STYLE || style == YAML_FOLDED_SCALAR_STYLE) {
        node.text = replace_all(trim(node.text), "\n", " ");  // an option's value is one line
      }
    } else if (event.type == YAML_SEQUENCE_START_EVENT) {
      anchor = anchor_of(event.data.sequence_start);
      node.kind = YamlNode::Kind::sequence;
      read_children(node, YAML_SEQUENCE_END_EVENT, depth);
    } else {
      anchor = anchor_of(event.data.mapping_start);
      node.kind = YamlNode::Kind::mapping;
      read_children(node, YAML_MAPPING_END_EVENT, depth);
    }
    node.bytes += overhead + node.text.size();
    // Only a finished node can be named, so none holds itself.
    if (!anchor.empty()) {
      anchors_[anchor] = nodes_.size();
    }
    nodes_.push_back(std::move(node));
    return nodes_.size() - 1;
  }

  void read_children(YamlNode& node, yaml_event_type_t end, std::size_t depth) {
    if (depth > limits::nesting) {  // the innermost mapping may still hold a list
      refuse_yaml_nesting(events_.place());
    }
    while (events_.next() != end) {
      node.children.push_back(read_node(depth + 1));
      node.bytes += nodes_[node.children.back()].bytes;
    }
  }

  template <class Data>
  [[nodiscard]] std::string anchor_of(const Data& data) const {
    if (data.tag != nullptr) {
      events_.refuse_latest("Tags such as !!str are not read. Leave it out, or put the value in quotes.");
    }
    return text_of(data.anchor);
  }

  std::size_t resolve(const std::string& anchor) {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) {
      events_.refuse_latest("No finished value above it has the anchor " + in_quotes("&" + anchor) +
                            ". If the * is part of the value, put the value in quotes.");
    }
    repeated_bytes_ += nodes_[found->second].bytes;
    if (repeated_bytes_ > limits::options_file_megabytes << 20U) {
      refuse(events_.place(), "the aliases repeat more than the limit of " +
                                  std::to_string(limits::options_file_megabytes) + " MB. Use fewer.");
    }
    return found->second;
  }

  Events events_;
  std::vector<YamlNode> nodes_;
  std::map<std::string, std::size_t> anchors_;
  std::size_t repeated_bytes_ = 0;
};

}  // namespace

std::vector<YamlNode> read_yaml_tree(std::string_view text, const std::string& file) {
  return TreeBuilder(text, file).build();
}

}  // namespace cleave
