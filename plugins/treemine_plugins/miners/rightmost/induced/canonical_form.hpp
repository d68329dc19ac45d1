// Keeps a growing unordered pattern canonical, as Unot does (Asai, Arimura, Uno and Nakano).
#pragma once

#include "treemine/tree.hpp"

namespace treemine::rightmost {

// In a canonical pattern, siblings go by label, and those of one label (a *group*) by falling
// weight: the first children that differ decide, and more children weigh more. So a new leaf can
// only break the order in a branch that has so far repeated its left sibling node for node.
class CanonicalForm {
 public:
  // The heaviest leaf that keeps the pattern canonical. Any other hangs higher, or has a later
  // label.
  struct Bound {
    int parent;
    Label label;

    bool admits(int above, Label name) const {
      return above < parent || (above == parent && name >= label);
    }
  };

  // `depth` has the depth of each of the pattern's nodes.
  CanonicalForm(const Tree& pattern, const std::vector<int>& depth)
      : pattern_(pattern), depth_(depth) {}

  // The first sibling with a node's label, and how many such siblings come before the node.
  int group(int node) const { return nodes_[node].group; }
  int rank(int node) const { return nodes_[node].rank; }

  // In r(a(b,d),a(b)) the last b repeats the first. Next may come d or a later label under a, or a
  // leaf of r. A leaf of b, or c under a, would make the second a heavier than the first.
  Bound bound() const {
    const int last = pattern_.size() - 1;
    if (nodes_[last].model < 0) return {last, -1};
    const int next = nodes_[last].model + 1;
    int parent = last;
    while (depth_[parent] >= depth_[next]) parent = pattern_.parent[parent];
    return {parent, pattern_.label[next]};
  }

  // Call it just before the pattern gains this leaf.
  void note_leaf(int parent, Label label) {
    const int last = pattern_.size() - 1;
    const Bound heaviest = bound();
    TREEMINE_ASSERT(heaviest.admits(parent, label));
    if (pattern_.size() == kMaxPatternSize) return;  // the pattern will refuse it
    int elder = last;
    while (elder > parent && pattern_.parent[elder] != parent) elder = pattern_.parent[elder];
    const bool joins = elder > parent && pattern_.label[elder] == label;
    Added& added = nodes_[last + 1];
    added = joins ? Added{elder, group(elder), rank(elder) + 1} : Added{-1, last + 1, 0};
    if (heaviest.parent == parent && heaviest.label == label) added.model = nodes_[last].model + 1;
  }

 private:
  // What is known of a pattern node from when it was added.
  struct Added {
    int model = -1;  // the node that it repeats, in the highest branch that repeats a sibling
    int group = 0, rank = 0;
  };

  const Tree& pattern_;
  const std::vector<int>& depth_;
  std::vector<Added> nodes_{kMaxPatternSize};
};

}  // namespace treemine::rightmost
