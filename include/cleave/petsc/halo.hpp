// Traffic between the owners of nodes and their ghosts.
//
// Every call is collective, and takes `per_node` values for each owned node and then for each ghost.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "cleave/petsc/handle.hpp"
#include "cleave/petsc/record_type.hpp"

namespace cleave {

class Halo {
 public:
  Halo() = default;

  // `rows` has the local nodes' numbers, which count rank after rank through the owned nodes.
  Halo(MPI_Comm comm, int owned_nodes, std::span<const PetscInt> rows);

  // Copies the owners' values to the ghosts.
  template <class Value>
  void spread(std::vector<Value>& values, int per_node = 1) const {
    static_assert(std::is_trivially_copyable_v<Value> && sizeof(Value) % sizeof(int) == 0);
    spread_records(values.data(), per_node * sizeof(Value));
  }

  // Adds the ghosts' values to their owners'.
  void collect(std::vector<double>& values, int per_node) const;

 private:
  void spread_records(void* records, std::size_t bytes) const;

  std::size_t owned_nodes_ = 0;
  SfHandle graph_;  // null on one rank
  mutable std::map<std::size_t, RecordType> copied_types_;
  mutable std::map<int, RecordType> summed_types_;
};

}  // namespace cleave
