#include "cleave/mesh/box_tree.hpp"

#include <algorithm>
#include <numeric>

namespace cleave {

BoxTree::BoxTree(const std::vector<Bounds>& boxes) {
  struct Pending {
    std::span<int> members;
    int second_of;  // This is the branch whose second child it is, or -1.
  };
  std::vector<int> order(boxes.size());
  std::iota(order.begin(), order.end(), 0);
  for (std::vector<Pending> stack{{order, -1}}; !stack.empty() && !boxes.empty();) {
    const auto [members, second_of] = stack.back();
    stack.pop_back();
    const auto index = static_cast<int>(branches_.size());
    if (second_of >= 0) {
      branches_[second_of].second = index;
    }
    Branch& branch = branches_.emplace_back();
    for (const int box : members) {
      branch.bounds.include(boxes[box]);
      branch.largest = std::max(branch.largest, boxes[box].size());
    }
    if (members.size() == 1) {
      branch.box = members[0];
      continue;
    }
    const Point sides = difference(branch.bounds.upper(), branch.bounds.lower());
    const auto axis = std::ranges::max_element(sides) - sides.begin();
    const auto half = std::ssize(members) / 2;
    std::ranges::nth_element(members, members.begin() + half, {},
                             [&](int box) { return boxes[box].lower()[axis] + boxes[box].upper()[axis]; });
    stack.push_back({members.subspan(half), index});
    stack.push_back({members.first(half), -1});
  }
}

std::vector<int> BoxTree::around(const Point& point, double reach) const {
  std::vector<int> found;
  for (std::vector<int> stack(branches_.empty() ? 0 : 1); !stack.empty();) {
    const int index = stack.back();
    stack.pop_back();
    const Branch& branch = branches_[index];
    if (!branch.bounds.contains(point, reach * branch.largest)) {
      continue;
    }
    if (branch.box >= 0) {
      found.push_back(branch.box);
    } else {
      stack.insert(stack.end(), {branch.second, index + 1});
    }
  }
  return found;
}

}  // namespace cleave
