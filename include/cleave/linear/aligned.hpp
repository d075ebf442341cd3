// A vector that begins at a cache line, so that no load of a whole register straddles two.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace cleave {

template <class T>
struct AlignedAllocator {
  using value_type = T;
  static constexpr std::align_val_t cache_line{64};

  AlignedAllocator() = default;
  template <class Other>
  explicit AlignedAllocator(const AlignedAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), cache_line)); }
  void deallocate(T* entries, std::size_t /*count*/) { ::operator delete(entries, cache_line); }
  bool operator==(const AlignedAllocator&) const = default;
};

template <class T>
using AlignedVector = std::vector<T, AlignedAllocator<T>>;

}  // namespace cleave
