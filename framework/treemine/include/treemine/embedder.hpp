// Embeddings that skip few levels: those are the ones that a reader would point at.
#pragma once

#include "treemine/branch_matcher.hpp"

namespace treemine {

// Holds the last pattern that it matched, and embeds it at any node of its root list.
class Embedder {
 public:
  Embedder(const Index& index, Interval scope, bool induced, bool ordered, Monitor monitor)
      : index_(index),
        scope_end_(scope.end),
        ordered_(ordered),
        matcher_(index, scope, induced, ordered, monitor) {}

  // The root list, valid until the next call. An empty pattern has none.
  std::span<const Node> match(Tree pattern) {
    pattern_ = std::move(pattern);
    if (pattern_.size() == 0) return {};
    return matcher_.root_list(pattern_);
  }

  const Tree& pattern() const { return pattern_; }

  // An image for each pattern node, valid until the next call. In a(x(b),b) it gives a(b) the
  // second b. It is greedy: the result is always an embedding, but not always the tightest.
  const std::vector<Node>& embed(Node root) {
    images_.assign(pattern_.size(), root);
    for (int node = 0; node < pattern_.size(); ++node) {
      if (pattern_.leaf(node) || place_on_children(node)) continue;
      matcher_.place_children(pattern_, node, images_);
      lift_children(node);
    }
    return images_;
  }

 private:
  // A child of the image at hand, and how many images of the pattern's children are in its subtree.
  struct Slot {
    Node node;
    int load;
  };

  bool place_on_children(int node) {
    slots_.clear();
    const Node stop = std::min(index_.end[images_[node]], scope_end_);
    for (Node child = images_[node] + 1; child < stop; child = index_.end[child]) {
      slots_.push_back({child, 0});
    }
    Slot* last = nullptr;
    for (int child = node + 1, left = -1; child < pattern_.end[node];
         left = child, child = pattern_.end[child]) {
      const bool follows =
          last && (ordered_ || &matcher_.matches(left) == &matcher_.matches(child));
      if (!(last = free_slot(child, follows ? last + 1 : slots_.data(), INT32_MAX))) return false;
      occupy(*last, child);
    }
    return true;
  }

  // Moves each child of `node` that lies deeper up to a free slot, where there is one.
  void lift_children(int node) {
    for (Slot& slot : slots_) slot.load = 0;
    const int stop = pattern_.end[node];
    for (int child = node + 1; child < stop; child = pattern_.end[child]) ++slot_of(child).load;
    for (int child = node + 1, left = -1; child < stop; left = child, child = pattern_.end[child]) {
      Slot& own = slot_of(child);
      if (own.node == images_[child]) continue;
      const int right = pattern_.end[child];
      Slot* from = ordered_ && left >= 0 ? &slot_of(left) : slots_.data();
      --own.load;
      if (Slot* slot =
              free_slot(child, from, ordered_ && right < stop ? images_[right] : INT32_MAX)) {
        occupy(*slot, child);
      } else {
        ++own.load;
      }
    }
  }

  // The first slot from `from` on, and before the data node `before`, that can take `child`.
  Slot* free_slot(int child, Slot* from, Node before) {
    for (; from != slots_.data() + slots_.size() && from->node < before; ++from) {
      if (from->load || index_.label[from->node] != pattern_.label[child]) continue;
      if (pattern_.leaf(child) || std::ranges::binary_search(matcher_.matches(child), from->node)) {
        return from;
      }
    }
    return nullptr;
  }

  Slot& slot_of(int child) {
    return std::ranges::upper_bound(slots_, images_[child], {}, &Slot::node)[-1];
  }

  void occupy(Slot& slot, int child) {
    images_[child] = slot.node;
    ++slot.load;
  }

  const Index& index_;
  Node scope_end_;
  bool ordered_;
  BranchMatcher matcher_;
  Tree pattern_;
  std::vector<Node> images_;
  std::vector<Slot> slots_;
};

}  // namespace treemine
