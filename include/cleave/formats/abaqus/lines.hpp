// The keywords and data lines of an Abaqus input file and of the files that it includes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cleave::abaqus {

constexpr std::size_t longest_name = 200;

struct Keyword {
  std::string written;                            // "*Solid Section"
  std::string name;                               // "solidsection"
  std::map<std::string, std::string> parameters;  // by names of that form too

  [[nodiscard]] bool has(const std::string& parameter) const { return parameters.contains(parameter); }
  [[nodiscard]] std::string value(const std::string& parameter) const;  // empty if it is not given
};

// All failures are InputErrors that name the file and the line.
class Lines {
 public:
  explicit Lines(const std::filesystem::path& file);

  // Passes over what is left of the last keyword's data.
  std::optional<Keyword> next_keyword();
  // The value of a parameter that must be a name.
  [[nodiscard]] std::string required(const Keyword& keyword, const std::string& parameter) const;

  // False, and stays there, at a keyword or at the end.
  bool next_data();
  // The data line's, without quotes, blanks around them, or empty ones at the end.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  [[nodiscard]] bool ends_in_comma() const { return line_.ends_with(','); }

  [[nodiscard]] double real(std::size_t field) const;  // 0 if it is left out
  [[nodiscard]] std::uint32_t label(std::string_view text) const;

  // Its lines come next.
  void include(const std::string& written);

  [[noreturn]] void fail(const std::string& message) const;

 private:
  struct Source {
    std::filesystem::path path;
    std::ifstream stream;
    long line = 0;
  };

  void open(const std::filesystem::path& file);
  bool read_line();
  bool peek();
  void split_fields();
  bool continues_keyword();
  Keyword read_keyword();

  std::vector<Source> sources_;  // each includes the next
  std::string line_;
  bool line_waits_ = false;
  bool has_begun_ = false;
  std::vector<std::string_view> fields_;
  std::uint64_t bytes_ = 0;
  int files_ = 0;
};

// The whole number that the text spells, if it can be a node's or an element's.
std::optional<std::uint32_t> to_label(std::string_view text);

}  // namespace cleave::abaqus
