// Turns a list, such as the nodes of some cells, into a sorted set.
#pragma once

#include <algorithm>
#include <vector>

namespace cleave {

// Sorts the items in ascending order and removes the duplicates.
template <class Item>
void sort_unique(std::vector<Item>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace cleave
