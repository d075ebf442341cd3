#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/mesh/plex.hpp"
#include "cleave/mesh/sort_unique.hpp"
#include "cleave/mesh/whole_mesh.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Cells that each have a positive Jacobian run through a shared facet in opposite senses, unless they lie on
// the same side of it.
void check_no_overlap(DM dm, const WholeMesh& mesh) {
  const PointRange facets = facet_range(dm);
  for (PetscInt facet = facets.begin; facet < facets.end; ++facet) {
    std::array<int, 2> on_side{-1, -1};
    for (const PetscInt cell : support_of(dm, facet)) {
      int& other = on_side[is_facet_reversed(dm, cell, facet) ? 1 : 0];
      if (other >= 0) {
        throw InputError(concat(mesh.file, ": the mesh is tangled: ", mesh.describe_cell(other), " and ",
                                mesh.describe_cell(static_cast<int>(cell)),
                                " overlap. Look there for a fold, or for a part that is meshed twice."));
      }
      other = static_cast<int>(cell);
    }
  }
}

// Returns the point that has both points in its cone, or -1.
PetscInt common_support(DM dm, PetscInt first, PetscInt second) {
  if (first < 0 || second < 0 || first == second) {
    return -1;
  }
  if (support_of(dm, second).size() < support_of(dm, first).size()) {
    std::swap(first, second);
  }
  for (const PetscInt point : support_of(dm, first)) {
    if (std::ranges::count(cone_of(dm, point), second) > 0) {
      return point;
    }
  }
  return -1;
}

// Returns the vertex, edge or face with these nodes, or -1.
PetscInt find_point(DM dm, PetscInt first_vertex, const std::vector<int>& nodes) {
  const auto vertex = [&](std::size_t a) { return nodes[a] < 0 ? -1 : first_vertex + nodes[a]; };
  if (nodes.size() <= 2) {
    return nodes.size() == 1 ? vertex(0) : common_support(dm, vertex(0), vertex(1));
  }
  return common_support(dm, common_support(dm, vertex(0), vertex(1)),
                        common_support(dm, vertex(0), vertex(nodes.size() - 1)));
}

// `seen` is false for every node, before and after.
std::vector<PetscInt> group_vertices(const WholeMesh& mesh, const Members& members, std::vector<bool>& seen) {
  std::vector<PetscInt> vertices;
  const auto add = [&](int node) {
    if (node >= 0 && !seen[node]) {
      seen[node] = true;
      vertices.push_back(node);
    }
  };
  for (const int cell : members.cells) {
    std::ranges::for_each(mesh.cells[cell].corners(), add);
  }
  for (const std::vector<int>& part : members.parts) {
    std::ranges::for_each(part, add);
  }
  for (PetscInt& vertex : vertices) {
    seen[vertex] = false;
    vertex += static_cast<PetscInt>(mesh.cells.size());
  }
  return vertices;
}

bool lists_nothing(const Members& members) { return members.cells.empty() && members.parts.empty(); }

// Records why a group is empty, unless the reader of the file has already done so.
void explain_if_empty(WholeMesh& mesh, int index, bool all_are_empty, std::vector<std::string>& notices) {
  Group& group = mesh.groups[index];
  if (group.size > 0 || !group.remark.empty()) {
    return;
  }
  if (!lists_nothing(mesh.members[index])) {
    group.remark = "it is not part of any cell. Embed it in the body, as in `Point{5} In Surface{1};`";
    return;
  }
  group.remark = all_are_empty
                     ? "the file names its groups, but puts no element in any. Gmsh writes that with "
                       "-save_all (`Mesh.SaveAll`) in MSH 2.2. Save without it, or with -format msh41"
                     : "the file names it, but puts no element in it. In Gmsh, check that what it lists "
                       "is still there after Boolean operations, and is meshed";
  if (!all_are_empty) {
    notices.push_back(
        concat(mesh.file, ": ", describe_group(group), " has no elements: ", group.remark, "."));
  } else if (index == 0) {
    notices.push_back(concat(mesh.file, ": ", describe_group(group), " has no elements",
                             mesh.groups.size() > 1 ? ", nor has any other group: " : ": ", group.remark,
                             "."));
  }
}

std::vector<PetscInt> group_elements(DM dm, const WholeMesh& mesh, int group,
                                     std::vector<std::string>& notices) {
  const Members& members = mesh.members[group];
  std::vector<PetscInt> points(members.cells.begin(), members.cells.end());
  for (const std::vector<int>& part : members.parts) {
    points.push_back(find_point(dm, static_cast<PetscInt>(mesh.cells.size()), part));
  }
  const std::string name = describe_group(mesh.groups[group]);
  if (const auto loose = std::erase(points, -1); loose > 0) {
    notices.push_back(concat(mesh.file, ": ", loose, " of the ", members.parts.size(), " elements of ", name,
                             " are not part of any cell, and take no load. Embed them in the body, as in ",
                             "`Curve{5} In Surface{1};`."));
  }
  sort_unique(points);
  return points;
}

void label_groups(DM dm, DMLabel label, WholeMesh& mesh, std::vector<std::string>& notices) {
  std::vector<bool> seen(mesh.coordinates.size());
  const bool all_are_empty = std::ranges::all_of(mesh.members, lists_nothing);
  for (int group = 0; group < std::ssize(mesh.groups); ++group) {
    std::vector<PetscInt> points = group_elements(dm, mesh, group, notices);
    mesh.groups[group].size = static_cast<PetscInt>(points.size());
    explain_if_empty(mesh, group, all_are_empty, notices);
    std::ranges::copy(group_vertices(mesh, mesh.members[group], seen), std::back_inserter(points));
    sort_unique(points);
    IsHandle set;
    check(ISCreateGeneral(PETSC_COMM_SELF, static_cast<PetscInt>(points.size()), points.data(),
                          PETSC_COPY_VALUES, set.out()));
    check(DMLabelSetStratumIS(label, group, set));
  }
}

}  // namespace

DmHandle build_plex(MPI_Comm comm, WholeMesh& mesh, std::vector<std::string>& notices) {
  DmHandle dm = interpolated_plex(comm, mesh);
  check(DMCreateLabel(dm, group_label));
  DMLabel label = nullptr;
  check(DMGetLabel(dm, group_label, &label));
  on_first_rank(comm, [&] {
    check_no_overlap(dm, mesh);
    label_groups(dm, label, mesh, notices);
  });
  return dm;
}

}  // namespace cleave
