#include "cleave/base/file_format.hpp"

#include <map>

#include "cleave/base/words.hpp"

namespace cleave {

std::optional<FileFormat> file_format(const std::filesystem::path& file) {
  using enum FileFormat;
  static const std::map<std::string, FileFormat> formats{{".inp", inp},   {".geo", geo},   {".step", step},
                                                         {".stp", step},  {".iges", iges}, {".igs", iges},
                                                         {".brep", brep}, {".brp", brep}};
  const std::string ending = lower(file.extension().string());
  if (ending.starts_with(".msh")) {  // Gmsh also writes .msh2 and .msh4
    return msh;
  }
  const auto found = formats.find(ending);
  return found == formats.end() ? std::nullopt : std::optional(found->second);
}

bool is_cad(const std::filesystem::path& file) {
  const std::optional<FileFormat> format = file_format(file);
  return format == FileFormat::step || format == FileFormat::iges || format == FileFormat::brep;
}

const char* how_to_join(const std::filesystem::path& file) {
  if (is_cad(file)) {
    return "in the CAD program, so that their faces touch without a gap";
  }
  return file_format(file) == FileFormat::inp ? "by merging their nodes where the mesh was made"
                                              : "in Gmsh, with BooleanFragments or Coherence";
}

}  // namespace cleave
