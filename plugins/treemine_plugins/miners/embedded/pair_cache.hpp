// A cache for the results of comparing two forests.
#pragma once

#include <optional>
#include <vector>

#include "treemine/hash.hpp"

namespace treemine::embedded {

// Remembers a function of two non-negative numbers. It is direct-mapped: a new result may displace
// an old one, so its memory is fixed.
class PairCache {
 public:
  std::optional<int> find(int a, int b) const {
    const Slot& slot = slots_[place(a, b)];
    return slot.a == a && slot.b == b ? std::optional(slot.value) : std::nullopt;
  }

  int store(int a, int b, int value) {
    if (++stores_ > slots_.size() && slots_.size() < kMostSlots) slots_.resize(4 * slots_.size());
    slots_[place(a, b)] = {a, b, value};
    return value;
  }

 private:
  static constexpr size_t kMostSlots = 1 << 18;

  // Two arguments and their result.
  struct Slot {
    int a = -1, b = -1, value = 0;
  };

  size_t place(int a, int b) const { return hash_of(a, b) & (slots_.size() - 1); }

  std::vector<Slot> slots_ = std::vector<Slot>(1 << 10);
  size_t stores_ = 0;
};

}  // namespace treemine::embedded
