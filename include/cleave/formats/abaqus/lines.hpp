// Reads the keywords and data lines of an Abaqus input file and of the files that it includes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace cleave::abaqus {

constexpr std::size_t longest_name = 200;

struct Keyword {
  // This is the keyword as it is written, such as "*Solid Section".
  std::string written;
  // This is the keyword in lower case and without blanks, such as "solidsection". A keyword that makes a mesh
  // is spelt out here, and so are its parameters.
  std::string name;
  // The names of the parameters are in lower case and without blanks too.
  std::map<std::string, std::string> parameters;

  [[nodiscard]] bool has(const std::string& parameter) const { return parameters.contains(parameter); }
  // Returns the value of a parameter, or an empty string if it is not given.
  [[nodiscard]] std::string value(const std::string& parameter) const;
};

// Every failure is an InputError that names the file and the line.
class Lines {
 public:
  explicit Lines(const std::filesystem::path& file);

  // Skips the remaining data of the last keyword, and returns the next keyword if there is one.
  std::optional<Keyword> next_keyword();
  // Returns the value of a parameter that must be a name. Fails if it is missing or too long.
  [[nodiscard]] std::string required(const Keyword& keyword, const std::string& parameter) const;

  // Moves to the next data line. At a keyword or at the end of the input, it stays there and returns false.
  bool next_data();
  // Returns the fields of the data line, without quotes or surrounding blanks. Empty fields at the end are
  // dropped.
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  [[nodiscard]] bool ends_in_comma() const { return line_.ends_with(','); }

  [[nodiscard]] double real(std::size_t field) const;  // An omitted field is 0.
  [[nodiscard]] std::uint32_t label(std::string_view text) const;

  // Opens an included file, whose lines are read next.
  void include(const std::string& written);
  // Includes the file that the keyword's parameter `input` names, if it has one.
  void include_data_of(const Keyword& keyword);

  struct Inclusion {
    std::filesystem::path file;
    std::size_t depth;  // 1 if the main file names it
  };
  // Returns the files that have been included so far.
  [[nodiscard]] const std::vector<Inclusion>& inclusions() const { return inclusions_; }

  // Returns the parameters of mesh keywords that were not known, such as "colour of *Node".
  [[nodiscard]] const std::set<std::string>& unknown_parameters() const { return unknown_parameters_; }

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
  std::string full_parameter(const Keyword& keyword, const std::string& name);

  std::vector<Source> sources_;  // Each file includes the next one.
  std::vector<Inclusion> inclusions_;
  std::set<std::string> unknown_parameters_;
  std::string line_;
  bool line_waits_ = false;
  bool has_begun_ = false;
  std::vector<std::string_view> fields_;
  std::uint64_t bytes_ = 0;
};

// Returns the integer that the text spells, if it is a valid label for a node or an element.
std::optional<std::uint32_t> to_label(std::string_view text);

}  // namespace cleave::abaqus
