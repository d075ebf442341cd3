// Guesses a table's separator, by the rules of python-post/cleave_post/results/csv_form.py.
#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include "cleave/input/csv.hpp"

namespace cleave {
namespace {

// In order of preference: blanks may pad any separator, and commas may be decimal marks.
constexpr std::string_view separators = ";\t| ,";
constexpr int sample_lines = 1000;

bool starts_like_a_number(const Words& cells) {
  const auto first = std::find_if(cells.begin(), cells.end(), [](const auto& cell) { return !cell.empty(); });
  return first->find_first_of("0123456789+-.,") == 0;
}

// The numbers share a decimal mark, and the rival separator occurs only inside them.
bool splits_cleanly(const Words& cells, char rival) {
  if (rival == ',' && join(cells, "").find(',') == std::string::npos) {
    return false;  // it does not show that commas are decimal marks
  }
  bool points = true;
  bool commas = true;
  for (const std::string& cell : cells) {
    const bool number = is_number(cell);
    if (cell.ends_with(rival) || (!number && cell.find(rival) != std::string::npos)) {
      return false;
    }
    points = points && (!number || cell_number(cell, '.'));
    commas = commas && (!number || cell_number(cell, ','));
  }
  return points || commas;
}

// Of rows that have their first two numbers in the same columns.
struct Fit {
  int rows = 0;
  int score = 0;
  int clean_rows = 0;
};

// That of the best such group. Titles can hold numbers too, so a row that starts with a word counts for less,
// as does a lone row.
Fit fit_of(std::string_view sample, char separator) {
  if (sample.find(separator) == std::string_view::npos) {
    return {};
  }
  std::map<std::pair<std::ptrdiff_t, std::ptrdiff_t>, Fit> groups;
  for (CsvRows rows(sample, separator); rows.next();) {
    if (rows.holds_data()) {
      const Words& cells = rows.cells();
      const auto first = std::find_if(cells.begin(), cells.end(), is_number);
      const auto second = std::find_if(first + 1, cells.end(), is_number);
      Fit& fit = groups[{first - cells.begin(), second - cells.begin()}];
      ++fit.rows;
      fit.score += starts_like_a_number(cells) ? 4 : 1;
      fit.clean_rows += splits_cleanly(cells, separator == ',' ? ' ' : ',') ? 1 : 0;
    }
  }
  Fit best;
  for (auto& [columns, fit] : groups) {
    fit.score = fit.rows == 1 ? 1 : fit.score;
    best = std::tie(fit.score, fit.clean_rows) > std::tie(best.score, best.clean_rows) ? fit : best;
  }
  return best;
}

// The first separator that scores over half of the best one's.
std::optional<char> sample_separator(std::string_view sample) {
  std::array<Fit, separators.size()> fits;
  std::ranges::transform(separators, fits.begin(), [&](char separator) { return fit_of(sample, separator); });
  const int best = std::ranges::max(fits, {}, &Fit::score).score;
  std::string fitting;
  for (std::size_t i = 0; i < fits.size(); ++i) {
    if (2 * fits[i].score > best) {
      fitting += separators[i];
    }
  }
  if (fitting == " ,") {  // as both "0,5 1,5" and "0, 5" are
    const auto clean_rows = [&](char separator) { return fits[separators.find(separator)].clean_rows; };
    return clean_rows(' ') >= std::max(clean_rows(','), 2) ? ' ' : ',';
  }
  return fitting.empty() ? std::nullopt : std::optional(fitting.front());
}

}  // namespace

std::optional<char> find_separator(std::string_view text) {
  while (!text.empty()) {
    std::size_t end = 0;
    for (int line = 0; line < sample_lines && end < text.size(); ++line) {
      end = std::min(text.find('\n', end), text.size() - 1) + 1;
    }
    if (const auto separator = sample_separator(text.substr(0, end))) {
      return separator;
    }
    text.remove_prefix(end);
  }
  return std::nullopt;
}

}  // namespace cleave
