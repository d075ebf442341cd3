// Small tools for the text that users type.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cleave {

using Words = std::vector<std::string>;

// Throws InputError("origin: cause").
[[noreturn]] void refuse(const std::string& origin, const std::string& cause);

// These go by ASCII, whatever the locale.
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
constexpr bool is_identifier_character(char c) { return is_letter(c) || is_digit(c) || c == '_'; }
std::string lower(std::string_view text);
std::string_view trim(std::string_view text);

std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

// Undoes what word processors and PDF files do to dashes and spaces, and trims.
std::string plain_typography(std::string_view text);

// A user's text for a message: in quotes, shortened, and with no control characters.
std::string in_quotes(std::string_view text);

Words split(std::string_view text, char separator);
std::string join(const Words& words, std::string_view separator);
bool contains(const Words& words, std::string_view word);

// Reads the quoted string that starts at text[position], in which a doubled quote stands for one, and
// moves past it. Returns nothing if it never closes.
std::optional<std::string> read_quoted(std::string_view text, std::size_t& position);
std::string write_quoted(std::string_view text);

// The trimmed items between commas; an item in double quotes may hold commas.
Words split_list(std::string_view text);

// Letters added, dropped, changed or swapped with a neighbour, whatever their case.
std::size_t edit_distance(std::string_view first, std::string_view second);
std::string nearest(std::string_view word, const Words& candidates);
bool resembles(std::string_view word, std::string_view candidate);

// The finite number that the whole text spells, with a decimal point.
std::optional<double> to_number(std::string_view text);

// As `to_number`, or an InputError that says what is wrong with the text.
double require_number(std::string_view text, const std::string& origin);

// The shortest text that reads back as this value.
std::string to_text(double value);

}  // namespace cleave
