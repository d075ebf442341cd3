#include "cleave/loading/load.hpp"

#include <malloc.h>

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/loading/read_whole.hpp"
#include "cleave/mesh/balance.hpp"
#include "cleave/mesh/plex.hpp"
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
  broadcast(comm, group.remark);
  check(MPI_Bcast(&group.from_abaqus, 1, MPI_C_BOOL, 0, comm));
  check(MPI_Bcast(&group.stray_facets, 1, MPI_INT, 0, comm));
  check(MPI_Bcast(&group.number, 1, MPI_INT, 0, comm));
  check(MPI_Bcast(&group.dimension, 1, MPI_INT, 0, comm));
  check(MPI_Bcast(&group.size, 1, MPIU_INT, 0, comm));
}

void read_on_first_rank(MPI_Comm comm, const std::filesystem::path& file, const std::function<void()>& read) {
  static const Event reading("MeshRead");
  on_first_rank(comm, [&] {
    const Timed timed(reading);
    try {
      read();
    } catch (const std::bad_alloc&) {
      throw InputError(concat(file.string(), ": there is not enough memory to read the mesh. Use a coarser ",
                              "one, or give the first rank more memory."));
    }
  });
}

// `whole` is on rank 0.
Mesh distributed(MPI_Comm comm, WholeMesh whole, std::vector<std::string>& notices) {
  static const Event flattening("MeshFlatten");
  DmHandle dm = build_plex(comm, whole, notices);
  std::vector<Group> groups = std::exchange(whole, {}).groups;
  broadcast_each(comm, groups, [&](Group& group) { broadcast_group(comm, group); });
  distribute(dm);
  const Timed timed(flattening);
  return flatten(comm, dm, std::move(groups));
}

void share_notices(MPI_Comm comm, std::vector<std::string> added, std::vector<std::string>& notices) {
  broadcast_each(comm, added, [&](std::string& notice) { broadcast(comm, notice); });
  notices.insert(notices.end(), added.begin(), added.end());
}

}  // namespace

Mesh load_mesh(MPI_Comm comm, const std::filesystem::path& file, const MeshOptions& options,
               std::vector<std::string>& notices) {
  std::vector<std::string> added;
  WholeMesh whole;
  read_on_first_rank(comm, file, [&] { whole = read_whole_mesh(file, options, added); });
  Mesh mesh = distributed(comm, std::move(whole), added);
  share_notices(comm, added, notices);
  malloc_trim(0);  // the whole mesh is gone; hand its pages back
  return mesh;
}

// Rank 0 makes the whole start mesh first, so that its tags mean the same wherever its cells go later.
RefinableMesh load_refinable_mesh(MPI_Comm comm, const std::filesystem::path& file,
                                  const MeshOptions& options, std::vector<std::string>& notices) {
  std::vector<std::string> added;
  std::unique_ptr<TrueShape> shape;
  Mesh prototype;
  MeshRows rows;
  read_on_first_rank(comm, file, [&] {
    ShapedMesh read = read_simplex_mesh(file, options, added);
    shape = std::move(read.shape);
    const Mesh whole = distributed(PETSC_COMM_SELF, std::move(read.mesh), added);
    prototype = empty_like(whole);
    rows = rows_of(whole);
    for (const auto& [count, nodes, number] : shape->elements()) {
      rows.subcells.push_back({count, false, {nodes[0], nodes[1], nodes[2]}, -1, number});
    }
  });
  share_notices(comm, added, notices);
  prototype.comm = comm;
  check(MPI_Bcast(&prototype.dimension, 1, MPI_INT, 0, comm));
  broadcast_each(comm, prototype.groups, [&](Group& group) { broadcast_group(comm, group); });
  broadcast_each(comm, prototype.tags, [&](std::vector<int>& tag) {
    broadcast_each(comm, tag, [&](int& group) { check(MPI_Bcast(&group, 1, MPI_INT, 0, comm)); });
  });
  return {balanced(prototype, rows), std::move(shape)};
}

}  // namespace cleave
