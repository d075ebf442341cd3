#include "cleave/meshing/geo_text.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <fstream>
#include <iterator>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"

namespace cleave {
namespace {

bool in_name(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

// The length of the comment, string, name or operator that starts `text`.
std::size_t token_length(std::string_view text) {
  const auto through = [&](std::string_view end, std::size_t from) {
    const std::size_t found = text.find(end, from);
    return found == std::string_view::npos ? text.size() : found + end.size();
  };
  if (text.starts_with("//")) {
    return through("\n", 2);
  }
  if (text.starts_with("/*")) {
    return through("*/", 2);
  }
  if (text[0] == '"' || text[0] == '\'') {
    return through(text.substr(0, 1), 1);
  }
  if (in_name(text[0])) {
    return std::ranges::find_if_not(text, in_name) - text.begin();
  }
  return text.starts_with("==") ? 2 : 1;
}

std::vector<GeoToken> tokens_of(std::string_view text) {
  std::vector<GeoToken> tokens;
  for (int line = 1; !text.empty();) {
    const std::string_view token = text.substr(0, token_length(text));
    if (!token.starts_with("//") && !token.starts_with("/*") &&
        std::isspace(static_cast<unsigned char>(token[0])) == 0) {
      tokens.push_back({token, line});
    }
    line += static_cast<int>(std::ranges::count(token, '\n'));
    text.remove_prefix(token.size());
  }
  return tokens;
}

// Tells whether the command takes a file's name, which is relative to the script's folder.
bool takes_path(std::string_view word) {
  return is_one_of(word, {"Include", "Merge", "MergeWithBoundingBox", "Save", "Print", "ShapeFromFile",
                          "ListFromFile", "FileExists", "CreateDir", "DeleteFile"});
}

bool depends_on_script_path(std::string_view word) {
  return is_one_of(word, {"CurrentDirectory", "CurrentDir", "CurrentFileName", "FixRelativePath", "FileName",
                          "RenameFile", "SystemCall", "System", "NonBlockingSystemCall"});
}

// The index of the argument if the word at `index` takes a file's name, and else 0.
std::size_t path_argument(const GeoText& script, std::size_t index) {
  const std::string_view next = script.word(index + 1);
  if (script.word(index) == ">" && (next.starts_with('"') || next.starts_with("Str") || next == "Sprintf")) {
    return index + 1;  // after Printf
  }
  if (!takes_path(script.word(index)) || script.word(index - 1) == "." || next == ".") {
    return 0;
  }
  return next == "(" ? index + 2 : index + 1;
}

[[noreturn]] void refuse_last_line(const std::filesystem::path& file) {
  refuse(
      file.string(),
      "the last line does not end in a line break, so Gmsh would drop part of it without a word. Add one.");
}

}  // namespace

GeoText::GeoText(const std::filesystem::path& file) : file_(file) {
  std::ifstream stream(file);
  text_.assign(std::istreambuf_iterator<char>(stream), {});
  tokens_ = tokens_of(text_);
}

std::string_view GeoText::word(std::size_t index) const {
  return index < tokens_.size() ? tokens_[index].text : "";
}

std::optional<std::filesystem::path> GeoText::path_at(std::size_t index) const {
  const std::string_view name = word(index);
  if (name.size() < 3 || (name[0] != '"' && name[0] != '\'') || !is_one_of(word(index + 1), {";", ")"})) {
    return std::nullopt;
  }
  return file_.parent_path() / name.substr(1, name.size() - 2);
}

bool GeoText::includes_at(std::size_t index) const {
  return word(index) == "Include" || (word(index) == "Merge" && word(index + 1).ends_with(".geo\""));
}

bool GeoText::loses_its_end() const {
  const char* last_line = text_.data() + (text_.find_last_of("\r\n") + 1);
  int depth = 0;
  for (std::size_t i = 0; i < tokens_.size(); ++i) {
    const std::string_view token = tokens_[i].text;
    depth += static_cast<int>(token == "{") - static_cast<int>(token == "}");
    if (token.data() < last_line) {
      continue;
    }
    const bool is_last = i + 1 == tokens_.size();
    const bool ends_statement =
        depth == 0 && (token == ";" || (token == "}" && in_name(word(i + 1).empty() ? ' ' : word(i + 1)[0])));
    const bool jumps =
        is_one_of(token, {"For", "EndFor", "If", "ElseIf", "Else", "Call", "Return", "Macro", "Function"});
    if (jumps || (!is_last && (ends_statement || token == "EndIf"))) {
      return true;
    }
  }
  return false;
}

void require_whole_script(const std::filesystem::path& file) {
  if (GeoText(file).loses_its_end()) {
    refuse_last_line(file);
  }
}

GeoFiles::GeoFiles(std::filesystem::path file) : file_(std::move(file)) {
  follow(file_);
  std::error_code error;
  can_move_ = can_move_ && !std::filesystem::exists(file_.string() + ".opt", error);
}

GeoFiles::~GeoFiles() {
  std::error_code error;
  if (!folder_.empty()) {
    std::filesystem::remove_all(folder_, error);
  }
}

void GeoFiles::follow(const std::filesystem::path& file) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) {
    return;
  }
  const auto [entry, is_new] =
      scripts_.try_emplace(std::filesystem::canonical(file), std::filesystem::absolute(file));
  const GeoText& script = entry->second;
  for (std::size_t i = 0; is_new && i < script.tokens().size(); ++i) {
    words_.emplace(script.word(i));
    const std::size_t argument = path_argument(script, i);
    can_move_ =
        can_move_ && !depends_on_script_path(script.word(i)) && (argument == 0 || script.path_at(argument));
    if (script.includes_at(i)) {
      follow(script.path_at(i + 1).value_or(""));
    }
  }
}

