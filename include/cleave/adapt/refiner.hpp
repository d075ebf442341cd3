// Makes finer meshes of one start mesh: cuts, keeps to the true shape and to the limit on nodes, and
// rebalances. All functions are collective.
#pragma once

#include <memory>

#include "cleave/adapt/bisection.hpp"
#include "cleave/problem/problem.hpp"
#include "cleave/record/state.hpp"
#include "cleave/shape/true_shape.hpp"

namespace cleave {

// Its message has the cause and the cure.
class TooManyNodes : public Error {
 public:
  explicit TooManyNodes(const std::string& message) : Error(ExitStatus::failure, message) {}
};

class Refiner {
 public:
  using Test = decltype(Bisection::is_too_large);
  using Report = std::function<void(const std::string&)>;

  // The problem must outlive this. Only rank 0 has the shape.
  Refiner(const Problem& problem, std::unique_ptr<TrueShape> shape, long most_nodes)
      : problem_(problem), shape_(std::move(shape)), most_nodes_(most_nodes) {}

  // The mesh for the first step, with its curves and what the user has selected resolved. If that takes
  // very many nodes, `report` hears of it on the way. Throws InputError.
  [[nodiscard]] Mesh prepare(Mesh mesh, const Report& report = {}) const;

  // Carries `handover` along. Throws TooManyNodes.
  [[nodiscard]] Mesh refine(const Mesh& mesh, const Test& is_too_large, Handover& handover) const;

 private:
  using SizesFor = std::function<std::vector<double>(const Mesh&, const std::vector<bool>& is_new)>;

  [[nodiscard]] Mesh resolve(Mesh mesh, const SizesFor& sizes_for, const std::string& what,
                             const Report& report) const;
  [[nodiscard]] Refinement cut(const Mesh& mesh, const Test& is_too_large) const;

  const Problem& problem_;
  std::unique_ptr<TrueShape> shape_;
  long most_nodes_;
};

}  // namespace cleave
