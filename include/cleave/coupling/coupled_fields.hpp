// All couplings of a problem on one mesh. The functions are collective, and do nothing if there is no
// coupling.
#pragma once

#include <memory>

#include "cleave/coupling/coupled_field.hpp"

namespace cleave {

// The size of the loads that act inside the material. Their forces balance within the body, so they show in
// no reaction, and tolerances must be measured against this instead. It is all 0 where there are no such
// loads.
struct InnerLoads {
  // It is a tenth of the force that would hold a mean cross-section of the body at rest.
  double force = 0;

  // It is a measure of what the user prescribes, and is as smooth in time as that is.
  double level = 0;

  // Whether most of their nodal forces only make the body change its shape, and cause no stress.
  bool are_mostly_free = false;
};

class CoupledFields {
 public:
  // Throws InputError if a coupling does not fit the mesh.
  explicit CoupledFields(const CouplingSite& site);

  // They are in the order of Problem::couplings.
  [[nodiscard]] std::span<const std::unique_ptr<CoupledField>> all() const { return fields_; }

  // These call the functions of CoupledField on each.
  void save(FieldSet& fields) const;
  void load(const State& accepted);
  void resume(const FieldSet& iterate);
  void follow_damage();
  void advance(double from, double to);
  void scale(double factor, double t);

  // Returns the values of each of coupled_loads(problem).
  [[nodiscard]] std::vector<LoadPoint> load_points() const;

  // Returns the one multiplier that a problem may have, or null.
  [[nodiscard]] Multiplier* multiplier() const { return multiplier_; }

  [[nodiscard]] InnerLoads inner_loads() const;

  // Returns the smallest size that any coupling wants for each local cell, or nothing if no cell is too
  // large.
  [[nodiscard]] std::optional<std::vector<double>> wanted_sizes() const;

 private:
  std::vector<std::unique_ptr<CoupledField>> fields_;
  Multiplier* multiplier_ = nullptr;
  bool has_eigenstrain_;
  double section_ = 0;  // the body's volume over its length
};

}  // namespace cleave
