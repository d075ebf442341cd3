#include "cleave/output/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <fstream>
#include <random>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {

void fail_to_write(const Path& path, int code) {
  const bool is_full = code == ENOSPC || code == EDQUOT || code == EFBIG;
  throw Error(ExitStatus::failure,
              "cannot write " + file_of(path).string() + ": " + std::generic_category().message(code) +
                  (is_full ? ". Free some space or raise the limit; -output_every N writes fewer fields."
                           : ". Check the folder and its permissions, or choose another with -output."));
}

File::File(Path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666)) {
  if (descriptor_ < 0) {
    fail_to_write(path_, errno);
  }
}

File::~File() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

void File::write_at(std::int64_t offset, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
    if (written >= 0) {
      bytes = bytes.subspan(written);
      offset += written;
    } else if (errno != EINTR) {
      fail_to_write(path_, errno);
    }
  }
}

void File::append(std::string_view text) const {
  const off_t end = lseek(descriptor_, 0, SEEK_END);
  try {
    write_at(end, std::as_bytes(std::span(text)));
  } catch (const Error&) {
    std::error_code ignored;  // the first failure is the one to report
    std::filesystem::resize_file(path_, end, ignored);
    throw;
  }
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) {
    fail_to_write(path_, errno);
  }
}

Path new_draft(const Path& path) {
  std::random_device random;
  return Path(path) += concat('~', std::hex, random(), random(), ".part");
}

Path file_of(const Path& draft) {
  const std::string name = draft.stem().string();
  return draft.extension() == ".part" ? draft.parent_path() / name.substr(0, name.rfind('~')) : draft;
}

void publish(const Path& draft) {
  if (std::rename(draft.c_str(), file_of(draft).c_str()) != 0) {
    fail_to_write(draft, errno);
  }
}

void discard(const Path& draft) { unlink(draft.c_str()); }

void replace_file(const Path& path, std::string_view text) {
  replace_file(path, [&](const File& draft) { draft.append(text); });
}

void replace_file(const Path& path, const std::function<void(const File&)>& write) {
  const Path draft = new_draft(path);
  try {
    File file(draft, O_CREAT | O_TRUNC);
    write(file);
    file.close();
    publish(draft);
  } catch (const Error&) {
    discard(draft);
    throw;
  }
}

void sync_to_disk(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    return;
  }
  const int code = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (code != 0 && code != EINVAL) {  // some file systems cannot sync a folder
    fail_to_write(path, code);
  }
}

void link_file(const Path& path, const Path& second_name) {
  const Path draft = new_draft(second_name);
  if (link(path.c_str(), draft.c_str()) == 0) {
    publish(draft);
    discard(draft);  // a rename between two names of one file leaves both
  }
}

void remove_file(const Path& path) {
  if (unlink(path.c_str()) != 0 && errno != ENOENT) {
    fail_to_write(path, errno);
  }
}

std::optional<std::string> read_start(const Path& path, std::size_t bytes) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    return std::nullopt;
  }
  std::string text(bytes, '\0');
  text.resize(file.read(text.data(), static_cast<std::streamsize>(bytes)).gcount());
  return text;
}

std::string number_text(double value) {
  std::array<char, 32> digits{};
  const double unsigned_zero = value + 0.0;
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), unsigned_zero, std::chars_format::general, 15).ptr};
}

}  // namespace cleave
