#include "cleave/formats/abaqus/lines.hpp"

#include <algorithm>
#include <charconv>

#include "cleave/base/error.hpp"
#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/formats/abaqus/spelling.hpp"
#include "cleave/formats/gmsh_model.hpp"

namespace cleave::abaqus {
namespace {

constexpr std::size_t longest_line = 16 << 20;
constexpr std::size_t deepest_include = 16;
constexpr std::size_t most_files = 10'000;
constexpr std::size_t most_unknown_parameters = 1000;

// Blanks and case do not count in the names of keywords and parameters.
std::string plain_name(std::string_view text) {
  std::string name = lower(text);
  std::erase_if(name, [](char c) { return c == ' ' || c == '\t'; });
  return name;
}

std::string_view unquoted(std::string_view text) {
  text = trim(text);
  return text.size() > 1 && text.front() == '"' && text.back() == '"' ? text.substr(1, text.size() - 2)
                                                                      : text;
}

bool is_include(std::string_view line) {
  return line.starts_with('*') && full_keyword(plain_name(line.substr(1, line.find(',') - 1))) == "include";
}

}  // namespace

std::optional<std::uint32_t> to_label(std::string_view text) {
  std::uint32_t label = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, label);
  return error == std::errc{} && stop == end ? std::optional(label) : std::nullopt;
}

std::string Keyword::value(const std::string& parameter) const {
  const auto found = parameters.find(parameter);
  return found == parameters.end() ? "" : found->second;
}

Lines::Lines(const std::filesystem::path& file) { open(file); }

void Lines::open(const std::filesystem::path& file) {
  bytes_ += std::filesystem::file_size(file);
  if (!sources_.empty() && bytes_ > max_mesh_bytes) {
    fail(concat("with this file the input has ", bytes_, " bytes, and the limit is ", max_mesh_bytes >> 30,
                " GiB. Use a coarser mesh."));
  }
  sources_.push_back({file, std::ifstream(file, std::ios::binary)});
  if (!sources_.back().stream) {
    throw InputError(concat(file.string(), ": the file cannot be opened. Check its permissions."));
  }
}

// Looks first in the main file's folder, because Abaqus is run from there. Then it looks beside the including
// file, where people also put such files.
void Lines::include(const std::string& written) {
  if (written.empty()) {
    fail("the name of the file is missing. Write input=FILE.");
  }
  const std::string name = replace_all(written, "\\", "/");
  std::error_code error;
  std::filesystem::path file = sources_.front().path.parent_path() / name;
  if (!std::filesystem::is_regular_file(file, error)) {
    file = sources_.back().path.parent_path() / name;
  }
  if (!std::filesystem::is_regular_file(file, error)) {
    fail(concat("there is no file ", in_quotes(written),
                " to include. Put it beside this one and write its name alone, in the right case."));
  }
  for (const Source& source : sources_) {
    if (std::filesystem::equivalent(source.path, file, error)) {
      fail(concat(in_quotes(written), " includes itself. Remove this line."));
    }
  }
  if (sources_.size() > deepest_include || inclusions_.size() == most_files) {
    fail(concat("included files are past the limit of ", deepest_include, " inside one another, or ",
                most_files, " in all. Join some."));
  }
  inclusions_.push_back({file, sources_.size()});
  open(file);
}

void Lines::include_data_of(const Keyword& keyword) {
  if (keyword.has("input")) {
    include(keyword.value("input"));
  }
}

// Reads a line from the innermost file and trims it. A line may end in LF, CR LF or CR.
bool Lines::read_line() {
  Source& source = sources_.back();
  std::streambuf& bytes = *source.stream.rdbuf();
  line_.clear();
  int c = bytes.sbumpc();
  if (c == EOF) {
    return false;
  }
  ++source.line;
  for (; c != EOF && c != '\n' && c != '\r'; c = bytes.sbumpc()) {
    if (c == 0) {
      fail(
          "this is not plain text: it is binary, or in UTF-16. Write the input file again, as ASCII or "
          "UTF-8.");
    }
    if (line_.size() == longest_line) {
      fail(
          concat("the line is longer than the limit of ", longest_line >> 20, " MB. Break it after commas."));
    }
    line_.push_back(c == '\x1A' ? ' ' : static_cast<char>(c));  // This character ends a file from DOS.
  }
  if (c == '\r' && bytes.sgetc() == '\n') {
    bytes.sbumpc();
  }
  const std::size_t mark = line_.starts_with("\xEF\xBB\xBF") ? 3 : 0;
  line_.erase(0, line_.find_first_not_of(" \t", mark));
  line_.erase(line_.find_last_not_of(" \t") + 1);
  return true;
}

// Advances line_ to the next line that is not empty, a comment or an *Include. Returns false at the end.
bool Lines::peek() {
  while (!line_waits_) {
    if (!read_line()) {
      if (sources_.size() == 1) {
        return false;
      }
      sources_.pop_back();
    } else if (is_include(line_)) {
      include(read_keyword().value("input"));
    } else {
      line_waits_ = !line_.empty() && !line_.starts_with("**");
    }
  }
  return true;
}

