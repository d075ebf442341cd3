#include "cleave/meshing/script_includes.hpp"

#include <deque>
#include <set>

#include "cleave/base/file_format.hpp"
#include "cleave/base/words.hpp"
#include "cleave/meshing/geo_text.hpp"

namespace cleave {

std::vector<std::filesystem::path> script_includes(const std::filesystem::path& script) {
  std::error_code error;
  std::vector<std::filesystem::path> files;
  std::set seen{canonical(script, error)};
  for (std::deque unread{script}; !unread.empty(); unread.pop_front()) {
    const GeoText text(unread.front());
    for (std::size_t i = 0; i < text.tokens().size(); ++i) {
      const std::string_view command = text.word(i);
      if (!is_one_of(command,
                     {"Include", "Merge", "MergeWithBoundingBox", "ShapeFromFile", "ListFromFile"})) {
        continue;
      }
      const std::filesystem::path file = text.path_at(text.word(i + 1) == "(" ? i + 2 : i + 1).value_or("");
      if (is_regular_file(file, error) && seen.insert(canonical(file, error)).second) {
        files.push_back(file);
        if (command == "Include" || file_format(file) == FileFormat::geo) {
          unread.push_back(file);
        }
      }
    }
  }
  return files;
}

}  // namespace cleave
