// Scans the words and numbers of a text or binary .msh file. Its errors state the line or the byte.
#pragma once

#include <cstdint>
#include <fstream>
#include <string>
#include <string_view>

namespace cleave {

class MshScanner {
 public:
  // Throws InputError if the file does not start like a mesh. The file is read in chunks as it is scanned, so
  // a word or line that is returned is valid only until the next call.
  explicit MshScanner(const std::string& file);
  MshScanner(const MshScanner&) = delete;
  MshScanner& operator=(const MshScanner&) = delete;

  // Reads the marker that gives the byte order. From here on, whatever follows `begin_data` is binary.
  void start_binary(int size_bytes);
  [[nodiscard]] bool binary() const { return binary_; }

  // Returns the name of the next section without the $, or an empty name at the end of the file.
  std::string_view begin_section();
  // Moves to the section's numbers, which start on the next line. They are binary if the file is binary.
  void begin_data();
  void end_section();
  void skip_section();

  std::string_view word();
  std::string_view rest_of_line();
  int integer();
  std::uint64_t size();
  double real();
  // Reads how many items follow, and calls them `what` in messages. Fails if the count is above `limit`, or
  // if the items cannot fit in the rest of the file.
  std::uint64_t count(const char* what, std::uint64_t limit);
  // Applies the same checks to a count that has already been read.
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
  std::uint64_t unread_;  // This many bytes of the file have not been read yet.
  std::string bytes_;
  std::string_view content_;  // This is the part of the file that is in memory.
  std::uint64_t bytes_before_ = 0;
  std::uint64_t lines_before_ = 0;
  std::size_t position_ = 0;  // This is an index into content_.
  std::string section_;
  bool binary_ = false;
  bool in_binary_data_ = false;
  bool swap_bytes_ = false;
  int size_bytes_ = 8;
};

}  // namespace cleave
