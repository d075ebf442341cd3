#include "cleave/problem/formula_faults.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "cleave/problem/limits.hpp"

namespace cleave {
namespace {

using Fault = std::optional<std::string>;

class Scanner {
 public:
  Scanner(std::string_view formula, const Words& functions, bool takes_any_name)
      : text_(formula), functions_(functions), takes_any_name_(takes_any_name) {}

  Fault scan() {
    Fault fault;
    while (!fault && at_ < text_.size()) {
      const char c = text_[at_];
      if (is_digit(c) || c == '.') {
        fault = number();
      } else if (is_identifier_character(c)) {
        fault = name();
      } else if (c == ',') {
        fault = comma();
      } else {
        fault = symbol();
      }
    }
    return fault;
  }

 private:
  // What has been seen inside one pair of parentheses.
  struct Level {
    bool is_call = false;
    bool compared = false;
    int commas = 0;
    bool comma_between_digits = false;
  };

  Fault number() {
    double value = 0;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error != std::errc()) {
      return in_quotes(text_.substr(at_)) + " does not start with a finite number.";
    }
    at_ = end - text_.data();
    return std::nullopt;
  }

  Fault name() {
    const std::string_view before = trim(text_.substr(0, at_));
    const std::size_t start = at_;
    while (at_ < text_.size() && is_identifier_character(text_[at_])) {
      ++at_;
    }
    const std::string word(text_.substr(start, at_ - start));
    const bool called = text_.substr(at_).starts_with('(');
    Words known{"x", "y", "z", "t", "pi", "_pi", "_e"};
    if (contains(known, word) || (called && contains(functions_, word))) {
      return std::nullopt;
    }
    if (contains(functions_, word)) {
      return in_quotes(word) + " needs an argument, as in " + word + "(t).";
    }
    if (contains({"and", "or", "not", "if"}, lower(word))) {
      return "write && for and, || for or, and CONDITION ? A : B for a choice.";
    }
    if (contains({"nan", "inf", "infinity"}, lower(word))) {
      return in_quotes(word) + " is not a finite number.";
    }
    if (called) {
      const std::string best = nearest(word, functions_);
      return in_quotes(word) + " is neither a function nor a name in -tables. " +
             (resembles(word, best) && word.size() > 1 ? "Did you mean " + best + "?"
                                                       : "The functions are " + join(functions_, ", ") + ".");
    }
    const bool after_value =
        !before.empty() && (is_identifier_character(before.back()) || before.back() == ')');
    if (takes_any_name_ && !after_value) {
      return std::nullopt;
    }
    return in_quotes(word) + " is unknown: a formula has x, y, z, t and pi, in lower case." +
           (after_value ? " Write no units: give all values in one consistent set, such as N, mm and MPa."
                        : "");
  }

  // muParser reads 0,5 as two formulas and gives the last.
  Fault comma() {
    Level& level = levels_.back();
    level.compared = false;
    level.comma_between_digits |=
        at_ > 0 && at_ + 1 < text_.size() && is_digit(text_[at_ - 1]) && is_digit(text_[at_ + 1]);
    ++level.commas;
    ++at_;
    if (!level.is_call) {
      return "a comma only separates a function's arguments. Write numbers with a decimal point, as in 0.5.";
    }
    if (level.commas > 1 && level.comma_between_digits) {
      return "a comma between digits could be a decimal comma. Write numbers with a decimal point, and a "
             "space "
             "after a comma between arguments.";
    }
    return std::nullopt;
  }

  Fault symbol() {
    const char c = text_[at_];
    const std::string_view pair = text_.substr(at_, 2);
    const bool is_pair = contains({"<=", ">=", "==", "!=", "&&", "||"}, pair);
    at_ += is_pair ? 2 : 1;
    if (c == '<' || c == '>' || (is_pair && pair.back() == '=')) {
      // muParser compares the first comparison's 0 or 1.
      if (std::exchange(levels_.back().compared, true)) {
        return "comparisons cannot be chained. Write 0 < x && x < 1 rather than 0 < x < 1.";
      }
    } else if (is_pair || c == '?' || c == ':') {
      levels_.back().compared = false;
    } else if (c == '(') {
      levels_.push_back({.is_call = at_ > 1 && is_identifier_character(text_[at_ - 2])});
    } else if (c == ')' && levels_.size() > 1) {
      levels_.pop_back();
    } else if (c == '=') {  // muParser assigns
      return "a single = is not a comparison. Write ==, <= or >=, and give a value as the formula alone.";
    } else if (c == '&' || c == '|') {
      return "write && for and, || for or, and abs(x) for a magnitude.";
    } else if (pair == "**") {
      return "write a power with ^, as in t^2.";
    } else if (std::string_view("+-*/^) ").find(c) == std::string_view::npos) {
      return "unexpected character at " + in_quotes(text_.substr(at_ - 1)) +
             ". The operators are + - * / ^ < <= > >= == != && || and ?:, with ( ) for grouping.";
    }
    return std::nullopt;
  }

  std::string_view text_;
  const Words& functions_;
  bool takes_any_name_;
  std::size_t at_ = 0;
  std::vector<Level> levels_{Level{}};
};

}  // namespace

std::optional<std::string> find_formula_fault(std::string_view formula, const Words& functions,
                                              bool takes_any_name) {
  if (formula.size() > limits::formula_length) {
    return "it is longer than the limit of " + std::to_string(limits::formula_length) +
           " characters. Put a long load history in a table (-tables).";
  }
  return Scanner(formula, functions, takes_any_name).scan();
}

}  // namespace cleave
