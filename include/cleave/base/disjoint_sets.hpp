// Union-find on the numbers from 0.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace cleave {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  // The least member of its set.
  int root(int member) {
    while (parents_[member] != member) {
      parents_[member] = parents_[parents_[member]];
      member = parents_[member];
    }
    return member;
  }

  void join(int a, int b) {
    const int first = root(a);
    const int second = root(b);
    parents_[std::max(first, second)] = std::min(first, second);
  }

 private:
  std::vector<int> parents_;
};

}  // namespace cleave
