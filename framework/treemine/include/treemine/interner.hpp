// Hash-consing: equal sequences get equal numbers, so one comparison tells equal subtrees.
#pragma once

#include <cstring>
#include <type_traits>
#include <utility>

#include "treemine/hash.hpp"
#include "treemine/index.hpp"

namespace treemine {

// Numbers the distinct sequences of `T` from 0, in order of arrival. A stored sequence never
// moves, so a span of it stays valid while more are added.
template <class T>
class Interner {
  static_assert(std::has_unique_object_representations_v<T> && sizeof(T) % 4 == 0);

 public:
  int size() const { return count(sequences_); }
  std::span<const T> operator[](int number) const { return sequences_[number]; }
  size_t bytes() const { return stored_ * sizeof(T) + sequences_.size() * 16 + slots_.size() * 8; }

  // The number of a sequence: `size()` as it was before the call, if the sequence is new.
  int intern(std::span<const T> items) {
    if (2 * sequences_.size() >= slots_.size()) grow();
    const std::uint32_t hash = hash_items(items);
    size_t at = hash & (slots_.size() - 1);
    for (; slots_[at].number >= 0; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].hash == hash && std::ranges::equal(sequences_[slots_[at].number], items)) {
        return slots_[at].number;
      }
    }
    slots_[at] = {hash, size()};
    sequences_.push_back(store(items));
    return size() - 1;
  }

 private:
  // A sequence's number, or -1, with its hash.
  struct Slot {
    std::uint32_t hash = 0;
    int number = -1;
  };

  static std::uint32_t hash_items(std::span<const T> items) {
    using Piece = std::conditional_t<sizeof(T) % 8 == 0, std::uint64_t, std::uint32_t>;
    const auto bytes = std::as_bytes(items);
    std::uint64_t hash = bytes.size();
    for (size_t at = 0; at < bytes.size(); at += sizeof(Piece)) {
      Piece piece;
      std::memcpy(&piece, &bytes[at], sizeof piece);
      hash = hash_step(hash, piece);
    }
    return static_cast<std::uint32_t>(hash_step(hash, 0));
  }

  void grow() {
    std::vector<Slot> old(std::max<size_t>(16, 2 * slots_.size()));
    old.swap(slots_);
    for (Slot slot : old) {
      if (slot.number < 0) continue;
      size_t at = slot.hash & (slots_.size() - 1);
      while (slots_[at].number >= 0) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = slot;
    }
  }

  std::span<const T> store(std::span<const T> items) {
    if (blocks_.empty() || blocks_.back().size() + items.size() > blocks_.back().capacity()) {
      blocks_.emplace_back().reserve(items.size() + std::clamp<size_t>(stored_, 32, 1 << 16));
    }
    auto& block = blocks_.back();
    stored_ += items.size();
    return {block.insert(block.end(), items.begin(), items.end()), items.size()};
  }

  std::vector<Slot> slots_;  // open addressing, at most half full
  std::vector<std::span<const T>> sequences_;
  std::vector<std::vector<T>> blocks_;
  size_t stored_ = 0;
};

}  // namespace treemine
