// The one way in which kernels mix numbers into a hash.
#pragma once

#include <cstdint>

namespace treemine {

// Adds `value` to `hash`, as in Fibonacci hashing: the factor is 2^64 over the golden ratio. The
// product's best bits are its highest, so they are folded onto the low ones, which tables index by.
inline std::uint64_t hash_step(std::uint64_t hash, std::uint64_t value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15;
  return hash ^ hash >> 32;
}

// The hash of one number, or of a pair. After two steps each bit depends on all the bits given.
inline std::uint64_t hash_of(std::uint64_t first, std::uint64_t second = 0) {
  return hash_step(hash_step(0, first), second);
}

}  // namespace treemine