void Lines::split_fields() {
  fields_.clear();
  const std::string_view line = line_;
  bool quoted = false;
  std::size_t start = 0;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i == line.size() || (line[i] == ',' && !quoted)) {
      fields_.push_back(unquoted(line.substr(start, i - start)));
      start = i + 1;
    } else if (line[i] == '"') {
      quoted = !quoted;
    }
  }
  while (!fields_.empty() && fields_.back().empty()) {
    fields_.pop_back();
  }
}

// A comma carries a keyword on to the next line, but is often left there before data too.
bool Lines::continues_keyword() {
  if (!ends_in_comma()) {
    return false;
  }
  Source& source = sources_.back();
  const auto position = source.stream.tellg();
  const long line = source.line;
  if (read_line() && !line_.starts_with('*')) {
    const std::string first = plain_name(line_.substr(0, line_.find(',')));
    if (first.find('=') != std::string::npos || is_one_of(first, {"internal", "unsorted"}) ||
        (first.size() >= 3 && std::string_view("generate").starts_with(first))) {
      return true;
    }
  }
  source.stream.seekg(position);
  source.line = line;
  return false;
}

// A parameter that is misread could change the mesh. So one that is unclear is refused, and one that is like
// none of the keyword's is reported.
std::string Lines::full_parameter(const Keyword& keyword, const std::string& name) {
  const Words* known = parameters_of(keyword.name);
  if (known == nullptr || name.empty()) {
    return name;
  }
  Words meanings = completions(name, *known);
  if (meanings.size() == 1) {
    return meanings[0];
  }
  if (meanings.empty() && name.size() <= longest_name) {
    std::ranges::copy_if(*known, std::back_inserter(meanings), [&](const std::string& word) {
      return name.starts_with(word) || edit_distance(name, word) <= word.size() / 4;
    });
  }
  if (!meanings.empty()) {
    fail(concat("the parameter ", in_quotes(name), " of ", in_quotes(keyword.written), " may mean ",
                join(meanings, " or "), ". Spell it out."));
  }
  if (unknown_parameters_.size() < most_unknown_parameters) {
    unknown_parameters_.insert(concat(name.substr(0, 40), " of ", keyword.written.substr(0, 30)));
  }
  return name;
}

Keyword Lines::read_keyword() {
  split_fields();
  Keyword keyword{std::string(fields_[0]), full_keyword(plain_name(fields_[0].substr(1))), {}};
  fields_.erase(fields_.begin());
  while (true) {
    for (const std::string_view field : fields_) {
      const std::size_t equals = std::min(field.find('='), field.size());
      keyword.parameters[full_parameter(keyword, plain_name(field.substr(0, equals)))] =
          unquoted(field.substr(std::min(equals + 1, field.size())));
    }
    if (!continues_keyword()) {
      return keyword;
    }
    split_fields();
  }
}

std::optional<Keyword> Lines::next_keyword() {
  while (next_data()) {
    if (!has_begun_) {
      fail(concat("this is not an Abaqus input file: it starts with ", in_quotes(line_),
                  " and not with a keyword such as *Heading or *Node. Export the mesh for Abaqus."));
    }
  }
  if (!peek()) {
    return std::nullopt;
  }
  has_begun_ = true;
  line_waits_ = false;
  return read_keyword();
}

std::string Lines::required(const Keyword& keyword, const std::string& parameter) const {
  std::string value = keyword.value(parameter);
  if (value.empty() || value.size() > longest_name) {
    fail(concat(keyword.written, " needs ", parameter, "=NAME, with at most ", longest_name,
                " characters. Add it."));
  }
  return value;
}

bool Lines::next_data() {
  if (!peek() || line_.starts_with('*')) {
    return false;
  }
  line_waits_ = false;
  split_fields();
  return true;
}

double Lines::real(std::size_t field) const {
  if (field >= fields_.size() || fields_[field].empty()) {
    return 0;
  }
  const std::optional<double> number = to_number(fields_[field]);
  if (!number) {
    fail(concat("expected a finite number, and found ", in_quotes(fields_[field]), ". ",
                fields_[field].starts_with('<') ? "Put the parameter's value in its place."
                                                : "Write numbers with points, and commas between them."));
  }
  return *number;
}

std::uint32_t Lines::label(std::string_view text) const {
  const std::optional<std::uint32_t> label = to_label(text);
  if (!label) {
    fail(concat("expected the number of a node or an element, and found ", in_quotes(text),
                ". Write whole numbers, with commas between them."));
  }
  return *label;
}

void Lines::fail(const std::string& message) const {
  throw InputError(concat(sources_.back().path.string(), ":", sources_.back().line, ": ", message));
}

}  // namespace cleave::abaqus
