#include "cleave/meshing/cad_sewing.hpp"

#include "cleave/base/disjoint_sets.hpp"
#include "cleave/meshing/cad_places.hpp"
#include "cleave/meshing/gmsh_library.hpp"

namespace cleave {
namespace {

// Groups the faces that share a corner or the centre of an edge. The centres are needed because the corner of
// a circle may be anywhere on it.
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

// Splits the clusters into skins, each of which bounds one solid. Solids that touch form one cluster. But
// files list one solid after another, so a skin ends where every edge so far has been matched by a coincident
// one.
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

void move_along_x(int dimension, std::span<const int> entities, double shift) {
  if (shift != 0) {
    std::vector<int> pairs = with_dimension(dimension, entities);
    call_gmsh(GMSH(gmshModelOccTranslate), pairs.data(), pairs.size(), shift, 0.0, 0.0);
  }
}

// Returns the solid that the sewn faces bound, or 0. Gmsh's healing could make it too, but would lose the
// poles of cones and spheres.
int solid_within(std::vector<int> faces, double gap) {
  int error = 0;
  int skin = GMSH(gmshModelOccAddSurfaceLoop)(faces.data(), faces.size(), /*tag=*/-1, /*sewing=*/0, &error);
  const int solid = error == 0 ? GMSH(gmshModelOccAddVolume)(&skin, 1, /*tag=*/-1, &error) : 0;
  synchronise_cad();
  return error == 0 && is_closed(solid, faces.size(), gap) ? solid : 0;
}

// Returns one solid for each skin, or none if any fails. Gmsh can only sew all faces at once, so the skins
// are moved apart while it does so.
std::vector<int> solids_of_skins() {
  const auto box = gmsh_box(-1, -1);
  const double gap = 1e-5 * longest_side(box);
  const double spacing = 2 * longest_side(box);
  const std::vector<std::vector<int>> skins = skins_of(gmsh_entities(2), gap);
  for (int k = 0; k < std::ssize(skins); ++k) {
    move_along_x(2, skins[k], k * spacing);
  }
  GmshArray<int> unused;
  int error = 0;
  GMSH(gmshModelOccHealShapes)
  (&unused.data, &unused.size, nullptr, 0, gap, /*fixDegenerated=*/0, /*fixSmallEdges=*/0,
   /*fixSmallFaces=*/0,
   /*sewFaces=*/1, /*makeSolids=*/0, &error);
  synchronise_cad();
  std::map<long, std::vector<int>> sewn;
  for (const int face : gmsh_entities(2)) {
    sewn[std::lround((cad_centre(2, face)[0] - (box[0][0] + box[1][0]) / 2) / spacing)].push_back(face);
  }
  std::vector<int> solids;
  for (int k = 0; k < std::ssize(skins); ++k) {
    solids.push_back(error == 0 && sewn[k].size() == skins[k].size() ? solid_within(sewn[k], gap) : 0);
    if (solids.back() == 0) {
      return {};
    }
  }
  std::vector<int> copied = gmsh_entities(2);
  std::erase_if(copied, [](int face) { return !gmsh_owners(2, face).empty(); });
  remove_from_cad(2, copied);
  for (int k = 0; k < std::ssize(solids); ++k) {
    move_along_x(3, std::array{solids[k]}, -k * spacing);
  }
  synchronise_cad();
  return solids;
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
  std::vector<std::pair<double, int>> by_volume;
  for (const int solid : solids_of_skins()) {
    by_volume.emplace_back(cad_measure(3, solid), solid);
  }
  std::ranges::sort(by_volume, std::greater{});
  std::vector<int> solids;
  for (const auto& entry : by_volume) {
    if (std::ranges::none_of(solids, [&](int& outer) { return hollow_out(outer, entry.second); })) {
      solids.push_back(entry.second);
    }
  }
  return !solids.empty();
}

}  // namespace cleave
