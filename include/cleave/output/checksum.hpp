// Tells whether arrays that the ranks share are read as they were written.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <string>

#include "cleave/base/text.hpp"
#include "cleave/petsc/error.hpp"

namespace cleave {

// A sum of terms that each mix an entry with its place, so that it does not depend on the slabs. Old
// checkpoints hold it: keep it as it is.
class Checksum {
 public:
  // The next array; `place` is that of this rank's first entry.
  void add(std::span<const double> entries, std::uint64_t place) {
    for (const double entry : entries) {
      const std::uint64_t term = std::bit_cast<std::uint64_t>(entry) + 0x9e3779b97f4a7c15U * ++place;
      const std::uint64_t mixed = (term ^ (term >> 32U)) * 0xd6e8feb86659fd93U;
      sum_ += weight_ * (mixed ^ (mixed >> 32U));
    }
    weight_ += 2;
  }

  // Collective.
  [[nodiscard]] std::string text(MPI_Comm comm) const {
    std::uint64_t sum = 0;
    check(MPI_Allreduce(&sum_, &sum, 1, MPI_UINT64_T, MPI_SUM, comm));
    return concat(std::hex, sum);
  }

 private:
  std::uint64_t sum_ = 0;
  std::uint64_t weight_ = 1;
};

}  // namespace cleave
