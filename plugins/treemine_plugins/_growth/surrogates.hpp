// The pruning rules. Their proofs are in docs/algorithms.md, "Pruning".
#pragma once

#include "extensions.hpp"
#include "frontier.hpp"

namespace treemine {

// Which extensions may act as surrogates.
struct Rules {
  bool child = true;   // a new node above some children
  bool cousin = true;  // a new leaf
};

struct Verdict {
  bool pruned = false;  // no pattern with this prefix is closed
  bool grows = false;   // an extension keeps the root list, so this one is not
  int cut = 0;          // a leaf under a node before this position would be pruned
};

class Surrogates {
 public:
  Surrogates(Walker& walker, Extensions& extensions)
      : walker_(walker), extensions_(extensions), tree_(walker.tree()) {}

  // With `thorough` off, only `pruned` is worked out.
  Verdict judge(const Frontier& frontier, Rules rules, bool thorough) {
    leaves_ = frontier.leaves;
    Verdict verdict;
    const auto prunes = [&](const Extension& extension, Mask) {
      if (!(extension.inside.empty() ? rules.cousin : rules.child)) return false;
      const int safe = safe_from(extension);
      const int useful = !thorough        ? safe
                         : !verdict.grows ? 0
                                          : std::min(safe, next_cut(verdict.cut));
      if (useful > extension.parent) return false;
      const int keeper = walker_.keeper(extension, useful);
      if (keeper < 0) return false;
      verdict.grows = true;
      if (tree_.rightmost(keeper)) verdict.cut = std::max(verdict.cut, keeper);
      return keeper >= safe;
    };
    verdict.pruned = std::ranges::any_of(
        frontier.always, [&](Label label) { return extensions_.any(label, 0, prunes); });
    return verdict;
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

  // The highest position at which it prunes that the branch keeps its matches with the extension.
  int safe_from(const Extension& extension) {
    if (leaves_.empty()) return 0;
    int finished = tree_.size(), node = extension.parent;
    for (; !open(node); node = tree_.parent[node]) finished = node;
    const Extension top =
        node == extension.parent ? extension : Extension{node, tree_.label[finished]};
    return isolated(top) ? node : finished;
  }

  // Whether a new or changed child, and the finished children that it may meet, can be placed
  // without moving the open child and without regard to any later one.
  bool isolated(const Extension& top) {
    const int node = top.parent;
    others_.clear();
    bool moves_open = false;
    tree_.children(node, [&](Twins twins) {
      const int last = tree_.last(twins);
      twins.count -= top.moved(twins);
      if (open(last) && walker_.single(tree_.label[last])) return;  // it cannot move
      if (twins.count) others_.push_back(last);
      moves_open |= !twins.count && open(last);
    });
    if (moves_open) return false;
    tops_.assign(1, top.label);
    for (size_t at = 0; at < tops_.size(); ++at) {
      const Label label = tops_[at];
      for (const Leaf& leaf : leaves_) {
        if (leaf.parent == node && walker_.related(label, leaf.label)) return false;
      }
      for (int& other : others_) {
        if (other < 0 || !walker_.related(label, tree_.label[other])) continue;
        if (open(other)) return false;
        tops_.push_back(tree_.label[std::exchange(other, -1)]);
      }
    }
    return true;
  }

  Walker& walker_;
  Extensions& extensions_;
  const Tree& tree_;
  std::span<const Frontier::Open> leaves_;
  std::vector<int> others_;
  std::vector<Label> tops_;
};

}  // namespace treemine
