// The words and numbers of a .msh file, text or binary, with failures that say where they are.
#pragma once

#include <cstdint>
#include <fstream>
#include <string>
#include <string_view>

namespace cleave {

class MshScanner {
 public:
  // Throws InputError if the file does not start as a mesh does. The file is read only as far as it is
  // scanned, so a word or a line lasts until the next call.
  explicit MshScanner(const std::string& file);
  MshScanner(const MshScanner&) = delete;
  MshScanner& operator=(const MshScanner&) = delete;

  // Reads the mark that gives the byte order. Sections that are entered as data are binary from here on.
  void start_binary(int size_bytes);
  [[nodiscard]] bool binary() const { return binary_; }

  // The next section's name, without the $; empty at the end of the file.
  std::string_view begin_section();
  // The section's numbers start on the next line, and are binary if the file is.
  void begin_data();
  void end_section();
  void skip_section();

  std::string_view word();
  std::string_view rest_of_line();
  int integer();
  std::uint64_t size();
  double real();
  // A number of `what` that follow. Refused if it is above `limit`, or if they cannot fit in the file.
  std::uint64_t count(const char* what, std::uint64_t limit);
  std::uint64_t checked_count(std::uint64_t claimed, const char* what, std::uint64_t limit);

  [[noreturn]] void fail(const std::string& message) const;

 private:
  template <class Number>
  Number number(const char* expected);
  void read_ahead();
  void skip_blanks();
  [[noreturn]] void fail_cut() const;

  std::string file_;
  std::ifstream stream_;
  std::uint64_t unread_;  // bytes of the file
  std::string bytes_;
  std::string_view content_;  // the part of the file that is at hand
  std::uint64_t bytes_before_ = 0;
  std::uint64_t lines_before_ = 0;
  std::size_t position_ = 0;  // in content_
  std::string section_;
  bool binary_ = false;
  bool in_binary_data_ = false;
  bool swap_bytes_ = false;
  int size_bytes_ = 8;
};

}  // namespace cleave
