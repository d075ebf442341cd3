// Rows and numbers as spreadsheets save them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "cleave/base/words.hpp"

namespace cleave {

// The rows that are neither empty nor a comment, one after another. A separator of ' ' stands for any run of
// blanks.
class CsvRows {
 public:
  CsvRows(std::string_view text, char separator) : text_(text), separator_(separator) {}

  bool next();
  [[nodiscard]] const Words& cells() const { return cells_; }
  [[nodiscard]] int line() const { return line_; }
  [[nodiscard]] bool holds_data() const;  // two numbers or more

  // The cell after these holds the rest of its line.
  static constexpr std::size_t most_columns = 1000;
  [[nodiscard]] bool has_too_many_columns() const;

 private:
  void read_row();

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  int line_ = 0;
  int next_line_ = 1;
  bool quotes_close_ = true;
  Words cells_;
};

// The separator that gives rows of at least two numbers, if one does. cleave-post follows the same rules, and
// tests/input/csv_forms.txt holds both to them.
std::optional<char> find_separator(std::string_view text);

// The cell's number if the decimal mark is `mark`. The other mark, spaces or apostrophes may group thousands.
std::optional<double> cell_number(std::string_view cell, char mark);

bool is_number(std::string_view cell);

}  // namespace cleave
