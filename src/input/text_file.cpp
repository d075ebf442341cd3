#include "cleave/input/text_file.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <span>

#include "cleave/base/words.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

class ToUtf8 {
 public:
  explicit ToUtf8(const char* encoding) : converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) {
      throw Error(ExitStatus::failure, std::string("this system cannot read ") + encoding + " text.");
    }
  }
  ToUtf8(const ToUtf8&) = delete;
  ToUtf8& operator=(const ToUtf8&) = delete;
  ~ToUtf8() { iconv_close(converter_); }

  // Appends to `text` up to the first byte that means nothing in the encoding; returns how many it took.
  std::size_t append(std::span<char> bytes, std::string& text) {
    char* from = bytes.data();
    std::size_t from_left = bytes.size();
    for (bool more = true; more;) {
      char* to = block_.data();
      std::size_t to_left = block_.size();
      more = iconv(converter_, &from, &from_left, &to, &to_left) == static_cast<std::size_t>(-1) &&
             errno == E2BIG;
      text.append(block_.data(), to);
    }
    return bytes.size() - from_left;
  }

 private:
  iconv_t converter_;
  std::array<char, 4096> block_{};
};

// A file may be in UTF-8 but for what an older editor added, so the guess is made byte by byte.
Text decode_narrow(std::span<char> bytes) {
  Text text;
  ToUtf8 unicode("UTF-8");
  std::optional<ToUtf8> windows;
  while (!(bytes = bytes.subspan(unicode.append(bytes, text.content))).empty()) {
    if (!windows) {
      windows.emplace("CP1252");
    }
    if (windows->append(bytes.first(1), text.content) == 0) {
      text.content += '?';
    }
    bytes = bytes.subspan(1);
  }
  text.encoding_guessed = windows.has_value();
  return text;
}

const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return "UTF-32";
  }
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    return "UTF-16";
  }
  // With no byte-order mark, the zero halves of ASCII characters tell.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
  }
  if (4 * std::max(zeros[0], zeros[1]) > bytes.size()) {
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
  }
  return nullptr;
}

std::string read_bytes(const std::string& path, std::size_t most_megabytes, const std::string& origin) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1U << 14U> block{};
  while (file) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), file.gcount());
    if (bytes.size() > most_megabytes << 20U) {
      refuse(origin, path + " is larger than the limit of " + std::to_string(most_megabytes) +
                         " MB. Check that it is the file that you meant.");
    }
  }
  if (!file.eof()) {
    refuse(origin, "cannot read " + path + ": " + std::strerror(errno) + ".");
  }
  return bytes;
}

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

std::string advice_on_missing(const fs::path& path, const fs::path& written) {
  if (path != written && is_there(written)) {
    return "A relative path in an options file is relative to that file, not to the working directory.";
  }
  Words neighbours;
  std::error_code error;
  for (fs::directory_iterator entry(path.has_parent_path() ? path.parent_path() : ".", error);
       !error && entry != fs::directory_iterator() && neighbours.size() < 2000; entry.increment(error)) {
    neighbours.push_back(entry->path().filename());
  }
  std::sort(neighbours.begin(), neighbours.end());
  const std::string name = path.filename();
  if (const std::string best = nearest(name, neighbours); !best.empty() && resembles(name, best)) {
    return "Did you mean " + (written.parent_path() / best).string() + "?";
  }
  return path == written ? "Check the path." : "Check the path, which is relative to the options file.";
}

}  // namespace

std::string from_first_rank(MPI_Comm comm, const std::function<std::string()>& ask) {
  std::string answer;
  on_first_rank(comm, [&] { answer = ask(); });
  broadcast(comm, answer);
  return answer;
}

Text decode(std::string bytes, const std::string& origin) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0") || bytes.starts_with("{\\rtf")) {
    refuse(origin, "this is a spreadsheet or a word processor's document. Save it as plain text or CSV.");
  }
  Text text;
  bool whole = true;
  if (const char* encoding = wide_encoding(bytes)) {
    whole = ToUtf8(encoding).append(bytes, text.content) == bytes.size();
  } else {
    text = decode_narrow(bytes);
  }
  std::string& content = text.content;
  if (!whole || content.find('\0') != std::string::npos) {
    refuse(origin, "this is not a text file, or it mixes encodings. Save it as plain text in UTF-8.");
  }
  if (content.ends_with('\x1A')) {  // DOS's mark for the end of a file
    content.pop_back();
  }
  // Joined files have byte-order marks in the middle.
  content = replace_all(replace_all(content, "\uFEFF", ""), "\r\n", "\n");
  std::replace(content.begin(), content.end(), '\r', '\n');
  return text;
}

std::string environment(MPI_Comm comm, const char* name) {
  return from_first_rank(comm, [&] {
    const char* value = std::getenv(name);
    return value == nullptr ? "" : value;
  });
}

bool path_exists(MPI_Comm comm, const std::string& path) {
  return !from_first_rank(comm, [&] { return is_there(path) ? "yes" : ""; }).empty();
}

std::string expand_home(MPI_Comm comm, const std::string& path) {
  const std::string home = path.starts_with("~/") ? environment(comm, "HOME") : "";
  return home.empty() ? path : home + path.substr(1);
}

std::string locate(MPI_Comm comm, const Option& option) {
  const std::string written = expand_home(comm, option.value.value_or(""));
  return from_first_rank(comm, [&] {
    std::error_code error;
    // A pipe has no folder of its own.
    const fs::path folder = fs::is_regular_file(option.file, error) && option.file != "/dev/stdin"
                                ? fs::path(option.file).parent_path()
                                : fs::path();
    fs::path path = folder / written;
    if (const fs::path slashed = folder / replace_all(written, "\\", "/");
        !is_there(path) && is_there(slashed)) {
      path = slashed;
    }
    const fs::file_status status = fs::status(path, error);
    if (status.type() == fs::file_type::not_found) {
      refuse(option.origin(),
             "the file " + path.string() + " does not exist. " + advice_on_missing(path, written));
    }
    if (error) {
      refuse(option.origin(), "cannot read " + path.string().substr(0, 300) + ": " + error.message() + ".");
    }
    if (fs::is_directory(status)) {
      refuse(option.origin(), path.string() + " is a folder. Name a file.");
    }
    // Dropping "options/.." is only right if "options" is no link.
    const fs::path tidy = path.lexically_normal();
    return (fs::equivalent(path, tidy, error) ? tidy : path).string();
  });
}

std::string absolute_path(MPI_Comm comm, const std::string& path) {
  // A link keeps its own name, whose extension says what the file is.
  return from_first_rank(comm, [&] {
    const fs::path whole = fs::absolute(path);
    return (fs::weakly_canonical(whole.parent_path()) / whole.filename()).string();
  });
}

Text read_text(MPI_Comm comm, const std::string& path, std::size_t most_megabytes,
               const std::string& origin) {
  return decode(from_first_rank(comm, [&] { return read_bytes(path, most_megabytes, origin); }), path);
}

}  // namespace cleave
