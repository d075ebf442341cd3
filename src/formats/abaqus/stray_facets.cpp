#include "cleave/formats/abaqus/stray_facets.hpp"

#include <algorithm>
#include <map>

#include "cleave/base/disjoint_sets.hpp"

namespace cleave::abaqus {
namespace {

constexpr double fold_cosine = 0.75;  // about 40°

using FacetsAtNodes = std::map<int, std::vector<int>>;

std::vector<std::vector<int>> loaded_facets(const Place& place, const Body& body) {
  Place loaded;
  std::ranges::copy_if(place.parts, std::back_inserter(loaded.parts),
                       [&](const std::vector<int>& part) { return std::ssize(part) >= body.dimension(); });
  for (const int cell : place.cells) {
    body.add_free_faces(cell, loaded);
  }
  return std::move(loaded.parts);
}

// Returns the direction of an edge or the normal of a face. Its sign is arbitrary.
Point orientation_of(const std::vector<int>& facet, const Body& body) {
  const auto span = [&](int from, int to) { return difference(body.position(to), body.position(from)); };
  return unit_along(facet.size() == 2 ? span(facet[0], facet[1])
                                      : cross(span(facet[0], facet[2]), span(facet[1], facet.back())));
}

DisjointSets smooth_patches(const FacetsAtNodes& facets_at, const std::vector<Point>& orientations) {
  DisjointSets patches(orientations.size());
  for (const auto& [node, facets] : facets_at) {
    std::vector<int> unlike;  // It holds one facet for each orientation at this node.
    for (const int facet : facets) {
      const auto like = std::ranges::find_if(unlike, [&](int other) {
        return std::abs(dot(orientations[facet], orientations[other])) > fold_cosine;
      });
      if (like == unlike.end()) {
        unlike.push_back(facet);
      } else {
        patches.join(facet, *like);
      }
    }
  }
  return patches;
}

}  // namespace

int count_stray_facets(const Place& place, const Body& body) {
  const std::vector<std::vector<int>> facets = loaded_facets(place, body);
  FacetsAtNodes facets_at;
  std::vector<Point> orientations;
  for (int facet = 0; facet < std::ssize(facets); ++facet) {
    orientations.push_back(orientation_of(facets[facet], body));
    for (const int node : facets[facet]) {
      facets_at[node].push_back(facet);
    }
  }
  DisjointSets patches = smooth_patches(facets_at, orientations);

  std::vector<bool> is_meant(facets.size());
  for (const auto& [node, around] : facets_at) {
    const int patch = patches.root(around[0]);
    if (std::ranges::all_of(around, [&](int facet) { return patches.root(facet) == patch; })) {
      is_meant[patch] = true;
    }
  }
  // On a coarse curve every facet is a patch, and only those at its ends have a node to themselves.
  std::vector<bool> is_needed = is_meant;
  for (const auto& [node, around] : facets_at) {
    if (std::ranges::none_of(around, [&](int facet) -> bool { return is_meant[patches.root(facet)]; })) {
      std::ranges::for_each(around, [&](int facet) { is_needed[patches.root(facet)] = true; });
    }
  }

  int count = 0;
  for (int facet = 0; facet < std::ssize(facets); ++facet) {
    count += is_needed[patches.root(facet)] ? 0 : 1;
  }
  return count;
}

}  // namespace cleave::abaqus
