#include "cleave/input/csv.hpp"

#include <algorithm>

namespace cleave {
namespace {

// A spreadsheet's error, such as #N/A, #DIV/0! or #NAME?, is a bad value and no comment.
bool is_comment(std::string_view cell) {
  const bool is_error = cell.size() > 1 && (cell[1] == '#' || (cell[1] >= 'A' && cell[1] <= 'Z')) &&
                        cell.find_first_of(" abcdefghijklmnopqrstuvwxyz") == std::string::npos;
  return cell.starts_with('#') && !is_error;
}

}  // namespace

bool CsvRows::next() {
  while (at_ < text_.size()) {
    read_row();
    const bool blank =
        std::all_of(cells_.begin(), cells_.end(), [](const auto& cell) { return cell.empty(); });
    if (!blank && !is_comment(cells_.front())) {
      return true;
    }
  }
  return false;
}

void CsvRows::read_row() {
  cells_.clear();
  line_ = next_line_++;
  const std::string ends = separator_ == ' ' ? " \t\n" : std::string{separator_, '\n'};
  const char* padding = separator_ == '\t' ? " " : " \t";
  for (bool more = true; more;) {
    at_ = std::min(text_.find_first_not_of(padding, at_), text_.size());
    std::string cell;
    if (quotes_close_ && text_.substr(at_).starts_with('"')) {
      const auto quoted = read_quoted(text_, at_);
      quotes_close_ = quoted.has_value();
      cell = quoted.value_or("");
      next_line_ += static_cast<int>(std::count(cell.begin(), cell.end(), '\n'));
    }
    const bool last = cells_.size() == most_columns;
    const std::size_t end = std::min(text_.find_first_of(last ? "\n" : ends, at_), text_.size());
    cells_.push_back(plain_typography(cell.append(text_.substr(at_, end - at_))));
    more = end < text_.size() && text_[end] != '\n';
    at_ = end + 1;
  }
}

bool CsvRows::has_too_many_columns() const {
  return cells_.size() > most_columns &&
         cells_.back().find_first_not_of(std::string{separator_, ' ', '\t'}) != std::string::npos;
}

bool CsvRows::holds_data() const { return std::count_if(cells_.begin(), cells_.end(), is_number) >= 2; }

std::optional<double> cell_number(std::string_view cell, char mark) {
  const std::size_t first = std::min(cell.find_first_not_of("+-"), cell.size());
  const std::size_t end = std::min(cell.find_first_of(mark == '.' ? ".eE" : ",eE"), cell.size());
  const char* const grouping = mark == '.' ? ", '" : ". '";
  if (first > end || cell.find_first_of(grouping, end) != std::string_view::npos) {
    return std::nullopt;
  }
  const std::string_view whole = cell.substr(first, end - first);
  std::string digits(cell.substr(0, first));
  if (const std::size_t found = whole.find_first_of(grouping); found == std::string_view::npos) {
    digits += whole;
  } else {
    if (found == 0 || found > 3 || whole.front() == '0' || (whole.size() - found) % 4 != 0 ||
        cell.find_first_of("eE") != std::string_view::npos) {
      return std::nullopt;
    }
    digits += whole.substr(0, found);
    for (std::size_t i = found; i < whole.size(); i += 4) {
      if (whole[i] != whole[found]) {
        return std::nullopt;
      }
      digits += whole.substr(i + 1, 3);
    }
  }
  return to_number(digits + replace_all(cell.substr(end), ",", "."));
}

bool is_number(std::string_view cell) {
  return !cell.empty() && (cell_number(cell, '.') || cell_number(cell, ','));
}

}  // namespace cleave
