// Sets of one unit's nodes, as bits. Bit i stands for the unit's i-th node in preorder, so a
// subtree is a run of bits.
#pragma once

#include "treemine/bitmap.hpp"
#include "treemine/index.hpp"

namespace treemine {

// One unit of a projection. Its nodes are numbered from 0 here.
struct UnitView {
  int word;         // where its bits begin in a set of all units' nodes
  int size;         // in nodes
  Node first;       // the projection's number for its node 0
  const Node* end;  // by node, in the projection's numbers

  Interval subtree(Node node) const { return {node, end[node] - first}; }
  Interval own(Interval subtree) const { return {subtree.begin - first, subtree.end - first}; }
};

// Most units have at most 64 nodes. With `kOneWord` each loop here becomes a few instructions.
template <bool kOneWord>
struct NodeSet {
  // Calls `visit(word, bits)` for each word that holds some of `range`, while it returns true.
  template <class Visit>
  [[gnu::always_inline]] static bool all_words(Interval range, Visit&& visit) {
    if (range.begin >= range.end) return true;
    const unsigned first = range.begin, last = range.end - 1;
    Word bits = ~Word{0} << first % 64;
    unsigned word = kOneWord ? 0 : first / 64;
    for (; !kOneWord && word < last / 64; ++word, bits = ~Word{0}) {
      if (!visit(word, bits)) return false;
    }
    return visit(word, bits & ~Word{0} >> (63 - last % 64));
  }

  static bool any(const Word* set, Interval range) {
    return !all_words(range, [&](int word, Word bits) { return !(set[word] & bits); });
  }

  static void flip(Word* set, Interval range) {
    all_words(range, [&](int word, Word bits) { return set[word] ^= bits, true; });
  }

  // Calls `visit(node)` for the nodes of `range` in `members(word)`, while it returns true.
  template <class Members, class Visit>
  [[gnu::always_inline]] static bool all(Members&& members, Interval range, Visit&& visit) {
    return all_words(range, [&](int word, Word bits) {
      for (bits &= members(word); bits; bits &= bits - 1) {
        if (!visit(64 * word + std::countr_zero(bits))) return false;
      }
      return true;
    });
  }
};

}  // namespace treemine
