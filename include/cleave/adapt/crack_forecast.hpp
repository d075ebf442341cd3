// Where cracks are heading. A new mesh costs many sweeps, so it is made fine ahead of the tips as well. A
// wrong forecast costs nodes, and never accuracy.
#pragma once

#include <set>
#include <span>
#include <vector>

#include "cleave/base/point.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {

class CrackForecast {
 public:
  // `width` is that of a crack: about ℓ.
  CrackForecast(MPI_Comm comm, double width) : comm_(comm), width_(width) {}

  // Collective. Takes this rank's points that are in a crack's core now. Each tip is expected to go straight
  // on, `reach` times as far as it has come since the last call.
  void update(std::span<const Point> cracked, double reach);

  // To the nearest expected path, less the doubt, which grows along it. Infinite if there is none.
  [[nodiscard]] double distance_to(const Point& point) const;

 private:
  using Box = std::array<long, 3>;

  struct Path {
    Point start;
    Point direction;
    double length;
  };

  [[nodiscard]] std::vector<Point> newly_cracked(std::span<const Point> cracked);

  MPI_Comm comm_;
  double width_;
  std::set<Box> boxes_;       // of a grid of that width: those that a crack has reached
  std::vector<Point> known_;  // a point in each of them
  std::vector<Path> paths_;
};

}  // namespace cleave
