// Queries Gmsh about the curves and surfaces of a .geo script or a CAD file, which Gmsh calls entities.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "cleave/meshing/geo_script.hpp"
#include "cleave/shape/skin.hpp"

namespace cleave::shape {

// Returns how far an entity can be from the element of its mesh that has these corners.
double search_radius(std::span<const Point> corners);

class Geometry {
 public:
  // Gives a point of an entity by its parametric coordinates.
  struct Place {
    int dimension;
    int entity;
    std::array<double, 2> parameters;  // The second parameter is 0 on a curve.
  };

  explicit Geometry(std::unique_ptr<GeoScript> script) : script_(std::move(script)) {}

  // Returns the model's elements on those curves and surfaces that Gmsh can evaluate.
  std::vector<EntityPart> parts(const WholeMesh& mesh, const GmshModel& model);

  // Finds a point of the entity within the element that has these corners. On some entities this takes
  // milliseconds.
  std::optional<Place> locate(int dimension, int entity, std::span<const Point> corners);

  // Returns the point of the entity that is nearest to `target`, starting from a place close by. The
  // tolerance along the entity is a tiny fraction of `length`. Returns nothing if the point is more than
  // `reach` from the target.
  std::optional<Point> project(const Place& start, const Point& target, double length, double reach);

 private:
  [[nodiscard]] std::optional<Place> search(int dimension, int entity, const Point& target,
                                            double reach) const;
  [[nodiscard]] std::optional<Point> position(const Place& place) const;
  [[nodiscard]] std::optional<Point> gauss_newton(Place place, const Point& target, double tolerance) const;
  [[nodiscard]] std::vector<Point> samples(int dimension, int entity) const;
  Entity classify(const WholeMesh& mesh, const ElementBlock& block, std::span<const EntityPart> parts);

  std::unique_ptr<GeoScript> script_;
};

}  // namespace cleave::shape
