#include "cleave/input/read_load_table.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "cleave/input/csv.hpp"

namespace cleave {
namespace {

using Columns = std::array<std::size_t, 2>;

[[noreturn]] void refuse_empty(const std::string& file) {
  refuse(file,
         "no row holds two numbers. A table has a time and a value in each row, with no units, separated "
         "by a comma, a semicolon, a tab or spaces.");
}

void check_columns(std::string_view text, char separator, const std::string& file) {
  for (CsvRows row(text, separator); row.next();) {
    if (row.has_too_many_columns()) {
      refuse(file + ":" + std::to_string(row.line()), "the row has more columns than the limit of " +
                                                          std::to_string(CsvRows::most_columns) +
                                                          ". Keep two columns, the times and the values.");
    }
  }
}

bool is_label(std::string_view cell) {
  return !cell.empty() && is_letter(cell.front()) &&
         !contains({"nan", "inf", "infinity", "na", "n/a", "null", "none"}, lower(cell));
}

// How surely a title means time: 2 for "t", "Time (s)" or "time_s", 1 for "Total Time", "Zeit" or a unit of
// time, and 0 for any other, such as "Load vs. time".
int time_likeness(std::string_view cell) {
  const std::size_t unit_start = cell.find_first_of("([/_");
  const std::string name = lower(trim(cell.substr(0, unit_start)));
  if (cell == "t" || name == "time") {
    return 2;
  }
  const std::string words = lower(replace_all(trim(cell.substr(0, cell.find_first_of("(["))), "_", " "));
  const bool ends_in_time = words.ends_with(" time") && std::ranges::count(words, ' ') == 1;
  std::string unit = lower(cell.substr(std::min(cell.find_last_of("(["), cell.size())));
  std::erase_if(unit, [](char c) { return !is_letter(c) && c != '/'; });
  const Words units{"s", "sec", "seconds", "ms", "min"};
  const bool is_likely = ends_in_time || contains({"zeit", "temps", "tiempo", "tempo", "tijd"}, name) ||
                         contains(units, unit) || contains(units, cell);
  return is_likely ? 1 : 0;
}

// A row such as "Specimen;7;width;100" is told from labelled data by the titles below it.
bool is_title(const CsvRows& row) {
  if (!row.holds_data()) {
    return true;
  }
  if (!is_label(row.cells().front())) {
    return false;
  }
  CsvRows below = row;
  return below.next() && !below.holds_data();
}

// A table's text, from its first row of numbers on.
class Sheet {
 public:
  Sheet(std::string_view text, char separator, std::string file)
      : first_(text, separator), separator_(separator), file_(std::move(file)) {
    constexpr std::size_t kept = 4;  // a title, the columns' names, their units
    while (first_.next() && is_title(first_)) {
      if (headers_.size() == kept) {
        headers_.erase(headers_.begin());
      }
      headers_.push_back(first_);
    }
    if (!first_.holds_data()) {
      refuse_empty(file_);
    }
  }

  template <class Visit>
  void for_each_row(const Visit& visit) const {
    CsvRows row = first_;
    do {
      visit(row);
    } while (row.next());
  }

  [[nodiscard]] std::string place(const CsvRows& row) const {
    return file_ + ":" + std::to_string(row.line());
  }

  [[nodiscard]] Columns only_two_columns(const std::string& option) const {
    std::vector<bool> numeric(CsvRows::most_columns + 1);
    std::vector<std::size_t> found;
    for_each_row([&](const CsvRows& row) {
      for (std::size_t i = 0; i < row.cells().size(); ++i) {
        if (!numeric[i] && is_number(row.cells()[i])) {
          numeric[i] = true;
          found.push_back(i);
        }
      }
      if (found.size() > 2) {
        refuse(
            place(row),
            "there are more than two columns of numbers. Choose the time's and the value's by title or "
            "number, as in " +
                option + " 1,3." +
                (separator_ == ','
                     ? " If the commas are decimal commas, separate the columns with semicolons. If each row "
                       "holds several pairs, as in Abaqus, make *Amplitude the first line."
                     : ""));
      }
    });
    std::array likeness{0, 0};
    for (const CsvRows& row : headers_) {
      // A row with one title may be the whole table's.
      const bool names_both = !cell(row, found[0]).empty() && !cell(row, found[1]).empty();
      for (const int k : {0, 1}) {
        const int own = time_likeness(cell(row, found[k]));
        likeness[k] = std::max(likeness[k], own == 2 || names_both ? own : 0);
      }
    }
    return likeness[1] > likeness[0] ? Columns{found[1], found[0]} : Columns{found[0], found[1]};
  }

