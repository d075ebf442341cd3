#include "cleave/loading/read_whole.hpp"

#include <cstring>
#include <fstream>

#include "cleave/base/file_format.hpp"
#include "cleave/base/text.hpp"
#include "cleave/formats/check_model.hpp"
#include "cleave/mesh/simplices.hpp"
#include "cleave/shape/find_shape.hpp"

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
    throw InputError(concat(file, ": this is not a regular file. Give -mesh a mesh, a .geo or a CAD file."));
  }
  if (!std::ifstream(file)) {
    throw InputError(concat(file, ": cannot open the mesh: ", std::strerror(errno), "."));
  }
  if (const auto size = std::filesystem::file_size(file); size > max_mesh_bytes) {
    throw InputError(concat(file, ": the file has ", size, " bytes, and the limit is ", max_mesh_bytes >> 30,
                            " GiB. Save it as binary and without results, or use a coarser mesh."));
  }
}

FileFormat checked_format(const std::filesystem::path& path, const MeshOptions& options) {
  const std::string file = path.string();
  check_file(file);
  const std::optional<FileFormat> format = file_format(path);
  if (!format) {
    throw InputError(
        concat(file, ": cleave goes by the ending, and reads Gmsh's .msh and .geo, Abaqus's .inp, and ",
               "the CAD files .step, .stp, .iges, .igs and .brep. Export a part as STEP, or convert ",
               "a mesh to .msh with Gmsh or meshio."));
  }
  if (format == FileFormat::geo) {
    return *format;
  }
  if (!options.parameters.empty()) {
    throw InputError(concat("-mesh_parameters: `", options.parameters[0].first, "` has no effect: ", file,
                            is_cad(path)
                                ? " is no script. Remove the option; -mesh_size sets the size of the cells."
                                : " is a finished mesh. Remove the option, or give -mesh the .geo."));
  }
  if (options.size && !is_cad(path)) {
    throw InputError(concat("-mesh_size has no effect: ", file,
                            " is a finished mesh. Remove the option, or give ",
                            "-mesh the geometry; -refine makes any mesh finer."));
  }
  return *format;
}

// `script` is set if the file holds a geometry.
GmshModel read_model(const std::filesystem::path& file, const MeshOptions& options, Detail detail,
                     std::unique_ptr<GeoScript>& script, std::vector<std::string>& notices) {
  const FileFormat format = checked_format(file, options);
  GmshModel model;
  if (format == FileFormat::geo || is_cad(file)) {
    script = std::make_unique<GeoScript>(file, options);
    model = script->mesh(detail, notices);
  } else {
    model =
        format == FileFormat::inp ? read_inp(file, detail, options.plane, notices) : read_msh(file, detail);
    scale_nodes(model, options.scale);
  }
  if (model.is_periodic) {
    notices.push_back(concat(file.string(),
                             ": `Periodic` only makes the nodes of opposite sides match. Their ",
                             "displacements are not tied together, so a side with no condition is free."));
  }
  return model;
}

}  // namespace

WholeMesh read_whole_mesh(const std::filesystem::path& file, const MeshOptions& options,
                          std::vector<std::string>& notices) {
  std::unique_ptr<GeoScript> script;
  GmshModel model = read_model(file, options, Detail::corners, script, notices);
  script.reset();  // and with it Gmsh's copy of the mesh
  return check_model(file, std::move(model), notices);
}

ShapedMesh read_simplex_mesh(const std::filesystem::path& file, const MeshOptions& options,
                             std::vector<std::string>& notices) {
  std::unique_ptr<GeoScript> script;
  GmshModel model = read_model(file, options, Detail::shape, script, notices);
  WholeMesh mesh = check_model(file, model, notices);
  cut_into_simplices(mesh, notices);
  std::unique_ptr<TrueShape> shape = shape::find_true_shape(mesh, std::move(model), std::move(script));
  return {std::move(mesh), std::move(shape)};
}

}  // namespace cleave
