// A set of nodes that move as one rigid body, u = U + θ × (x - centre), as a pin or a platen does.
//
// The body's motion is not an unknown of its own, but is read from its nodes. Fields hold the owned nodes.
// All functions are collective, except `load` and those whose names begin with "add".
#pragma once

#include <vector>

#include "cleave/linear/spectrum.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

class RigidBody {
 public:
  // It has three components along the axes and three about them: a displacement and a rotation, or a force
  // and a moment.
  using Six = std::array<double, 6>;

  // A direction along which another condition holds one of the nodes. That holds the whole body.
  struct Restraint {
    int node;
    Point direction;
    std::string origin;
  };

  // The mesh and the condition must outlive this.
  RigidBody(const Mesh& mesh, const Condition& condition, std::vector<int> nodes, const Point& centre,
            std::vector<Restraint> restraints);

  [[nodiscard]] const Condition& condition() const { return condition_; }
  [[nodiscard]] std::span<const int> nodes() const { return nodes_; }

  // Moves the nodes to the nearest rigid motion that has the values of time t, and keeps their displacements
  // along the restraints. Throws InputError if no such motion exists.
  void prescribe(double t, std::span<double> displacement) const;

  // Adds nodal forces that have the given force and moment.
  void add_load(double t, std::span<double> force) const;
  [[nodiscard]] Six load(double t) const;

  // These deal with the rigid motions that remain free, which form orthonormal fields.
  [[nodiscard]] std::size_t free_modes() const { return modes_.size(); }
  void add_mode(std::size_t mode, std::span<double> field) const { add_motion(modes_[mode], field); }
  void keep_free_part(std::span<double> field) const;

  [[nodiscard]] Six motion(std::span<const double> displacement) const;
  [[nodiscard]] Six resultant(std::span<const double> force) const;

 private:
  // In these functions, rotations are multiplied by the radius and moments are divided by it, so that all six
  // components have the same unit.
  [[nodiscard]] Six row(int node, const Point& direction) const;
  [[nodiscard]] Six moments_of(std::span<const double> field) const;
  [[nodiscard]] Six free_part(const Six& moments) const;
  void add_motion(std::span<const double> motion, std::span<double> field) const;
  void set_motion(const Six& motion, std::span<double> field) const;

  [[nodiscard]] bool is_prescribed(int k) const;
  void find_modes();
  void require_agreement(const Six& motion, std::span<const double> displacement, double t) const;

  const Mesh& mesh_;
  const Condition& condition_;
  std::vector<int> nodes_;
  Point centre_;
  double radius_ = 0;
  std::vector<Restraint> restraints_;
  std::vector<double> gram_;  // Σ row ⊗ row over all the nodes' axes
  Spectrum inertia_;          // the eigenvalues of that matrix
  Spectrum held_;             // those of the same sum over the prescribed and restrained directions
  std::vector<Six> modes_;
};

}  // namespace cleave
