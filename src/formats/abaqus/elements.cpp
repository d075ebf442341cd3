#include "cleave/formats/abaqus/elements.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "cleave/base/error.hpp"
#include "cleave/base/words.hpp"

namespace cleave::abaqus {
namespace {

// A type's name is its family's, the number of its nodes, and letters that say how it is integrated.
struct Family {
  std::string_view prefix;
  int dimension;
  Role role;
  const char* plane = "";
};

constexpr auto families = std::to_array<Family>({{"CPS", 2, Role::continuum, "stress"},
                                                 {"M3D", 2, Role::continuum, "stress"},
                                                 {"CPE", 2, Role::continuum, "strain"},
                                                 {"CPEG", 2, Role::continuum, "strain"},
                                                 {"CAX", 2, Role::continuum, "axisymmetric"},
                                                 {"CGAX", 2, Role::continuum, "axisymmetric"},
                                                 {"DCAX", 2, Role::continuum, "axisymmetric"},
                                                 {"DC2D", 2, Role::continuum},
                                                 {"C2D", 2, Role::continuum},
                                                 {"C3D", 3, Role::continuum},
                                                 {"DC3D", 3, Role::continuum},
                                                 {"S", 2, Role::shell, "stress"},
                                                 {"DS", 2, Role::shell, "stress"},
                                                 {"STRI", 2, Role::shell, "stress"},
                                                 {"SFM3D", 2, Role::structure},
                                                 {"R3D", 2, Role::structure},
                                                 {"T2D", 1, Role::structure},
                                                 {"T3D", 1, Role::structure},
                                                 {"R2D", 1, Role::structure},
                                                 {"C1D", 1, Role::structure}});

// Cohesive elements, gaskets and continuum shells.
constexpr std::array layers{"COH", "GK", "SC6", "SC8", "CSS"};

bool is_among(std::span<const int> nodes, int node) { return std::ranges::find(nodes, node) != nodes.end(); }

}  // namespace

std::optional<ElementType> type_with(int dimension, int nodes) {
  static const std::map<std::pair<int, int>, int> gmsh_types{
      {{0, 1}, 15},  {{1, 2}, 1},   {{1, 3}, 8},   {{2, 3}, 2},   {{2, 4}, 3},  {{2, 6}, 9},
      {{2, 8}, 16},  {{2, 9}, 10},  {{3, 4}, 4},   {{3, 5}, 7},   {{3, 6}, 6},  {{3, 8}, 5},
      {{3, 10}, 11}, {{3, 13}, 19}, {{3, 15}, 18}, {{3, 20}, 17}, {{3, 27}, 12}};
  const auto found = gmsh_types.find({dimension, nodes});
  return found == gmsh_types.end() ? std::nullopt : element_type(found->second);
}

ElementKind element_kind(const std::string& name) {
  if (std::ranges::any_of(layers, [&](const char* prefix) { return name.starts_with(prefix); })) {
    return {name, Role::layer};
  }
  if (name.starts_with("B2") || name.starts_with("B3")) {  // a beam's last digit is its order
    return {name, Role::structure, type_with(1, name[2] == '2' ? 3 : 2)};
  }
  for (const auto& [prefix, dimension, role, plane] : families) {
    int nodes = 0;
    if (name.starts_with(prefix)) {
      std::from_chars(name.data() + prefix.size(), name.data() + name.size(), nodes);
    }
    if (const auto type = type_with(dimension, name == "STRI65" && nodes > 0 ? 6 : nodes)) {
      return {name, role, type, plane};
    }
  }
  return {name};
}

ElementType linear_type(int dimension, int corners) { return type_with(dimension, corners).value(); }

std::span<const int> gmsh_order(const ElementType& type) {
  static const std::map<std::pair<int, int>, std::vector<int>> orders{
      {{1, 3}, {0, 2, 1}},
      {{3, 10}, {0, 1, 2, 3, 4, 5, 6, 7, 9, 8}},
      {{3, 13}, {0, 1, 2, 3, 4, 5, 8, 9, 6, 10, 7, 11, 12}},
      {{3, 15}, {0, 1, 2, 3, 4, 5, 6, 8, 12, 7, 13, 14, 9, 11, 10}},
      {{3, 20}, {0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 16, 9, 17, 10, 18, 19, 12, 15, 13, 14}}};
  static constexpr std::array same{0, 1, 2, 3, 4, 5, 6, 7};
  const int count = type.corners + type.edge_nodes();
  const auto found = orders.find({type.dimension, count});
  return found == orders.end() ? std::span<const int>(same).first(count) : found->second;
}

const std::vector<std::vector<int>>& faces_of(const ElementType& type) {
  static const std::map<std::pair<int, int>, std::vector<std::vector<int>>> faces{
      {{1, 2}, {{0}, {1}}},
      {{2, 3}, {{0, 1}, {1, 2}, {2, 0}}},
      {{2, 4}, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
      {{3, 4}, {{0, 1, 2}, {0, 3, 1}, {1, 3, 2}, {2, 3, 0}}},
      {{3, 5}, {{0, 1, 2, 3}, {0, 4, 1}, {1, 4, 2}, {2, 4, 3}, {3, 4, 0}}},
      {{3, 6}, {{0, 1, 2}, {3, 5, 4}, {0, 3, 4, 1}, {1, 4, 5, 2}, {2, 5, 3, 0}}},
      {{3, 8}, {{0, 1, 2, 3}, {4, 7, 6, 5}, {0, 4, 5, 1}, {1, 5, 6, 2}, {2, 6, 7, 3}, {3, 7, 4, 0}}}};
  return faces.at({type.dimension, type.corners});
}

std::vector<int> distinct_nodes(std::span<const int> corners, std::span<const int> places) {
  std::vector<int> nodes;
  for (const int place : places) {
    if (!is_among(nodes, corners[place])) {
      nodes.push_back(corners[place]);
    }
  }
  return nodes;
}

std::vector<int> collapsed(const ElementType& type, std::span<const int> corners) {
  static constexpr std::array all{0, 1, 2, 3, 4, 5, 6, 7};
  std::vector<int> nodes = distinct_nodes(corners, std::span(all).first(corners.size()));
  if (nodes.size() == corners.size()) {
    return nodes;
  }
  // The faces that are left tell the shape.
  std::array<std::vector<std::vector<int>>, 5> with_corners;
  for (const std::vector<int>& places : faces_of(type)) {
    std::vector<int> face = distinct_nodes(corners, places);
    with_corners.at(face.size()).push_back(std::move(face));
  }
  const auto& triangles = with_corners[3];
  const auto& quadrilaterals = with_corners[4];
  const std::array counts{nodes.size(), triangles.size(), quadrilaterals.size()};
  using Counts = decltype(counts);
  if (type.dimension == 2 ? nodes.size() == 3 && with_corners[2].size() == 3 : counts == Counts{4, 4, 0}) {
    return nodes;
  }
  if (counts == Counts{5, 4, 1}) {
    std::vector<int> pyramid = quadrilaterals[0];
    pyramid.push_back(*std::ranges::find_if(nodes, [&](int node) { return !is_among(pyramid, node); }));
    return pyramid;
  }
  if (counts == Counts{6, 2, 3}) {
    std::vector<int> prism = triangles[0];
    for (const int foot : triangles[0]) {
      const auto is_above = [&](int node) {
        return std::ranges::count_if(quadrilaterals, [&](const std::vector<int>& side) {
                 return is_among(side, foot) && is_among(side, node);
               }) == 2;
      };
      const auto top = std::ranges::find_if(triangles[1], is_above);
      prism.push_back(top == triangles[1].end() ? foot : *top);
    }
    return prism;
  }
  return {corners.begin(), corners.end()};
}

}  // namespace cleave::abaqus
