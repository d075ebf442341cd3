// Tracks which points of a crack are closed, under the hybrid split; see model/closure.hpp. Under any other
// split these functions do nothing. They are collective.
#pragma once

#include "cleave/fem/discretisation.hpp"

namespace cleave {

class Closure {
 public:
  // The discretisation must outlive this.
  explicit Closure(Discretisation& fem);

  // A load step starts from the points that the last step's displacement closes, so nothing has to be stored.
  void reset(std::span<const double> displacement);

  // Closes and opens points for this displacement. Returns whether so much has changed that u must be solved
  // for again.
  bool review(std::span<const double> displacement);

 private:
  Discretisation& fem_;
  bool is_used_;
};

}  // namespace cleave
