// The kinds of file that -mesh takes.
#pragma once

#include <array>
#include <filesystem>
#include <optional>

namespace cleave {

enum class FileFormat { msh, inp, geo, step, iges, brep };
inline constexpr std::array file_format_names{"msh", "inp", "geo", "step", "iges", "brep"};
constexpr const char* name_of(FileFormat format) { return file_format_names[static_cast<int>(format)]; }

// By the file's ending.
std::optional<FileFormat> file_format(const std::filesystem::path& file);

bool is_cad(const std::filesystem::path& file);

// How the user of such a file can join its pieces, to follow "join them".
const char* how_to_join(const std::filesystem::path& file);

}  // namespace cleave
