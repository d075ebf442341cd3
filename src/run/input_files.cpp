#include "cleave/run/input_files.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/formats/abaqus/deck_includes.hpp"
#include "cleave/input/declarations.hpp"
#include "cleave/input/given_options.hpp"
#include "cleave/input/text_file.hpp"
#include "cleave/meshing/script_includes.hpp"
#include "cleave/output/json.hpp"
#include "cleave/output/status.hpp"

namespace cleave {
namespace {

bool names_input_file(const Option& option) {
  const Declaration* declaration = find_declaration(option.name).declaration;
  return names_options_file(option) ||
         (declaration != nullptr && declaration->kind == OptionKind::path && declaration->name != "-output");
}

// Collective. Returns nothing for a pipe, and for a missing file, which the option's reader will refuse.
std::optional<std::string> regular_file_of(MPI_Comm comm, const Option& option) {
  try {
    const std::string path = absolute_path(comm, locate(comm, option));
    const std::string found =
        from_first_rank(comm, [&] { return std::filesystem::is_regular_file(path) ? path : ""; });
    return found.empty() ? std::nullopt : std::optional(found);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::vector<std::filesystem::path> includes_of(const InputFile& mesh) {
  if (mesh.format == FileFormat::geo) {
    return script_includes(mesh.path);
  }
  return mesh.format == FileFormat::inp ? abaqus::deck_includes(mesh.path)
                                        : std::vector<std::filesystem::path>{};
}

// Collective.
Words shared_includes_of(MPI_Comm comm, const InputFile& mesh) {
  const auto list = [&] {
    std::string joined;
    for (const std::filesystem::path& file : includes_of(mesh)) {
      joined.append(weakly_canonical(file).string()).push_back('\0');
    }
    return joined;
  };
  Words paths = split(from_first_rank(comm, list), '\0');
  paths.pop_back();
  return paths;
}

// Collective.
std::vector<InputFile> files_named_by(MPI_Comm comm, const std::vector<Option>& options) {
  std::vector<InputFile> files;
  for (const Option& option : options) {
    if (const auto path = names_input_file(option) ? regular_file_of(comm, option) : std::nullopt) {
      InputFile file{lower(option.name), *path};
      if (file.option == "-mesh") {
        file.format = file_format(file.path);
        file.includes = shared_includes_of(comm, file);
      }
      files.push_back(std::move(file));
    }
  }
  return files;
}

std::string json_option(const Option& option) {
  return concat(R"({"name": )", json_text(lower(option.name)), R"(, "value": )",
                option.value ? json_bytes(*option.value) : "null", R"(, "source": )",
                json_bytes(option.place.empty() ? "command line" : option.place), R"(, "names_file": )",
                names_input_file(option) ? "true" : "false", '}');
}

}  // namespace

std::vector<InputFile> files_in_use(MPI_Comm comm, const Request& request) {
  std::vector<Option> options;
  std::ranges::copy_if(request.given_options, std::back_inserter(options), names_options_file);
  options.insert(options.end(), request.own_options.begin(), request.own_options.end());
  return files_named_by(comm, options);
}

std::string input_listing(MPI_Comm comm, const Request& request) {
  return json_object(
      {{"format", json_text("cleave input")},
       {"format_version", "1"},
       {"options", json_lines(request.given_options, json_option)},
       {"input_files", json_input_files(files_named_by(comm, request.given_options), json_bytes)}});
}

}  // namespace cleave
