#include "cleave/linear/spectrum.hpp"

#include <petscsys.h>
// It needs the one above.
#include <petscblaslapack.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace cleave {

Spectrum::Spectrum(std::vector<double> matrix)
    : values_(std::lround(std::sqrt(matrix.size()))), vectors_(std::move(matrix)) {
  auto order = static_cast<PetscBLASInt>(size());
  for (std::size_t i = 0; i < size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      vectors_[i * size() + j] = (vectors_[i * size() + j] + vectors_[j * size() + i]) / 2;
    }
  }
  std::vector<double> work(3 * size());
  auto room = static_cast<PetscBLASInt>(work.size());
  PetscBLASInt failure = 0;
  if (order > 0) {
    LAPACKsyev_("V", "U", &order, vectors_.data(), &order, values_.data(), work.data(), &room, &failure);
  }
  if (failure != 0) {  // only for entries that are not finite, and so is every solution then
    std::ranges::fill(values_, std::numeric_limits<double>::quiet_NaN());
  }
}

std::vector<double> Spectrum::solve(std::span<const double> rhs, double floor) const {
  std::vector<double> solution(size());
  for (std::size_t k = 0; k < size(); ++k) {
    if (floor > 0 || !is_null(k)) {
      const double factor =
          std::inner_product(rhs.begin(), rhs.end(), vector(k).begin(), 0.0) / std::max(values_[k], floor);
      for (std::size_t i = 0; i < size(); ++i) {
        solution[i] += factor * vector(k)[i];
      }
    }
  }
  return solution;
}

}  // namespace cleave
