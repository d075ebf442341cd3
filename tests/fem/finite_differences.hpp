// Tools for comparing assembled derivatives with finite differences.
#pragma once

#include <algorithm>
#include <numeric>
#include <random>

#include "cleave/linear/nodal_matrix.hpp"

namespace cleave {

using Values = std::vector<double>;

inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

inline Values random_values(std::mt19937& engine, std::size_t size, double low, double high) {
  Values values(size);
  std::generate(values.begin(), values.end(),
                [&] { return std::uniform_real_distribution(low, high)(engine); });
  return values;
}

inline Values moved(Values values, double step, const Values& direction) {
  std::transform(values.begin(), values.end(), direction.begin(), values.begin(),
                 [&](double value, double change) { return value + step * change; });
  return values;
}

inline double bilinear(const NodalMatrix& matrix, const Values& a, const Values& b) {
  VecHandle vector;
  VecHandle product;
  check(MatCreateVecs(matrix.mat(), vector.out(), product.out()));
  std::copy(b.begin(), b.end(), VecWriter(vector).begin());
  check(MatMult(matrix.mat(), vector, product));
  return dot(a, VecReader(product));
}

}  // namespace cleave
