#include "cleave/mesh/cad_sewing.hpp"

#include "cleave/base/disjoint_sets.hpp"
#include "cleave/mesh/cad_places.hpp"
#include "cleave/mesh/gmsh_library.hpp"

namespace cleave {
namespace {

// The faces that hang together by corners, or the centres of edges, at one place. A circle's corner may be
// anywhere.
std::vector<std::vector<int>> clusters_of(const std::vector<int>& faces, double gap) {
  std::vector<std::pair<Point, int>> corners;
  for (int face = 0; face < std::ssize(faces); ++face) {
    for (const int curve : gmsh_boundary(2, faces[face])) {
      if (cad_measure(1, curve) >= gap) {
        corners.emplace_back(cad_centre(1, curve), face);
      }
      for (const int point : gmsh_boundary(1, curve)) {
        corners.emplace_back(gmsh_box(0, point)[0], face);
      }
    }
  }
  std::ranges::sort(corners);
  DisjointSets sets(faces.size());
  for (auto a = corners.begin(); a != corners.end(); ++a) {
    for (auto b = a + 1; b != corners.end() && b->first[0] - a->first[0] <= gap; ++b) {
      if (distance(a->first, b->first) <= gap) {
        sets.join(a->second, b->second);
      }
    }
  }
  std::vector<std::vector<int>> clusters(faces.size());
  for (int face = 0; face < std::ssize(faces); ++face) {
    clusters[sets.root(face)].push_back(faces[face]);
  }
  std::erase(clusters, std::vector<int>{});
  return clusters;
}

// Solids that touch are one cluster. But files list one solid after another, so a skin ends wherever all
// edges so far have met their twins.
std::vector<std::vector<int>> skins_of(const std::vector<int>& faces, double gap) {
  std::vector<std::vector<int>> skins;
  for (const std::vector<int>& cluster : clusters_of(faces, gap)) {
    std::vector<std::pair<Point, double>> unmet;  // centres and lengths
    for (const int face : cluster) {
      if (unmet.empty()) {
        skins.emplace_back();
      }
      skins.back().push_back(face);
      for (const int curve : gmsh_boundary(2, face)) {
        const double length = cad_measure(1, curve);
        const Point centre = length < gap ? Point{} : cad_centre(1, curve);
        const auto twin = std::ranges::find_if(unmet, [&](const auto& edge) {
          return distance(edge.first, centre) <= gap && std::abs(edge.second - length) <= 10 * gap;
        });
        if (twin != unmet.end()) {
          unmet.erase(twin);
        } else if (length >= gap) {
          unmet.emplace_back(centre, length);
        }
      }
    }
  }
  return skins;
}

// Whether each edge lies between two faces, is the seam of one that closes on itself, or is a pole.
bool is_closed(int solid, std::size_t faces, double gap) {
  std::map<int, int> uses;
  for (const int face : gmsh_boundary(3, solid)) {
    for (const int curve : gmsh_boundary(2, face)) {
      ++uses[curve];
    }
  }
  return gmsh_boundary(3, solid).size() == faces && std::ranges::all_of(uses, [&](const auto& use) {
           return use.second == 2 || cad_measure(1, use.first) < gap;
         });
}

// The solid that they bound, or 0. Healing could make it too, but would lose the poles of cones and spheres.
int solid_within(const std::vector<int>& faces, double gap) {
  std::vector<int> pairs = with_dimension(2, faces);
  GmshArray<int> healed;
  int error = 0;
  GMSH(gmshModelOccHealShapes)
  (&healed.data, &healed.size, pairs.data(), pairs.size(), gap, /*fixDegenerated=*/0, /*fixSmallEdges=*/0,
   /*fixSmallFaces=*/0, /*sewFaces=*/1, /*makeSolids=*/0, &error);
  std::vector<int> sewn;
  for (std::size_t i = 0; i < healed.size; i += 2) {
    if (healed.data[i] == 2) {
      sewn.push_back(healed.data[i + 1]);
    }
  }
  if (error != 0 || sewn.empty()) {
    return 0;
  }
  int skin = GMSH(gmshModelOccAddSurfaceLoop)(sewn.data(), sewn.size(), /*tag=*/-1, /*sewing=*/0, &error);
  const int solid = error == 0 ? GMSH(gmshModelOccAddVolume)(&skin, 1, /*tag=*/-1, &error) : 0;
  synchronise_cad();
  return error == 0 && is_closed(solid, faces.size(), gap) ? solid : 0;
}

// A skin that lies within a solid's material is the wall of a cavity. Then `outer` becomes the hollow solid.
bool hollow_out(int& outer, int inner) {
  const auto around = gmsh_box(3, outer);
  const auto within = gmsh_box(3, inner);
  if (std::ranges::min(difference(within[0], around[0])) <= 0 ||
      std::ranges::min(difference(around[1], within[1])) <= 0) {
    return false;
  }
  std::array pairs{3, outer, 3, inner};
  GmshArray<int> result;
  GmshArray<int*> unused;
  GmshArray<std::size_t> lengths;
  call_gmsh(GMSH(gmshModelOccCut), pairs.data(), 2, pairs.data() + 2, 2, &result.data, &result.size,
            &unused.data, &lengths.data, &unused.size, /*tag=*/-1, /*removeObject=*/0, /*removeTool=*/0);
  synchronise_cad();
  std::vector<int> made;
  for (std::size_t i = 1; i < result.size; i += 2) {
    made.push_back(result.data[i]);
  }
  const bool is_cavity =
      made.size() == 1 && cad_measure(3, outer) - cad_measure(3, made[0]) > 0.999 * cad_measure(3, inner);
  std::erase(made, outer);
  remove_from_cad(3, is_cavity ? std::vector{outer, inner} : made);
  outer = is_cavity ? made.at(0) : outer;
  return is_cavity;
}

}  // namespace

bool sew_faces_into_solids() {
  const double gap = 1e-5 * longest_side(gmsh_box(-1, -1));
  std::vector<std::pair<double, int>> by_volume;
  for (const std::vector<int>& skin : skins_of(gmsh_entities(2), gap)) {
    const int solid = solid_within(skin, gap);
    if (solid == 0) {
      return false;
    }
    by_volume.emplace_back(cad_measure(3, solid), solid);
  }
  std::ranges::sort(by_volume, std::greater{});
  std::vector<int> solids;
  for (const auto& entry : by_volume) {
    if (std::ranges::none_of(solids, [&](int& outer) { return hollow_out(outer, entry.second); })) {
      solids.push_back(entry.second);
    }
  }
  std::vector<int> copied = gmsh_entities(2);
  std::erase_if(copied, [](int face) { return !gmsh_owners(2, face).empty(); });
  remove_from_cad(2, copied);
  return true;
}

}  // namespace cleave
