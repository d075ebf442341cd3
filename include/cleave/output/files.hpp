// Plain files, with failures as messages for the user. Nothing here communicates: call it inside `agree`.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace cleave {

using Path = std::filesystem::path;

// Throws Error with the system's reason for `code`, an errno, and the cure.
[[noreturn]] void fail_to_write(const Path& path, int code);

class File {
 public:
  // Opens it for writing, with these flags of open(2) besides.
  File(Path path, int flags);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  void write_at(std::int64_t offset, std::span<const std::byte> bytes) const;

  // Adds all of the text, or none.
  void append(std::string_view text) const;

  // Network file systems report a full disk only here.
  void close();

 private:
  Path path_;
  int descriptor_;
};

// A name under which to write a file until `publish` gives it its own. No name is given twice: an NFS client
// may remember which file an earlier draft was, and write into that.
Path new_draft(const Path& path);
Path file_of(const Path& draft);  // any other path stays as it is
void publish(const Path& draft);
void discard(const Path& draft);

// A reader, or a kill, finds the old text or the new one.
void replace_file(const Path& path, std::string_view text);
void replace_file(const Path& path, const std::function<void(const File&)>& write);

// Returns when the file or folder, if it still exists, would survive a power cut.
void sync_to_disk(const Path& path);

// Gives the file a second name, if the file system can.
void link_file(const Path& path, const Path& second_name);

void remove_file(const Path& path);

// The file's first bytes; nothing if it cannot be read.
std::optional<std::string> read_start(const Path& path, std::size_t bytes);

// As the tables, the XDMF and run.json write it: 15 digits, so that 3 × 0.1 reads 0.3.
std::string number_text(double value);

}  // namespace cleave
