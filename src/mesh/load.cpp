#include "cleave/mesh/load.hpp"

#include <malloc.h>

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/mesh/plex.hpp"
#include "cleave/mesh/read_whole.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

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
      whole = read_whole_mesh(file, parameters, notices);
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
