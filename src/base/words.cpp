#include "cleave/base/words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "cleave/base/error.hpp"

namespace cleave {

void refuse(const std::string& origin, const std::string& cause) {
  throw InputError(origin.empty() ? cause : origin + ": " + cause);
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return result;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\n\r\f\v";
  const std::size_t first = text.find_first_not_of(blanks);
  return first == std::string_view::npos ? "" : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (auto found = text.find(from); found != std::string_view::npos; found = text.find(from)) {
    result.append(text.substr(0, found)).append(to);
    text.remove_prefix(found + from.size());
  }
  return result.append(text);
}

std::string plain_typography(std::string_view text) {
  if (std::all_of(text.begin(), text.end(), is_ascii)) {
    return std::string(trim(text));
  }
  std::string result(text);
  for (const char* dash : {"\u2010", "\u2011", "\u2013", "\u2014", "\u2212"}) {
    result = replace_all(result, dash, "-");
  }
  for (const char* space : {"\u00A0", "\u2009", "\u202F", "\u3000"}) {
    result = replace_all(result, space, " ");
  }
  for (const char* invisible : {"\u200B", "\uFEFF"}) {
    result = replace_all(result, invisible, "");
  }
  return std::string(trim(result));
}

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 70);
  while (length > 0 && length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80) {
    --length;  // not in the middle of a character
  }
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return is_ascii(c) && c < ' '; }, ' ');
  return "'" + shown + (length < text.size() ? "...'" : "'");
}

Words split(std::string_view text, char separator) {
  Words parts;
  for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.emplace_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.emplace_back(text);
  return parts;
}

std::string join(const Words& words, std::string_view separator) {
  std::string result;
  for (std::size_t i = 0; i < words.size(); ++i) {
    result.append(i == 0 ? "" : separator).append(words[i]);
  }
  return result;
}

bool contains(const Words& words, std::string_view word) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

std::optional<std::string> read_quoted(std::string_view text, std::size_t& position) {
  const char quote = text[position];
  std::string content;
  for (std::size_t i = position + 1; i < text.size(); ++i) {
    if (text[i] == quote) {
      ++i;
      if (i == text.size() || text[i] != quote) {
        position = i;
        return content;
      }
    }
    content += text[i];
  }
  return std::nullopt;
}

std::string write_quoted(std::string_view text) { return '"' + replace_all(text, "\"", "\"\"") + '"'; }

Words split_list(std::string_view text) {
  Words items;
  for (text = trim(text); !text.empty();) {
    std::size_t after_quote = 0;
    const auto quoted = text.front() == '"' ? read_quoted(text, after_quote) : std::nullopt;
    const std::size_t end = std::min(text.find(',', after_quote), text.size());
    const std::string_view item = trim(text.substr(0, end));
    if (!item.empty()) {
      items.push_back(quoted && item.size() == after_quote ? *quoted : std::string(item));
    }
    text = trim(text.substr(std::min(end + 1, text.size())));
  }
  return items;
}

std::size_t edit_distance(std::string_view first, std::string_view second) {
  constexpr std::size_t enough = 256;  // bounds the work on absurd input
  const std::string a = lower(first.substr(0, enough));
  const std::string b = lower(second.substr(0, enough));
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string nearest(std::string_view word, const Words& candidates) {
  std::string best;
  std::size_t least = std::string::npos;
  for (const std::string& candidate : candidates) {
    if (const std::size_t distance = edit_distance(word, candidate); distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

bool resembles(std::string_view word, std::string_view candidate) {
  const std::size_t allowed = std::min<std::size_t>(1 + candidate.size() / 6, 3);
  return word.size() <= candidate.size() + allowed && candidate.size() <= word.size() + allowed &&
         edit_distance(word, candidate) <= allowed;
}

std::optional<double> to_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  std::string digits(text);
  std::replace_if(
      digits.begin(), digits.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');  // Fortran's 1d-3
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

double require_number(std::string_view text, const std::string& origin) {
  const std::string plain = plain_typography(text);
  if (const auto value = to_number(plain)) {
    return *value;
  }
  const std::string shown = in_quotes(plain);
  if (const std::string pointed = replace_all(plain, ",", "."); to_number(pointed)) {
    refuse(origin, shown + " has a comma. Write a decimal point, as in " + pointed +
                       ", and no thousands separators.");
  }
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (error == std::errc::result_out_of_range || !std::isfinite(value)) {
    refuse(origin, shown + " is not a finite number. Give one such as 2.7e-3.");
  }
  const std::string_view rest = trim(end);
  if (error == std::errc() && !rest.empty() && lower(rest) != "e" &&
      (is_letter(rest.front()) || !is_ascii(rest.front()))) {
    refuse(origin, shown + " has " + in_quotes(rest) +
                       " after the number. Write the number alone: cleave knows no units, so give all values "
                       "in one consistent set, such as N, mm and MPa.");
  }
  refuse(origin, shown + " is not a number. Write one such as 2.7e-3, with a decimal point, and with no " +
                     "unit, arithmetic or thousands separators.");
}

std::string to_text(double value) {
  std::array<char, 32> buffer{};
  const bool whole = value == std::floor(value) && std::abs(value) < 1e9;
  char* const end = buffer.data() + buffer.size();
  const auto result = whole ? std::to_chars(buffer.data(), end, value, std::chars_format::fixed)
                            : std::to_chars(buffer.data(), end, value);
  return replace_all(std::string(buffer.data(), result.ptr), "e-0", "e-");
}

}  // namespace cleave
