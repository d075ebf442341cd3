#include "cleave/mesh/load.hpp"

#include <malloc.h>

#include <algorithm>
#include <cctype>
#include <cstring>
#include <fstream>

#include "cleave/base/text.hpp"
#include "cleave/mesh/plex.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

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

GmshModel read_model(const std::filesystem::path& path, const MeshParameters& parameters,
                     std::vector<std::string>& notices) {
  const std::string file = path.string();
  check_file(file);
  std::string extension = path.extension().string();
  std::ranges::transform(extension, extension.begin(), [](unsigned char c) { return std::tolower(c); });
  if (extension == ".geo") {
    return mesh_geo(file, parameters, notices);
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
  return read_msh(file);
}

template <class Item, class Share>
void broadcast_each(MPI_Comm comm, std::vector<Item>& items, const Share& share) {
  auto count = static_cast<int>(items.size());
  check(MPI_Bcast(&count, 1, MPI_INT, 0, comm));
  items.resize(count);
  std::ranges::for_each(items, share);
}

void broadcast_group(MPI_Comm comm, Group& group) {
  broadcast(comm, group.name);
  check(MPI_Bcast(&group.number, 1, MPI_INT, 0, comm));
  check(MPI_Bcast(&group.dimension, 1, MPI_INT, 0, comm));
  check(MPI_Bcast(&group.size, 1, MPIU_INT, 0, comm));
}

Mesh read_and_distribute(MPI_Comm comm, const std::filesystem::path& file, const MeshParameters& parameters,
                         std::vector<std::string>& notices) {
  static const Event reading("MeshRead");
  static const Event flattening("MeshFlatten");
  WholeMesh whole;
  on_first_rank(comm, [&] {
    const Timed timed(reading);
    try {
      whole = check_model(file.string(), read_model(file, parameters, notices), notices);
    } catch (const std::bad_alloc&) {
      throw InputError(concat(file.string(), ": there is not enough memory to read the mesh. Use a coarser ",
                              "one, or give the first rank more memory."));
    }
  });
  DmHandle dm = build_plex(comm, whole, notices);
  std::vector<Group> groups = std::exchange(whole, {}).groups;
  broadcast_each(comm, groups, [&](Group& group) { broadcast_group(comm, group); });
  distribute(dm);
  const Timed timed(flattening);
  return flatten(std::move(dm), std::move(groups));
}

}  // namespace

Mesh load_mesh(MPI_Comm comm, const std::filesystem::path& file, const MeshParameters& parameters,
               std::vector<std::string>& notices) {
  std::vector<std::string> added;
  Mesh mesh = read_and_distribute(comm, file, parameters, added);
  broadcast_each(comm, added, [&](std::string& notice) { broadcast(comm, notice); });
  notices.insert(notices.end(), added.begin(), added.end());
  malloc_trim(0);  // the whole mesh is gone; hand its pages back
  return mesh;
}

}  // namespace cleave
