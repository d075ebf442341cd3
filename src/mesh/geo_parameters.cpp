// Whether a .geo reads the numbers that it is handed. Gmsh does not tell, so this follows the script's words.
#include <algorithm>
#include <cctype>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/mesh/gmsh_model.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

struct Token {
  std::string_view text;
  int line;
};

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

std::vector<Token> tokens_of(std::string_view text) {
  std::vector<Token> tokens;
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

// What becomes of the values that names have when a script starts.
struct Usage {
  std::set<std::string, std::less<>> read;
  std::map<std::string, std::string, std::less<>> overwritten;  // before any reading; where
  std::set<std::string> offered;                                // by DefineConstant
  std::set<std::filesystem::path> files;
  bool complete = true;  // false if an included file could not be followed

  void follow(const std::filesystem::path& file, int conditions) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(file, error)) {
      complete = false;
      return;
    }
    if (!files.insert(std::filesystem::canonical(file)).second) {
      return;
    }
    std::ifstream stream(file);
    const std::string text(std::istreambuf_iterator<char>(stream), {});
    const std::vector<Token> tokens = tokens_of(text);
    bool defining = false;
    const Token* assigned = nullptr;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const std::string_view word = tokens[i].text;
      const std::string_view next = i + 1 < tokens.size() ? tokens[i + 1].text : "";
      if (word == "If" || word == "Macro" || word == "Function") {
        ++conditions;
      } else if (word == "EndIf" || word == "Return") {
        --conditions;
      } else if (word == "DefineConstant") {
        defining = true;
      } else if (word == "Include" || (word == "Merge" && next.ends_with(".geo\""))) {
        follow(file.parent_path() / (next.size() > 2 ? next.substr(1, next.size() - 2) : ""), conditions);
      } else if (word == ";") {
        if (assigned != nullptr && !read.contains(assigned->text)) {
          overwritten.emplace(assigned->text, concat(file.string(), ":", assigned->line));
        }
        assigned = nullptr;
        defining = false;
      } else if ((next == "=" && defining) || (i > 1 && tokens[i - 2].text == "Exists")) {
        offered.emplace(word);
      } else if (next == "=") {
        assigned = conditions == 0 && (i == 0 || tokens[i - 1].text != ".") ? &tokens[i] : nullptr;
      } else if (!overwritten.contains(word)) {
        read.emplace(word);
      }
    }
  }
};

}  // namespace

void check_geo_parameters(const std::string& file, const MeshParameters& parameters) {
  if (parameters.empty()) {
    return;
  }
  Usage usage;
  usage.follow(file, 0);
  for (const auto& [name, value] : parameters) {
    const std::string opening = concat("-mesh_parameters: `", name, "` has no effect: ");
    if (const auto place = usage.overwritten.find(name); place != usage.overwritten.end()) {
      throw InputError(concat(opening, place->second, " sets it again. Write `DefineConstant[ ", name,
                              " = ... ];` there, which gives it a default instead."));
    }
    if (usage.complete && !usage.read.contains(name)) {
      std::string known;
      for (const std::string& offered : usage.offered) {
        known += usage.read.contains(offered) ? concat(known.empty() ? "" : ", ", offered) : "";
      }
      throw InputError(concat(opening, file, " never uses it. ",
                              known.empty()
                                  ? "The script has no parameters: declare one with `DefineConstant`"
                                  : "Its parameters are: " + known,
                              "."));
    }
  }
}

}  // namespace cleave
