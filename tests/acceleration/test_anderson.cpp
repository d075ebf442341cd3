#include <gtest/gtest.h>

#include <cmath>

#include "cleave/acceleration/anderson.hpp"
#include "cleave/petsc/handle.hpp"
#include "cleave/petsc/options.hpp"

namespace cleave {
namespace {

using Values = std::vector<double>;
constexpr int size = 23;

Values contraction(std::span<const double> x) {
  Values image(size);
  for (int i = 0; i < size; ++i) {
    image[i] = 0.6 * std::sin(x[(i + 1) % size] + 0.1 * i) + 0.35 * x[i] * i / size + 0.2;
  }
  return image;
}

template <class Map>
Values iterate(Anderson anderson, Values x, int count, const Map& map) {
  for (int i = 0; i < count; ++i) {
    Values image = map(x);
    anderson.record(x, image);
    anderson.mix(image);
    x = image;
  }
  return x;
}

// SNESANDERSON with the map as its left preconditioner is the classic method.
Values iterate_with_petsc(int depth, int count) {
  VecHandle x;
  check(VecCreateSeq(PETSC_COMM_SELF, size, x.out()));
  const VecHandle residual = duplicate(x);
  SnesHandle snes;
  check(SNESCreate(PETSC_COMM_SELF, snes.out()));
  check(SNESSetType(snes, SNESANDERSON));
  const auto function = [](SNES /*snes*/, Vec at, Vec result, void* /*context*/) {
    return callback([&] {
      const Values image = contraction(VecReader(at));
      std::copy(image.begin(), image.end(), VecWriter(result).begin());
      check(VecAYPX(result, -1, at));
    });
  };
  check(SNESSetFunction(snes, residual, function, nullptr));
  check(SNESSetNPCSide(snes, PC_LEFT));
  SNES shell = nullptr;
  check(SNESGetNPC(snes, &shell));
  check(SNESSetType(shell, SNESSHELL));
  check(SNESShellSetSolve(shell, [](SNES /*shell*/, Vec at) {
    return callback([&] {
      const Values image = contraction(VecReader(at));
      std::copy(image.begin(), image.end(), VecWriter(at).begin());
    });
  }));
  check(PetscOptionsSetValue(nullptr, "-snes_anderson_m", std::to_string(depth).c_str()));
  check(SNESSetFromOptions(snes));
  check(SNESSetTolerances(snes, 0, 0, 0, count, 1000));
  check(SNESSolve(snes, nullptr, x));
  const VecReader result(x);
  return {result.begin(), result.end()};
}

TEST(Anderson, FollowsPetscIterateByIterate) {
  for (const int depth : {1, 2, 5}) {
    for (int count = 1; count <= 8; ++count) {
      const Values ours = iterate(Anderson(PETSC_COMM_SELF, depth), Values(size), count, contraction);
      const Values theirs = iterate_with_petsc(depth, count);
      for (int i = 0; i < size; ++i) {
        ASSERT_NEAR(ours[i], theirs[i], 1e-9) << "depth " << depth << ", iterate " << count;
      }
    }
  }
}

TEST(Anderson, DepthZeroIsThePlainIteration) {
  EXPECT_EQ(iterate(Anderson(PETSC_COMM_SELF, 0), Values(size), 2, contraction),
            contraction(contraction(Values(size))));
}

TEST(Anderson, SurvivesDependentAndVanishingColumns) {
  // All iterates lie on one line, and from the third on they are equal.
  const auto map = [](const Values& x) { return Values(x.size(), 0.5 * x[0] + 1); };
  for (const double value : iterate(Anderson(PETSC_COMM_SELF, 10), Values(5), 20, map)) {
    EXPECT_NEAR(value, 2, 1e-14);
  }
  const auto curved = [](const Values& x) { return Values(x.size(), std::cos(x[0])); };
  EXPECT_NEAR(iterate(Anderson(PETSC_COMM_SELF, 10), Values(5), 12, curved)[4], 0.7390851332151607, 1e-13);
}

}  // namespace
}  // namespace cleave
