// Quotes the names and values of an options file, so that libyaml takes them as they were typed. Unquoted,
// `t < 1 ? t : 1` is no YAML, and in double quotes "data\new.msh" would hold a line break.
#include <algorithm>
#include <optional>

#include "cleave/base/words.hpp"
#include "cleave/input/yaml.hpp"
#include "cleave/problem/limits.hpp"

namespace cleave {
namespace {

constexpr auto npos = std::string_view::npos;

struct Content {
  std::string_view text;  // before the comment
  int opened = 0;         // brackets, less those that close
};

// A quote counts as one only after a character of `before_quote`, so that l'arc is a word.
Content content_of(std::string_view line, std::string_view before_quote, const std::string& place) {
  int opened = 0;
  std::size_t i = 0;
  while (i < line.size()) {
    const char c = line[i];
    const char before = i == 0 ? ' ' : line[i - 1];
    if (c == '#' && (before == ' ' || before == '\t')) {
      break;
    }
    if ((c != '"' && c != '\'') || before_quote.find(before) == npos) {
      opened += (c == '[' || c == '{' ? 1 : 0) - (c == ']' || c == '}' ? 1 : 0);
      ++i;
    } else if (!read_quoted(line, i)) {
      refuse(place,
             "the quote in " + in_quotes(line.substr(i)) + " never closes. Close it on the same line.");
    }
  }
  return {trim(line.substr(0, i)), opened};
}

// With escapes for what YAML forbids or takes for a line break.
std::string double_quoted(std::string_view text) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string result = "\"";
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool upper_control =  // U+0080 to U+009F
        text[i] == '\xC2' && i + 1 < text.size() && static_cast<unsigned char>(text[i + 1]) < 0xA0;
    i += upper_control ? 1 : 0;
    const auto byte = static_cast<unsigned char>(text[i]);
    if (upper_control || byte < ' ' || byte == 0x7F || byte == '"' || byte == '\\') {
      result += {'\\', 'x', digits[byte / 16], digits[byte % 16]};
    } else {
      result += text[i];
    }
  }
  for (const auto& [character, escape] : {std::pair{"\u2028", "\\L"}, std::pair{"\u2029", "\\P"},
                                          std::pair{"\uFFFE", "\\uFFFE"}, std::pair{"\uFFFF", "\\uFFFF"}}) {
    result = replace_all(result, character, escape);
  }
  return result + '"';
}

// Nothing if the text is more than a word or a quoted string. In quotes, a doubled quote stands for one, and
// in double quotes so does a doubled backslash.
std::optional<std::string> strict_scalar(std::string_view text) {
  if (text.starts_with('"') || text.starts_with('\'')) {
    std::size_t end = 0;
    const auto content = read_quoted(text, end);
    if (!content || end != text.size()) {
      return std::nullopt;
    }
    return double_quoted(text.starts_with('"') ? replace_all(*content, "\\\\", "\\") : *content);
  }
  return text.find_first_of("&*!|>{[") == 0 ? std::nullopt : std::optional(double_quoted(text));
}

// Nothing unless the text is [a, b, ...], with scalars for items.
std::optional<std::string> strict_list(std::string_view text) {
  if (!text.starts_with('[') || !text.ends_with(']')) {
    return std::nullopt;
  }
  Words items = split_list(text.substr(1, text.size() - 2));
  for (std::string& item : items) {
    const auto strict = strict_scalar(item);
    if (!strict) {
      return std::nullopt;
    }
    item = *strict;
  }
  return "[" + join(items, ", ") + "]";
}

class Rewriter {
 public:
  std::string rewrite(std::string_view line, std::string place) {
    place_ = std::move(place);
    const std::size_t indent = line.find_first_not_of(' ');
    if (block_indent_ && (trim(line).empty() || indent > *block_indent_)) {
      return trim(line).empty() ? "" : std::string(line);
    }
    block_indent_.reset();
    if (open_brackets_ > 0 || trim(line).starts_with('{')) {
      return std::string(line.substr(0, indent == npos ? 0 : indent)) + flow(line);
    }
    const std::string_view text = content_of(line, " [,", place_).text;
    // Files may be joined end to end, so the marks between documents separate nothing.
    if (text.empty() || text == "---" || text == "..." || text.starts_with("%YAML")) {
      return "";
    }
    if (line[indent] == '\t') {
      refuse(place_, "YAML is indented with spaces, and this line has a tab.");
    }
    return text.starts_with("- ") ? item(text, indent) : entry(text, indent);
  }

