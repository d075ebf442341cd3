// What the words of a .geo tell, and Gmsh does not.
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
  std::string_view text;  // a name, a number, a string with its quotes, or an operator
  int line;
};

// One script, without its comments.
class GeoText {
 public:
  explicit GeoText(const std::filesystem::path& file);
  GeoText(const GeoText&) = delete;
  GeoText& operator=(const GeoText&) = delete;

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const std::vector<GeoToken>& tokens() const { return tokens_; }
  [[nodiscard]] std::string_view word(std::size_t index) const;  // empty beyond the ends

  // The file that the string at `index` names, if it is a whole argument.
  [[nodiscard]] std::optional<std::filesystem::path> path_at(std::size_t index) const;
  // Whether the word at `index` runs another script, which the next one names.
  [[nodiscard]] bool includes_at(std::size_t index) const;

  // Gmsh stops at the first statement that it completes after it has met the end of the file.
  [[nodiscard]] bool loses_its_end() const;

 private:
  std::filesystem::path file_;
  std::string text_;
  std::vector<GeoToken> tokens_;
};

// Throws InputError if Gmsh would not read that script to its end.
void require_whole_script(const std::filesystem::path& file);

// A script with the scripts that it includes. Copies last as long as this does.
class GeoFiles {
 public:
  explicit GeoFiles(std::filesystem::path file);
  GeoFiles(const GeoFiles&) = delete;
  GeoFiles& operator=(const GeoFiles&) = delete;
  ~GeoFiles();

  [[nodiscard]] bool says(const std::string& word) const { return words_.contains(word); }

  // What Gmsh should open: the script, or a copy whose files end in line breaks. Throws InputError if it
  // needs a copy that cannot be made.
  std::string whole();

  // If the script meshes by itself, a copy that stops short of that and does nothing but build the geometry.
  struct Opening {
    std::string file;
    int dimension;
  };
  std::optional<Opening> before_meshing();

  // A message of Gmsh's, with the user's files in the place of their copies.
  [[nodiscard]] std::string in_users_terms(std::string message) const;

 private:
  void follow(const std::filesystem::path& file);
  bool make_folder();
  [[nodiscard]] std::filesystem::path copy_of(const std::filesystem::path& file) const;
  [[nodiscard]] std::string moved(const GeoText& script, std::size_t tokens) const;

  std::filesystem::path file_;
  std::map<std::filesystem::path, GeoText> scripts_;  // by canonical path
  std::set<std::string, std::less<>> words_;
  bool can_move_ = true;  // whether every path that the scripts use can be spelt out
  std::filesystem::path folder_;
};

}  // namespace cleave
