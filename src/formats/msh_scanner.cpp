#include "cleave/formats/msh_scanner.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <filesystem>
#include <fstream>

#include "cleave/base/text.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

constexpr const char* save_again = " Save the mesh from Gmsh again.";
constexpr std::size_t longest_word = 1 << 16;  // This also limits a line that is read whole.

bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

// Shortens a word for a message, and replaces characters that could disturb a terminal.
std::string shown(std::string_view word) {
  std::string text(word.substr(0, 30));
  std::ranges::replace_if(
      text, [](char c) { return c < ' ' || c > '~'; }, '?');
  return text;
}

std::string_view without_byte_order_mark(std::string_view text) {
  return text.substr(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
}

void check_opening(const std::string& file, std::string_view opening) {
  opening = without_byte_order_mark(opening);
  opening.remove_prefix(std::min(opening.find_first_not_of(" \t\r\n"), opening.size()));
  if (opening.starts_with("$MeshFormat") || opening.starts_with("$Comments")) {
    return;
  }
  std::string reason =
      "this is not a Gmsh mesh: it does not start with $MeshFormat. If it is a Gmsh script, name it .geo; if "
      "it is another program's mesh, convert it to Gmsh's format.";
  if (opening.empty()) {
    reason = "the file is empty. Save the mesh from Gmsh again.";
  } else if (opening.starts_with("$NOD")) {
    reason = "MSH version 1 is not supported. Convert it: gmsh OLD.msh -save -format msh41 -o NEW.msh";
  } else if (opening.starts_with("\xFF\xFE") || opening.starts_with("\xFE\xFF")) {
    reason = "the file is in UTF-16, which Gmsh never writes. Save it as UTF-8, or from Gmsh again.";
  } else if (opening.starts_with("version https://git-lfs")) {
    reason = "this is a Git LFS pointer, not the mesh. Fetch the mesh with `git lfs pull`.";
  }
  throw InputError(concat(file, ": ", reason));
}

}  // namespace

MshScanner::MshScanner(const std::string& file)
    : file_(file), stream_(file, std::ios::binary), unread_(std::filesystem::file_size(file)) {
  read_ahead();
  check_opening(file, content_);
  position_ = content_.size() - without_byte_order_mark(content_).size();
}

// Refills the buffer, so that it holds the whole of the next word. Only the end of the file can cut that word
// short.
void MshScanner::read_ahead() {
  if (unread_ == 0 || content_.size() - position_ > longest_word) {
    return;
  }
  const std::size_t dropped = position_ - std::min<std::size_t>(position_, 1);
  lines_before_ += std::ranges::count(content_.substr(0, dropped), '\n');
  bytes_before_ += dropped;
  position_ -= dropped;
  bytes_.erase(0, dropped);
  const std::size_t kept = bytes_.size();
  const std::size_t more = std::min<std::uint64_t>(unread_, 16 * longest_word);
  bytes_.resize(kept + more);
  if (!stream_.read(bytes_.data() + kept, static_cast<std::streamsize>(more))) {
    throw InputError(concat(file_, ": the file cannot be read to its end. Is it still being written?"));
  }
  unread_ -= more;
  content_ = bytes_;
}

void MshScanner::start_binary(int size_bytes) {
  binary_ = true;
  size_bytes_ = size_bytes;
  begin_data();
  const int one = integer();
  swap_bytes_ = one == 1 << 24;
  if (one != 1 && !swap_bytes_) {
    fail(concat("the header says that the file is binary, but it is not.", save_again));
  }
}

void MshScanner::skip_blanks() {
  for (read_ahead(); position_ < content_.size() && is_blank(content_[position_]); read_ahead()) {
    ++position_;
  }
}

std::string_view MshScanner::word() {
  skip_blanks();
  const std::size_t start = position_;
  const std::size_t end = std::min(content_.size(), start + longest_word);
  while (position_ < end && !is_blank(content_[position_])) {
    ++position_;
  }
  if (position_ == start) {
    fail_cut();
  }
  return content_.substr(start, position_ - start);
}

