#include "cleave/conditions/selector.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

const char* kind_of(int dimension) {
  constexpr std::array kinds{"points", "curves", "surfaces", "volumes"};
  return kinds.at(dimension);
}

void sort_uniquely(std::vector<int>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

// The members of all the groups, or the numbers below `count` if there is no group.
template <class Members>
std::vector<int> union_of(const std::vector<int>& groups, std::size_t count, const Members& members) {
  std::vector<int> items(groups.empty() ? count : 0);
  std::iota(items.begin(), items.end(), 0);
  for (const int group : groups) {
    const std::vector<int> more = members(group);
    items.insert(items.end(), more.begin(), more.end());
  }
  if (groups.size() > 1) {
    sort_uniquely(items);
  }
  return items;
}

// The same for a facet whichever way round it is listed.
std::array<int, 4> key_of(const Facet& facet) {
  std::array key{-1, -1, -1, -1};
  std::ranges::copy(facet.corners(), key.begin());
  std::ranges::sort(key);
  return key;
}

}  // namespace

std::vector<int> Selector::groups(const Selection& selection) const {
  std::vector<int> found;
  for (const std::string& name : selection.groups) {
    if (!selection.groups_given && selection.where && !has_group(mesh_.groups, name)) {
      continue;
    }
    const std::vector<int> more = find_groups(mesh_.groups, name, selection.origin);
    found.insert(found.end(), more.begin(), more.end());
  }
  sort_uniquely(found);
  return found;
}

template <class Position>
void Selector::narrow(const Selection& selection, std::vector<int>& items, const Position& position,
                      const char* noun) const {
  if (!on_any_rank(mesh_.comm, !items.empty())) {
    const Group& group = mesh_.groups.at(groups(selection).at(0));
    throw InputError(concat(selection.origin, ": the group ", describe_group(group),
                            " is empty, and holds no ", noun, " of the mesh: ", group.remark, "."));
  }
  if (!selection.where) {
    return;
  }
  const Expression& where = *selection.where;
  Bounds tried;
  agree(mesh_.comm, [&] {
    std::erase_if(items, [&](int item) {
      const Point point = rounding_(position(item));
      tried.include(point);
      return where(point, 0) == 0;
    });
  });
  if (!on_any_rank(mesh_.comm, !items.empty())) {
    tried.merge_over(mesh_.comm);
    const std::vector<int> named = groups(selection);
    const std::string scope = named.empty()       ? "the mesh"
                              : named.size() == 1 ? describe_group(mesh_.groups[named[0]])
                                                  : "the groups";
    throw InputError(concat(where.origin(), ": \"", where.text(), "\" holds at no ", noun, " of ", scope,
                            "; they span ", rounding_.text(tried),
                            ". Check the units, or widen the test, as in \"abs(x - a) < width\"."));
  }
}

std::vector<int> Selector::candidates(const Selection& selection) const {
  return union_of(groups(selection), mesh_.coordinates.size(),
                  [&](int group) { return mesh_.nodes_of(group); });
}

std::vector<int> Selector::nodes(const Selection& selection) const {
  std::vector<int> nodes = candidates(selection);
  narrow(
      selection, nodes, [&](int node) { return mesh_.coordinates[node]; }, "node");
  return nodes;
}

std::vector<int> Selector::cells(const Selection& selection) const {
  std::vector<int> named = groups(selection);
  std::ranges::transform(named, named.begin(),
                         [&](int group) { return group_for_region(mesh_.groups, group); });
  const auto holds_no_cells = [&](int group) { return mesh_.groups[group].dimension != mesh_.dimension; };
  for (const int index : named) {
    const Group& group = mesh_.groups[index];
    // One name may cover a body and its boundary.
    const bool has_namesake = !group.name.empty() && std::ranges::any_of(named, [&](int other) {
      return !holds_no_cells(other) && mesh_.groups[other].name == group.name;
    });
    if (holds_no_cells(index) && !has_namesake) {
      throw InputError(concat(selection.origin, ": ", describe_group(group), " holds ",
                              kind_of(group.dimension), ", and a region needs cells. Name a group of ",
                              kind_of(mesh_.dimension), " with ", selection.option, "_group."));
    }
  }
  std::erase_if(named, holds_no_cells);
  std::vector<int> cells =
      union_of(named, mesh_.cells.size(), [&](int group) { return mesh_.cells_of(group); });
  narrow(
      selection, cells, [&](int cell) { return centre_of(mesh_, mesh_.cells[cell]); }, "cell centre");
  return cells;
}

std::vector<Facet> Selector::facets_among(const Selection& selection, std::span<const int> nodes) const {
  std::vector<Facet> facets;
  std::set<std::array<int, 4>> seen;
  const auto is_selected = [&](int node) { return std::ranges::binary_search(nodes, node); };
  const auto take = [&](const std::vector<Facet>& candidates) {
    for (const Facet& facet : candidates) {
      if (std::ranges::all_of(facet.corners(), is_selected) && seen.insert(key_of(facet)).second) {
        facets.push_back(facet);
      }
    }
  };

  const std::vector<int> named = groups(selection);
  if (named.empty()) {
    take(mesh_.boundary_facets());
  }
  for (const int index : named) {
    take(mesh_.groups[index].dimension < mesh_.dimension ? mesh_.facets_of(index) : mesh_.boundary_facets());
  }
  return facets;
}

std::vector<Facet> Selector::facets(const Selection& selection, std::span<const int> nodes,
                                    const Expression& load, const std::string& what) const {
  const std::vector<int> named = groups(selection);
  for (const int index : named) {
    if (const Group& group = mesh_.groups[index]; group.dimension < mesh_.dimension - 1) {
      throw InputError(concat(load.origin(), ": this is ", what, ", but ", describe_group(group), " holds ",
                              kind_of(group.dimension), ". Load a group of ", kind_of(mesh_.dimension - 1),
                              ", however small, or prescribe a displacement here."));
    }
  }
  std::vector<Facet> facets = facets_among(selection, nodes);
  if (!on_any_rank(mesh_.comm, !facets.empty())) {
    throw InputError(concat(load.origin(), ": this is ", what, ", but the selected nodes make up no ",
                            mesh_.dimension == 2 ? "edge" : "face", named.empty() ? " of the boundary" : "",
                            ". Select every corner of at least one, or prescribe a displacement here."));
  }
  return facets;
}

std::vector<Facet> Selector::boundary_facets(const Selection& selection, std::span<const int> nodes,
                                             const Expression& load, const std::string& what) const {
  std::vector<Facet> found = facets(selection, nodes, load, what);
  if (on_any_rank(mesh_.comm, !std::ranges::all_of(found, &Facet::on_boundary))) {
    throw InputError(
        concat(load.origin(), ": part of the group lies inside the body, where ", what,
               " has no direction. Use the options along the axes there, or cut the mesh open along it."));
  }
  return found;
}

}  // namespace cleave
