// The eigenvalues of a small symmetric matrix, for equations that may be singular.
#pragma once

#include <span>
#include <vector>

namespace cleave {

class Spectrum {
 public:
  Spectrum() = default;

  // Takes the symmetric part of a square matrix, given row after row.
  explicit Spectrum(std::vector<double> matrix);

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] double value(std::size_t k) const { return values_[k]; }  // in rising order
  [[nodiscard]] std::span<const double> vector(std::size_t k) const {
    return std::span(vectors_).subspan(k * size(), size());
  }

  // Whether an eigenvalue is round-off beside the largest.
  [[nodiscard]] bool is_null(std::size_t k) const { return values_[k] <= 1e-12 * values_.back(); }

  // The least-squares solution of least norm. With a `floor`, lower eigenvalues count as that instead.
  [[nodiscard]] std::vector<double> solve(std::span<const double> rhs, double floor = 0) const;

 private:
  std::vector<double> values_;
  std::vector<double> vectors_;
};

}  // namespace cleave