std::string_view MshScanner::rest_of_line() {
  read_ahead();
  const std::size_t start = position_;
  position_ = std::min(content_.find('\n', start), content_.size());
  return content_.substr(start, position_ - start);
}

std::string_view MshScanner::begin_section() {
  skip_blanks();
  if (position_ == content_.size()) {
    return {};
  }
  const std::string_view mark = word();
  if (mark == "$" && position_ == content_.size()) {
    fail("the file ends at the start of a section: it was cut short. Copy or save it again.");
  }
  if (mark.size() < 2 || mark.size() > 100 || mark[0] != '$') {
    fail(concat("expected a section such as $Nodes, and found \"", shown(mark), "\".", save_again));
  }
  section_ = mark.substr(1);
  return section_;
}

void MshScanner::begin_data() {
  if (binary_) {
    rest_of_line();
    position_ = std::min(position_ + 1, content_.size());
    in_binary_data_ = true;
  }
}

void MshScanner::end_section() {
  in_binary_data_ = false;
  const std::string end = concat("$End", section_);
  const std::string_view mark = word();
  if (mark == end) {
    return;
  }
  if (position_ == content_.size() && end.starts_with(mark)) {
    fail_cut();
  }
  fail(concat("expected ", end, ", and found \"", shown(mark),
              "\": the section holds more than its header says, or is damaged.", save_again));
}

void MshScanner::skip_section() {
  const std::string end = concat("$End", section_);
  while (unread_ > 0 && content_.find(end, position_) == std::string_view::npos) {
    position_ = std::max(position_, content_.size() - end.size());
    read_ahead();
  }
  position_ = std::min(content_.find(end, position_), content_.size());
  end_section();
}

template <class Number>
Number MshScanner::number(const char* expected) {
  if (in_binary_data_) {
    read_ahead();
    std::array<char, sizeof(Number)> bytes{};
    if (content_.size() - position_ < bytes.size()) {
      fail_cut();
    }
    position_ += content_.copy(bytes.data(), bytes.size(), position_);
    if (swap_bytes_) {
      std::ranges::reverse(bytes);
    }
    return std::bit_cast<Number>(bytes);
  }
  const std::string_view text = word();
  const char* end = text.data() + text.size();
  Number value{};
  const auto [stop, error] = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value);
  if (error == std::errc{} && stop == end) {
    return value;
  }
  if (position_ == content_.size() && text[0] != '$') {
    fail_cut();
  }
  fail(concat("expected ", expected, ", and found \"", shown(text), "\"",
              text[0] == '$' ? ": the section holds less than its header says." : ".", save_again));
}

int MshScanner::integer() { return number<std::int32_t>("a whole number"); }

std::uint64_t MshScanner::size() {
  constexpr const char* expected = "a whole number from 0";
  return in_binary_data_ && size_bytes_ == 4 ? number<std::uint32_t>(expected)
                                             : number<std::uint64_t>(expected);
}

double MshScanner::real() { return number<double>("a number"); }

std::uint64_t MshScanner::count(const char* what, std::uint64_t limit) {
  return checked_count(size(), what, limit);
}

std::uint64_t MshScanner::checked_count(std::uint64_t claimed, const char* what, std::uint64_t limit) {
  if (claimed > limit) {
    fail(concat("the file claims ", claimed, " ", what, ", and the limit is ", limit,
                ". If the file is not damaged, use a coarser mesh."));
  }
  if (claimed > (unread_ + content_.size() - position_) / 2) {
    fail(concat("the file claims ", claimed, " ", what,
                ", but is too short to hold them: it was cut short, or is damaged.", save_again));
  }
  return claimed;
}

void MshScanner::fail_cut() const {
  fail(concat("the file ends in the middle of $", shown(section_),
              ": it was cut short. Copy or save it again."));
}

void MshScanner::fail(const std::string& message) const {
  if (binary_) {
    throw InputError(concat(file_, ": at byte ", bytes_before_ + position_, ": ", message));
  }
  const std::string_view before = content_.substr(0, std::min(position_, content_.size() - 1));
  throw InputError(concat(file_, ":", lines_before_ + std::ranges::count(before, '\n') + 1, ": ", message));
}

}  // namespace cleave
