// Reads the text of a .geo script, to learn what Gmsh does not report about it.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace cleave {

struct GeoToken {
  std::string_view text;  // This is a name, a number, a string with its quotes, or an operator.
  int line;
};

// Holds one script and its tokens. Comments are not among the tokens.
class GeoText {
 public:
  explicit GeoText(const std::filesystem::path& file);
  GeoText(const GeoText&) = delete;
  GeoText& operator=(const GeoText&) = delete;

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::vector<GeoToken>& tokens() const { return tokens_; }
  [[nodiscard]] std::string_view word(std::size_t index) const;  // It is empty if the index is out of range.

  // Returns the file that the string at `index` names, if that string is a complete argument.
  [[nodiscard]] std::optional<std::filesystem::path> path_at(std::size_t index) const;
  // Tells whether the word at `index` runs another script. The next word names that script.
  [[nodiscard]] bool includes_at(std::size_t index) const;

  // Tells whether Gmsh would drop part of the last line, which can happen if no line break ends it. Gmsh
  // stops at the first statement that it completes after it has reached the end of the file.
  [[nodiscard]] bool loses_its_end() const;

 private:
  std::filesystem::path file_;
  std::string text_;
  std::vector<GeoToken> tokens_;
};

// Throws InputError if Gmsh would not read that script to its end.
void require_whole_script(const std::filesystem::path& file);

// Holds a script and the scripts that it includes. Any temporary copies of them are deleted with this object.
class GeoFiles {
 public:
  explicit GeoFiles(std::filesystem::path file);
  GeoFiles(const GeoFiles&) = delete;
  GeoFiles& operator=(const GeoFiles&) = delete;
  ~GeoFiles();

  [[nodiscard]] bool says(const std::string& word) const { return words_.contains(word); }

  // Returns the file that Gmsh should open. That is the script itself, or a copy in which every file ends in
  // a line break. Throws InputError if a copy is needed but cannot be made.
  std::string whole();

  // Describes a copy of a script that has its own `Mesh` command. The copy stops before that command, and
  // does nothing but build the geometry.
  struct Opening {
    std::string file;
    int dimension;
  };
  // Returns that copy, if the script has such a command and the copy can be made.
  std::optional<Opening> before_meshing();

  // Returns a message from Gmsh with the names of the user's files in place of the names of their copies.
  [[nodiscard]] std::string in_users_terms(std::string message) const;

 private:
  void follow(const std::filesystem::path& file);
  bool make_folder();
  [[nodiscard]] std::filesystem::path copy_of(const std::filesystem::path& file) const;
  [[nodiscard]] std::string moved(const GeoText& script, std::size_t tokens) const;

  std::filesystem::path file_;
  std::map<std::filesystem::path, GeoText> scripts_;  // The key is the canonical path.
  std::set<std::string, std::less<>> words_;
  // The scripts can be copied to another folder only if every path that they use can be written out in full.
  bool can_move_ = true;
  std::filesystem::path folder_;
};

}  // namespace cleave
