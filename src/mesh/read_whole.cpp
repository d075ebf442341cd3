#include "cleave/mesh/read_whole.hpp"

#include <algorithm>
#include <cctype>
#include <cstring>
#include <fstream>

#include "cleave/base/text.hpp"
#include "cleave/mesh/shape/find_shape.hpp"
#include "cleave/mesh/simplices.hpp"

namespace cleave {
namespace {

void check_file(const std::string& file) {
  std::error_code error;
  const auto status = std::filesystem::status(file, error);
  if (error) {
    throw InputError(
        concat(file, ": cannot open the mesh: ", error.message(), ". Check the path given to -mesh."));
  }
  if (!std::filesystem::is_regular_file(status)) {
    throw InputError(concat(file, ": this is not a regular file. Give -mesh a .msh or .geo file."));
  }
  if (!std::ifstream(file)) {
    throw InputError(concat(file, ": cannot open the mesh: ", std::strerror(errno), "."));
  }
  if (const auto size = std::filesystem::file_size(file); size > max_mesh_bytes) {
    throw InputError(concat(file, ": the file has ", size, " bytes, and the limit is ", max_mesh_bytes >> 30,
                            " GiB. Save it as binary and without results, or use a coarser mesh."));
  }
}

enum class Format { msh, geo };

Format checked_format(const std::filesystem::path& path, const MeshParameters& parameters) {
  const std::string file = path.string();
  check_file(file);
  std::string extension = path.extension().string();
  std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return std::tolower(c); });
  if (extension == ".geo") {
    return Format::geo;
  }
  if (extension == ".inp") {
    throw InputError(concat(file,
                            ": this is an Abaqus file, and cleave reads Gmsh's .msh and .geo. Convert it ",
                            "with meshio (Debian: meshio-tools): meshio convert --output-format gmsh22 ",
                            path.filename().string(), " ", path.stem().string(), ".msh"));
  }
  if (!extension.starts_with(".msh")) {
    throw InputError(
        concat(file, ": cleave reads Gmsh's .msh and .geo files, and goes by the ending. Convert a ",
               "mesh to .msh with Gmsh or meshio; for a CAD file, write a .geo that `Merge`s it."));
  }
  if (!parameters.empty()) {
    throw InputError(concat("-mesh_parameters: `", parameters[0].first, "` has no effect: ", file,
                            " is a finished mesh. Remove the option, or give -mesh the .geo."));
  }
  return Format::msh;
}

}  // namespace

WholeMesh read_whole_mesh(const std::filesystem::path& file, const MeshParameters& parameters,
                          std::vector<std::string>& notices) {
  const bool is_geo = checked_format(file, parameters) == Format::geo;
  return check_model(file, is_geo ? mesh_geo(file, parameters, notices) : read_msh(file), notices);
}

ShapedMesh read_simplex_mesh(const std::filesystem::path& file, const MeshParameters& parameters,
                             std::vector<std::string>& notices) {
  std::unique_ptr<GeoScript> script;
  if (checked_format(file, parameters) == Format::geo) {
    script = std::make_unique<GeoScript>(file, parameters);
  }
  GmshModel model = script ? script->mesh(Detail::shape, notices) : read_msh(file, Detail::shape);
  WholeMesh mesh = check_model(file, model, notices);
  cut_into_simplices(mesh, notices);
  std::unique_ptr<TrueShape> shape = shape::find_true_shape(mesh, std::move(model), std::move(script));
  return {std::move(mesh), std::move(shape)};
}

}  // namespace cleave