  void finish() const {
    if (open_brackets_ > 0) {
      refuse(flow_place_, "the bracket in " + in_quotes(flow_start_) + " never closes. Close it.");
    }
  }

 private:
  // The items of a list need not line up, so each is moved under its name.
  std::string item(std::string_view text, std::size_t indent) {
    const std::string_view rest = trim(text.substr(2));
    const bool is_mapping = rest.find(": ") != npos && rest.find_first_of("\"'") != 0;
    if (is_mapping || !name_indent_ || indent < *name_indent_) {
      refuse_yaml_line(text, place_, "A list stands under its name, and holds plain values.");
    }
    return std::string(*name_indent_, ' ') + "- " + value(rest, false);
  }

  std::string entry(std::string_view text, std::size_t indent) {
    std::size_t colon = text.find(": ");
    if (colon == npos) {
      colon = text.ends_with(':') ? text.size() - 1 : text.find(":\t");
    }
    const std::string margin(indent, ' ');
    if (text.starts_with('[')) {
      return margin + value(text, false);
    }
    // YAML would join such a line to the value above it, and so hide a missing colon or space.
    if (colon == npos) {
      refuse_yaml_line(text, place_,
                       "Write 'name: value', with a space after the colon. For a value of several lines, "
                       "write 'name: >' and indent them.");
    }
    const std::string_view name = trim(text.substr(0, colon));
    if (name.size() > 4 * limits::name_length) {  // libyaml would not look so far for the colon
      refuse_yaml_name(name, place_);
    }
    name_indent_ = indent;
    const std::string key = name == "<<" ? "<<" : strict_scalar(name).value_or(std::string(name));
    return margin + key + ": " + value(trim(text.substr(colon + 1)), true);
  }

  std::string value(std::string_view text, bool may_be_null) {
    std::string anchor;
    if (text.starts_with('&')) {
      const std::size_t end = std::min(text.find_first_of(" \t"), text.size());
      anchor = std::string(text.substr(0, end)) + " ";
      text = trim(text.substr(end));
    }
    if (text.empty()) {
      return anchor;
    }
    if (may_be_null && (text == "~" || text == "null")) {
      return anchor + "~ #";  // the comment keeps the next line out of the value
    }
    if (const auto strict = text.starts_with('[') ? strict_list(text) : strict_scalar(text)) {
      return anchor + *strict;
    }
    if (text.starts_with('|') || text.starts_with('>')) {
      block_indent_ = name_indent_;
    }
    return anchor + (text.starts_with('[') || text.starts_with('{') ? flow(text) : std::string(text));
  }

  // A line of {...} or [...], which is strict YAML already.
  std::string flow(std::string_view line) {
    const Content content = content_of(line, " \t[{,:", place_);
    if (open_brackets_ == 0) {
      flow_place_ = place_;
      flow_start_ = content.text;
    }
    open_brackets_ = std::max(0, open_brackets_ + content.opened);
    return std::string(content.text);
  }

  std::string place_;
  std::optional<std::size_t> name_indent_;   // of the latest name
  std::optional<std::size_t> block_indent_;  // deeper lines are the text of a | or a >
  int open_brackets_ = 0;
  std::string flow_place_;  // where the first of them opened
  std::string flow_start_;
};

}  // namespace

std::string to_strict_yaml(std::string_view text, const std::string& file) {
  Rewriter rewriter;
  std::string strict;
  int number = 0;
  for (const std::string& line : split(replace_all(text, "\u00A0", " "), '\n')) {
    strict += rewriter.rewrite(line, file + ":" + std::to_string(++number)) + '\n';
  }
  rewriter.finish();
  return strict;
}

}  // namespace cleave
