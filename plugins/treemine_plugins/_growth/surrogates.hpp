// The pruning rules. Their proofs are in docs/algorithms.md, "Pruning".
#pragma once

#include "candidates.hpp"
#include "extensions.hpp"

namespace treemine {

// Which extensions may act as surrogates.
struct Rules {
  bool child = true;   // a new node above some children
  bool cousin = true;  // a new leaf
};

// What the rules say of one pattern.
struct PruningResult {
  bool pruned = false;  // no pattern with this prefix is closed
  bool grows = false;   // an extension keeps the root list, so this one is not
  int cut = 0;          // a leaf under a node before this position would be pruned
};

// Looks for an extension of the current pattern that Rule 1 or Rule 2 applies to. If every `a` in
// the data has a b, and no later leaf can go under a, then b prunes `r(a,c)` by Rule 1.
class Surrogates {
 public:
  Surrogates(GrowingPattern& pattern, Extensions& extensions)
      : pattern_(pattern), extensions_(extensions), tree_(pattern.tree()) {}

  // With `thorough` off, only `pruned` is worked out.
  PruningResult apply(const Candidates& candidates, Rules rules, bool thorough) {
    leaves_ = candidates.leaves;
    PruningResult result;
    const auto prunes = [&](const Extension& extension, Mask) {
      if (!(extension.inside.empty() ? rules.cousin : rules.child)) return false;
      const int safe = safe_from(extension);
      const int useful = !thorough       ? safe
                         : !result.grows ? 0
                                         : std::min(safe, next_cut(result.cut));
      if (useful > extension.parent) return false;
      const int preserved = pattern_.lowest_preserved(extension, useful);
      if (preserved < 0) return false;
      result.grows = true;
      if (tree_.rightmost(preserved)) result.cut = std::max(result.cut, preserved);
      return preserved >= safe;  // Rule 1 at a finished node, Rule 2 at an open one
    };
    result.pruned = std::ranges::any_of(
        candidates.always, [&](Label label) { return extensions_.any(label, 0, prunes); });
    return result;
  }

 private:
  // Whether a later leaf may join the branch at `node`.
  bool open(int node) const {
    return tree_.rightmost(node) && !leaves_.empty() && node <= leaves_.front().parent;
  }

  // The least cut that would drop more leaves than this one.
  int next_cut(int cut) const {
    for (auto leaf = leaves_.rbegin(); leaf != leaves_.rend(); ++leaf) {
      if (leaf->parent >= cut) return leaf->parent + 1;
    }
    return tree_.size();
  }

  // The highest position at which it prunes that the extension preserves the branch.
  int safe_from(const Extension& extension) {
    if (leaves_.empty()) return 0;
    int finished = tree_.size(), node = extension.parent;
    for (; !open(node); node = tree_.parent[node]) finished = node;
    const Extension top =
        node == extension.parent ? extension : Extension{node, tree_.label[finished]};
    return isolated(top) ? node : finished;
  }

  // Whether a new or changed child, and the finished children that it may meet, can be placed
  // without moving the open child and without regard to any later one: Rule 2. In `r(a,c)`,
  // a new leaf b under r is isolated unless b, or a if related to it, can share a path with c or
  // with a candidate at r.
  bool isolated(const Extension& top) {
    const int node = top.parent;
    others_.clear();
    bool moves_open = false;
    tree_.children(node, [&](EqualSiblings equal) {
      const int last = tree_.last(equal);
      equal.count -= top.moved(equal);
      if (open(last) && pattern_.single(tree_.label[last])) return;  // it cannot move
      if (equal.count) others_.push_back(last);
      moves_open |= !equal.count && open(last);
    });
    if (moves_open) return false;
    tops_.assign(1, top.label);
    for (size_t at = 0; at < tops_.size(); ++at) {
      const Label label = tops_[at];
      for (const Leaf& leaf : leaves_) {
        if (leaf.parent == node && pattern_.related(label, leaf.label)) return false;  // (i)
      }
      for (int& other : others_) {
        if (other < 0 || !pattern_.related(label, tree_.label[other])) continue;
        if (open(other)) return false;  // (ii)
        tops_.push_back(tree_.label[std::exchange(other, -1)]);
      }
    }
    return true;
  }

  GrowingPattern& pattern_;
  Extensions& extensions_;
  const Tree& tree_;
  std::span<const Candidates::Candidate> leaves_;
  std::vector<int> others_;
  std::vector<Label> tops_;
};

}  // namespace treemine