// Returns the path of a script's copy, or an empty path if the file is not one of the scripts.
std::filesystem::path GeoFiles::copy_of(const std::filesystem::path& file) const {
  std::error_code error;
  const auto found = scripts_.find(std::filesystem::canonical(file, error));
  return found == scripts_.end() ? "" : folder_ / concat(std::distance(scripts_.begin(), found), ".geo");
}

// Returns the text before that token, with its paths rewritten for a copy in another folder. The line numbers
// do not change.
std::string GeoFiles::moved(const GeoText& script, std::size_t tokens) const {
  std::string text;
  const char* done = script.text().data();
  for (std::size_t i = 0; i < tokens; ++i) {
    if (const std::size_t argument = path_argument(script, i)) {
      const std::filesystem::path path = script.path_at(argument).value();
      const std::filesystem::path copy = script.includes_at(i) ? copy_of(path) : "";
      const std::string_view name = script.word(argument);
      text.append(done, name.data()).append(concat('"', (copy.empty() ? path : copy).string(), '"'));
      done = name.data() + name.size();
    }
  }
  const bool is_cut = tokens < script.tokens().size();
  return text.append(done, is_cut ? script.word(tokens).data() : std::to_address(script.text().end())) + "\n";
}

bool GeoFiles::make_folder() {
  if (!folder_.empty() || !can_move_) {
    return can_move_;
  }
  std::error_code error;
  std::string name = std::filesystem::temp_directory_path(error) / "cleave-geo-XXXXXX";
  can_move_ = !error && mkdtemp(name.data()) != nullptr;
  folder_ = can_move_ ? name : "";
  for (const auto& [file, script] : scripts_) {
    can_move_ = can_move_ && std::ofstream(copy_of(file))
                                 << moved(script, script.tokens().size()) << std::flush;
  }
  return can_move_;
}

std::string GeoFiles::whole() {
  for (const auto& [file, script] : scripts_) {
    if (script.loses_its_end()) {
      if (!make_folder()) {
        refuse_last_line(file);
      }
      return copy_of(file_);
    }
  }
  return file_;
}

std::optional<GeoFiles::Opening> GeoFiles::before_meshing() {
  const GeoText& script = scripts_.at(std::filesystem::canonical(file_));
  const auto writes = [](const GeoText& text, std::size_t end) {
    for (std::size_t i = 0; i < end; ++i) {
      if (path_argument(text, i) != 0 &&
          is_one_of(text.word(i), {">", "Save", "Print", "CreateDir", "DeleteFile"})) {
        return true;
      }
    }
    return false;
  };
  int depth = 0;
  for (std::size_t i = 0; i < script.tokens().size(); ++i) {
    depth += static_cast<int>(is_one_of(script.word(i), {"If", "For", "Macro", "Function"})) -
             static_cast<int>(is_one_of(script.word(i), {"EndIf", "EndFor", "Return"}));
    if (script.word(i) != "Mesh" || !is_one_of(script.word(i + 1), {"2", "3"})) {
      continue;
    }
    const bool acts = std::ranges::any_of(scripts_, [&](const auto& entry) {
      return writes(entry.second, &entry.second == &script ? i : entry.second.tokens().size());
    });
    if (depth != 0 || acts || !make_folder()) {
      break;
    }
    const std::string opening = folder_ / "opening.geo";
    std::ofstream(opening) << moved(script, i);
    return Opening{opening, script.word(i + 1)[0] - '0'};
  }
  return std::nullopt;
}

std::string GeoFiles::in_users_terms(std::string message) const {
  for (const auto& [file, script] : scripts_) {
    message = folder_.empty() ? message : replace_all(message, copy_of(file).string(), file.string());
  }
  return message;
}

}  // namespace cleave
