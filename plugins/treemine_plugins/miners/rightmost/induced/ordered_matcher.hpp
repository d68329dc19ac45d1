// Matches the branches of an induced ordered pattern against shapes.
#pragma once

#include "../tally.hpp"
#include "shapes.hpp"

namespace treemine::rightmost {

// Children are a subsequence of a shape's slots, so each can simply take the first slot that fits.
class InducedOrderedMatcher {
 public:
  InducedOrderedMatcher(const Tree& pattern, const Shapes& shapes, std::int64_t& work)
      : pattern_(pattern), shapes_(shapes), work_(work) {}

  // Adds to a tally every leaf with which the branch at `node` still embeds in `shape`, where it
  // must embed.
  void list_extensions(int node, Shape shape, Tally& tally) {
    if (shapes_.leaf(shape)) return;
    list_extensions(node, pattern_.end[node], shapes_.begin(shape), shapes_.end(shape), tally);
  }

  // The same for the children of `node` before `stop`, in the slots from `begin` to `end`.
  //
  // Each child has an earliest and a latest slot. For a(b,c) in the slots [b x b y c z], b has 0
  // and 2, and c has 4. A new leaf fits between one child's earliest and the next one's latest: b
  // or x before b; x, b or y before c; z at the end. The gaps are numbered from the right.
  void list_extensions(int node, int stop, Slot begin, Slot end, Tally& tally) {
    work_ += end - begin;
    const bool wanted = tally.wants(node, node + 1);
    int child = place_earliest(node, stop, begin);
    for (int gap = 0;; child = placed_[child].previous, ++gap) {
      const Slot earliest = child < 0 ? begin - 1 : placed_[child].earliest;
      TREEMINE_ASSERT(earliest < end);
      for (Slot slot = earliest + 1; wanted && slot < end; ++slot) {
        tally.add({node, shapes_[slot].label, gap});
      }
      if (child < 0) return;
      Slot latest = std::min(end, shapes_[earliest].group_end) - 1;
      while (latest > earliest && !matches(child, latest)) --latest;
      end = latest;
      if (!tally.wants(child, pattern_.end[child])) continue;
      for (Slot slot = earliest; slot <= latest; ++slot) {
        if (shapes_[slot].stand_in >= earliest) continue;
        if (slot == earliest || slot == latest || matches(child, slot)) {
          list_extensions(child, shapes_[slot].shape, tally);
        }
      }
    }
  }

 private:
  struct Placed {
    int previous;  // sibling, or -1
    Slot earliest;
  };

  // Gives the children of `node` before `stop` their earliest slots from `next` on. Returns the
  // last of them, or -1. They are known to embed, so the last slot of a label needs no test.
  int place_earliest(int node, int stop, Slot next) {
    int previous = -1;
    for (int child = node + 1; child < stop; previous = child, child = pattern_.end[child]) {
      while (shapes_[next].label != pattern_.label[child] ||
             !(shapes_.last_of_label(next) || matches(child, next))) {
        ++next;
      }
      placed_[child] = {previous, next++};
    }
    return previous;
  }

  // Whether the branch at `node` embeds in the child at `slot`.
  bool matches(int node, Slot slot) {
    return shapes_[slot].label == pattern_.label[node] &&
           (pattern_.leaf(node) || children_match(node, shapes_[slot].shape));
  }

  bool children_match(int node, Shape shape) {
    if (shapes_.size(shape) < pattern_.end[node] - node) return false;
    const Slot end = shapes_.end(shape);
    Slot next = shapes_.begin(shape);
    work_ += end - next;
    for (int child = node + 1; child < pattern_.end[node]; child = pattern_.end[child], ++next) {
      while (next < end && !matches(child, next)) ++next;
      if (next == end) return false;
    }
    return true;
  }

  const Tree& pattern_;
  const Shapes& shapes_;
  std::int64_t& work_;
  std::vector<Placed> placed_{kMaxPatternSize};  // by pattern node
};

}  // namespace treemine::rightmost