  // "column 2 ('Time')"
  [[nodiscard]] std::string describe(std::size_t column) const {
    const std::string_view title = headers_.empty() ? "" : cell(headers_.back(), column);
    return "column " + std::to_string(column + 1) + (title.empty() ? "" : " (" + in_quotes(title) + ")");
  }

  [[nodiscard]] std::size_t column(const std::string& wanted, const std::string& option) const {
    for (const CsvRows& header : headers_) {
      const Words& titles = header.cells();
      const auto same = [&](const std::string& title) { return lower(title) == lower(wanted); };
      if (std::count_if(titles.begin(), titles.end(), same) == 1) {
        return std::find_if(titles.begin(), titles.end(), same) - titles.begin();
      }
    }
    const double number = to_number(wanted).value_or(0);
    const std::size_t count = first_.cells().size();
    if (number < 1 || number > static_cast<double>(count) || number != std::floor(number)) {
      refuse(option, in_quotes(wanted) + " does not name one column of " + file_ +
                         ". Give a number from 1 to " + std::to_string(count) +
                         (headers_.empty()
                              ? "."
                              : ", or a title from " + in_quotes(join(headers_.back().cells(), ", ")) + "."));
    }
    return static_cast<std::size_t>(number) - 1;
  }

  // Checks that every cell in use is a number, and returns the decimal mark that they have in common.
  [[nodiscard]] char decimal_mark(const Columns& columns) const {
    // A first row with a bad value must not pass for a title.
    if (!headers_.empty()) {
      const CsvRows& above = headers_.back();
      const std::string_view time = cell(above, columns[0]);
      if (is_number(time) || (is_number(cell(above, columns[1])) && !is_label(time))) {
        check_number(above, columns[0]);
        check_number(above, columns[1]);
      }
    }
    std::optional<char> mark;
    std::optional<std::pair<std::string, std::string>> unclear;  // a cell such as 1,250, and its place
    for_each_row([&](const CsvRows& row) {
      for (const std::size_t column : columns) {
        const std::string_view text = cell(row, column);
        const auto with_point = cell_number(text, '.');
        const auto with_comma = cell_number(text, ',');
        if (!with_point && !with_comma) {
          check_number(row, column);
        } else if (!with_point || !with_comma) {
          const char needed = with_point ? '.' : ',';
          if (mark.value_or(needed) != needed) {
            refuse(
                place(row),
                in_quotes(text) +
                    " has another decimal mark than the numbers before it. Use points or commas throughout.");
          }
          mark = needed;
        } else if (*with_point != *with_comma && !unclear &&
                   text.find(usual_mark()) == std::string_view::npos) {
          unclear = {std::string(text), place(row)};
        }
      }
    });
    if (!mark && unclear) {
      refuse(unclear->second,
             in_quotes(unclear->first) +
                 " could have a decimal mark or a thousands separator. Save the table without thousands "
                 "separators, and with more or fewer than three decimals.");
    }
    return mark.value_or(usual_mark());
  }

  static std::string_view cell(const CsvRows& row, std::size_t column) {
    return column < row.cells().size() ? std::string_view(row.cells()[column]) : std::string_view();
  }

 private:
  [[nodiscard]] char usual_mark() const { return separator_ == ';' ? ',' : '.'; }

  void check_number(const CsvRows& row, std::size_t column) const {
    const std::string_view text = cell(row, column);
    if (!is_number(text)) {
      refuse(place(row), "column " + std::to_string(column + 1) +
                             (text.empty() ? " is empty"
                                           : " holds " + in_quotes(text) + ", which is not a finite number") +
                             ". Below the titles, each row needs a time and a value, with no units.");
    }
  }

  CsvRows first_;
  std::vector<CsvRows> headers_;
  char separator_;
  std::string file_;
};

struct Points {
  std::vector<double> times;
  std::vector<double> values;

