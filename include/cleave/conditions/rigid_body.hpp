// Nodes that move as one rigid body, u = U + θ × (x - centre): a pin or a platen.
//
// Its motion is no unknown of its own, but is read off its nodes. Fields hold the owned nodes, and all
// functions are collective but those that add something, and `load`.
#pragma once

#include <vector>

#include "cleave/linear/spectrum.hpp"
#include "cleave/mesh/geometry.hpp"
#include "cleave/problem/problem.hpp"

namespace cleave {

class RigidBody {
 public:
  // Along the three axes, then about them: a displacement and a rotation, or a force and a moment.
  using Six = std::array<double, 6>;

  // What another condition holds one of the nodes along. It holds the whole body.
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

  // Moves the nodes to the nearest rigid motion that has the values of time t, and keeps what they have along
  // the restraints. Throws InputError if there is none.
  void prescribe(double t, std::span<double> displacement) const;

  // Adds nodal forces that have the given force and moment.
  void add_load(double t, std::span<double> force) const;
  [[nodiscard]] Six load(double t) const;

  // The motions that are left free, as orthonormal fields.
  [[nodiscard]] std::size_t free_modes() const { return modes_.size(); }
  void add_mode(std::size_t mode, std::span<double> field) const { add_motion(modes_[mode], field); }
  void keep_free_part(std::span<double> field) const;

  [[nodiscard]] Six motion(std::span<const double> displacement) const;
  [[nodiscard]] Six resultant(std::span<const double> force) const;

 private:
  // In these, rotations are times the radius and moments over it, so that all six are alike in size.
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
  Spectrum inertia_;          // of that
  Spectrum held_;             // of the same sum over what is prescribed or restrained
  std::vector<Six> modes_;
};

}  // namespace cleave
