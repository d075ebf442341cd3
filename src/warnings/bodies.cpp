// Bodies that lie against or inside each other without being joined. Points of each are looked for in the
// cells of the others.
#include <algorithm>

#include "cleave/base/file_format.hpp"
#include "cleave/base/text.hpp"
#include "cleave/fem/placement.hpp"
#include "cleave/mesh/twins.hpp"
#include "cleave/warnings/checks.hpp"

namespace cleave::warnings {
namespace {

struct Sample {
  Point point;   // that is looked for
  Bounds place;  // what it stands for
  double measure;
  int body;
};

struct Meeting {
  Bounds bounds;
  double measure = 0;
};

// Those that lie in another body's box, thinned out to a number that every rank can hold.
std::vector<Sample> shared_samples(MPI_Comm comm, const Bodies& bodies, std::vector<Sample> own) {
  constexpr double most = 20000;
  std::erase_if(own, [&](const Sample& sample) {
    for (int body = 0; body < bodies.count(); ++body) {
      if (body != sample.body && bodies.bounds[body].contains(sample.point, 0)) {
        return false;
      }
    }
    return true;
  });
  const auto stride = 1 + static_cast<std::size_t>(global_sum(comm, static_cast<double>(own.size())) / most);
  std::vector<Sample> kept;
  for (std::size_t i = 0; i < own.size(); i += stride) {
    kept.push_back(own[i]);
    kept.back().measure *= static_cast<double>(stride);
  }
  std::vector<Sample> all = from_all_ranks(comm, kept);
  std::ranges::stable_sort(all, {}, [](const Sample& sample) { return skew_height(sample.point); });
  return all;
}

Bounds box_of(const Mesh& mesh, std::span<const int> nodes) {
  Bounds box;
  for (const int node : nodes) {
    box.include(mesh.coordinates[node]);
  }
  return box;
}

// Of the samples that lie in a cell of another body. Both bodies have samples there, so each counts half.
Meeting meeting_of(const Mesh& mesh, const Bodies& bodies, std::vector<Sample> own) {
  const std::vector<Sample> samples = shared_samples(mesh.comm, bodies, std::move(own));
  const auto height = [](const Sample& sample) { return skew_height(sample.point); };
  std::vector<int> hosts(samples.size(), -1);
  for (std::size_t index = 0; index < mesh.cells.size() && !samples.empty(); ++index) {
    const Cell& cell = mesh.cells[index];
    const Bounds box = box_of(mesh, cell.corners());
    const auto last = std::ranges::upper_bound(samples, skew_height(box.upper()), {}, height);
    for (auto sample = std::ranges::lower_bound(samples, skew_height(box.lower()), {}, height); sample < last;
         ++sample) {
      if (sample->body != bodies.of_cell[index] && box.contains(sample->point, 0) &&
          lies_in(mesh, cell, sample->point)) {
        hosts[sample - samples.begin()] = bodies.of_cell[index];
      }
    }
  }
  check(
      MPI_Allreduce(MPI_IN_PLACE, hosts.data(), static_cast<int>(hosts.size()), MPI_INT, MPI_MAX, mesh.comm));
  Meeting meeting;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (hosts[i] >= 0) {
      meeting.bounds.include(bodies.bounds[hosts[i]].nearest_to(samples[i].place.lower()));
      meeting.bounds.include(bodies.bounds[hosts[i]].nearest_to(samples[i].place.upper()));
      meeting.measure += samples[i].measure / 2;
    }
  }
  return meeting;
}

// A little outside each facet of the boundary: enough to cross the gaps between two meshes of one curve.
std::vector<Sample> samples_beyond_boundary(const MeshScene& scene, const Bodies& bodies) {
  const Mesh& mesh = scene.mesh;
  std::vector<int> of_node(mesh.coordinates.size(), -1);
  constexpr int joint = -2;
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (const int node : mesh.cells[cell].corners()) {
      of_node[node] =
          of_node[node] == -1 || of_node[node] == bodies.of_cell[cell] ? bodies.of_cell[cell] : joint;
    }
  }
  std::vector<Sample> samples;
  for (const Facet& facet : scene.boundary) {
    const int body = of_node[facet.nodes[0]];
    if (scene.owns(facet) && body != joint) {
      const Point area = area_of(mesh, facet);
      const Bounds box = box_of(mesh, facet.corners());
      Point point = centre_of(mesh, facet);
      add_scaled(point, 0.05 * box.size() / norm(area), area);
      point[2] = mesh.dimension == 2 ? box.lower()[2] : point[2];
      samples.push_back({point, box, norm(area), body});
    }
  }
  return samples;
}

std::string cure_for_pieces(const MeshScene& scene) {
  return concat(" Join them ", how_to_join(scene.problem.mesh), ".");
}

}  // namespace

Message overlap(const MeshScene& scene, const Bodies& bodies) {
  const Mesh& mesh = scene.mesh;
  if (bodies.count() == 1) {
    return std::nullopt;
  }
  std::vector<Sample> centres;
  double volume = 0;
  for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
    if (const Cell& cell = mesh.cells[index]; cell.owned) {
      const Bounds box = box_of(mesh, cell.corners());
      Point centre = centre_of(mesh, cell);
      centre[2] = mesh.dimension == 2 ? box.lower()[2] : centre[2];
      centres.push_back({centre, box, scene.volumes[index], bodies.of_cell[index]});
      volume += scene.volumes[index];
    }
  }
  const Meeting meeting = meeting_of(mesh, bodies, std::move(centres));
  volume = global_sum(mesh.comm, volume);
  if (meeting.measure == 0) {
    return std::nullopt;
  }
  return concat("the mesh is in ", bodies.count(), " pieces, and they overlap at ",
                scene.rounding.text(meeting.bounds), ". The material there counts twice, which adds ",
                percent(meeting.measure / (volume - meeting.measure)),
                " to the part, and no force passes between the pieces.", cure_for_pieces(scene));
}

Message pieces(const MeshScene& scene, const Bodies& bodies) {
  if (bodies.count() == 1) {
    return std::nullopt;
  }
  const std::string start = concat("the mesh is in ", bodies.count(), " pieces that touch at ");
  const Meeting meeting = meeting_of(scene.mesh, bodies, samples_beyond_boundary(scene, bodies));
  if (meeting.measure > 0) {
    return concat(start, scene.rounding.text(meeting.bounds), " but are not joined there. That is a cut of ",
                  scene.mesh.dimension == 2 ? "length " : "area ", roughly(meeting.measure),
                  " which carries no force at all, not even pressure.", cure_for_pieces(scene));
  }
  if (!bodies.joints.empty()) {
    return concat(
        start, scene.rounding.text(bodies.joints[0].position), ", where they share nodes but no ",
        scene.mesh.dimension == 2 ? "edge" : "face",
        ". Such a joint has no strength, and all of its stiffness depends on the cells. Give it a width, or "
        "part the pieces.");
  }
  return std::nullopt;
}

}  // namespace cleave::warnings