  void add(double t, double value, const std::string& place, const std::string& advice) {
    if (times.empty() || t > times.back()) {
      times.push_back(t);
      values.push_back(value);
    } else if (t != times.back() || value != values.back()) {
      refuse(place, "the time " + to_text(t) + " follows " + to_text(times.back()) + ". " + advice);
    }
  }

  LoadTable table(const std::string& name, const std::string& file, std::string reading) {
    if (times.size() < 2) {
      refuse(file, "there is only one row of numbers. A table needs at least two.");
    }
    return {name, file, std::move(reading), std::move(times), std::move(values)};
  }
};

// Abaqus's comments begin with two stars.
bool next_abaqus_row(CsvRows& row) {
  while (row.next()) {
    if (!row.cells().front().starts_with("**")) {
      return true;
    }
  }
  return false;
}

// Abaqus lets keywords, parameters and their values be cut short.
bool is_short_for(std::string_view start, std::string_view word, std::size_t fewest = 1) {
  return start.size() >= fewest && word.starts_with(start);
}

// Tells whether a parameter of *Amplitude leaves its pairs as they are written.
bool keeps_pairs(const std::string& cell) {
  const std::string setting = lower(replace_all(cell, " ", ""));
  const std::size_t equals = std::min(setting.find('='), setting.size());
  const std::string name = setting.substr(0, equals);
  const std::string value = setting.substr(std::min(equals + 1, setting.size()));
  if (is_short_for(name, "definition")) {
    return is_short_for(value, "tabular");
  }
  // SMOOTH only rounds the derivatives at the points.
  return setting.empty() || is_short_for(name, "name") || is_short_for(name, "time") ||
         is_short_for(name, "value") || is_short_for(name, "smooth", 2);
}

// `row` is at the keyword. Each row below it holds any number of pairs.
Points read_amplitude(CsvRows row, const std::string& file) {
  const auto place = [&] { return file + ":" + std::to_string(row.line()); };
  for (const std::string& cell : std::span(row.cells()).subspan(1)) {
    if (!keeps_pairs(cell)) {
      refuse(place(), in_quotes(cell) + " is not supported. Give the pairs of time and value themselves.");
    }
  }
  Points points;
  while (next_abaqus_row(row)) {
    Words cells = row.cells();
    if (cells.back().empty()) {
      cells.pop_back();
    }
    for (std::size_t i = 0; i < cells.size(); i += 2) {
      const std::optional<double> t = to_number(cells[i]);
      const std::optional<double> value = to_number(Sheet::cell(row, i + 1));
      if (!t || !value) {
        refuse(place(), "below *Amplitude, each row needs whole pairs of time and value, and nothing else.");
      }
      points.add(*t, *value, place(), "Times must rise from pair to pair.");
    }
  }
  return points;
}

}  // namespace

LoadTable read_load_table(const std::string& name, const std::string& file, std::string_view text,
                          const Words& columns) {
  const std::string option = "-table_" + name + "_columns";
  if (CsvRows row(text, ',');
      next_abaqus_row(row) &&
      is_short_for(lower(replace_all(row.cells().front(), " ", "")), "*amplitude", 4)) {
    if (!columns.empty() && columns != Words{"1", "2"}) {
      refuse(option,
             file + " is an Abaqus amplitude, which has pairs and no columns. Leave this option out.");
    }
    check_columns(text, ',', file);
    return read_amplitude(row, file).table(name, file, "as the pairs of an Abaqus amplitude");
  }
  const auto separator = find_separator(text);
  if (!separator) {
    refuse_empty(file);
  }
  check_columns(text, *separator, file);
  const Sheet sheet(text, *separator, file);
  const Columns used =
      columns.empty() ? sheet.only_two_columns(option)
                      : Columns{sheet.column(columns.at(0), option), sheet.column(columns.at(1), option)};
  const char mark = sheet.decimal_mark(used);
  const std::string advice =
      "Times must rise from row to row; if they are not in the first column, give " + option + ".";
  Points points;
  sheet.for_each_row([&](const CsvRows& row) {
    points.add(cell_number(Sheet::cell(row, used[0]), mark).value(),
               cell_number(Sheet::cell(row, used[1]), mark).value(), sheet.place(row), advice);
  });
  return points.table(name, file,
                      "time in " + sheet.describe(used[0]) + ", value in " + sheet.describe(used[1]));
}

}  // namespace cleave
