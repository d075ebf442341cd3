// Questions to Gmsh about the curves and surfaces of a .geo.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "cleave/meshing/geo_script.hpp"
#include "cleave/shape/skin.hpp"

namespace cleave::shape {

// How far an entity can be from an element of its mesh.
double reach_of(std::span<const Point> corners);

class Geometry {
 public:
  struct Place {
    int dimension;
    int entity;
    std::array<double, 2> parameters;  // the second is 0 on a curve
  };

  explicit Geometry(std::unique_ptr<GeoScript> script) : script_(std::move(script)) {}

  // The model's elements on the curves and surfaces that Gmsh can answer for.
  std::vector<EntityPart> parts(const WholeMesh& mesh, const GmshModel& model);

  // A place on the entity within the element with these corners. On some entities this takes milliseconds.
  std::optional<Place> locate(int dimension, int entity, std::span<const Point> corners);

  // The point of the entity that is nearest to `target`, found from a place close by. It is sought to a tiny
  // part of `length` along the entity, and refused if it is more than `reach` away.
  std::optional<Point> project(const Place& start, const Point& target, double length, double reach);

 private:
  [[nodiscard]] std::optional<Place> search(int dimension, int entity, const Point& target,
                                            double reach) const;
  [[nodiscard]] std::optional<Point> position(const Place& place) const;
  [[nodiscard]] std::optional<Point> descend(Place place, const Point& target, double tolerance) const;
  [[nodiscard]] std::vector<Point> samples(int dimension, int entity) const;
  Entity classify(const WholeMesh& mesh, const ElementBlock& block, std::span<const EntityPart> parts);

  std::unique_ptr<GeoScript> script_;
};

}  // namespace cleave::shape
