// Decides whether one embedded unordered pattern embeds in another.
#pragma once

#include "treemine/packer.hpp"
#include "treemine/tree.hpp"

namespace treemine {

// Matches bottom up, from the lowest matches of each branch. The host is a small pattern and seldom
// the same twice, so, unlike `BranchMatcher`, this builds no index and remembers nothing.
class SubpatternTest {
 public:
  explicit SubpatternTest(Monitor monitor) : monitor_(monitor), packer_(monitor) {}

  bool embeds(const Tree& pattern, const Tree& host) {
    if (count(lowest_) < pattern.size()) lowest_.resize(pattern.size());
    match(pattern, 0, host);
    return !lowest_[0].empty();
  }

 private:
  // Makes `lowest_[node]` the lowest matches of the branch at `node`.
  void match(const Tree& pattern, int node, const Tree& host) {
    bool possible = true;
    lowest_[node].clear();
    pattern.children(node, [&](EqualSiblings equal) {
      if (possible) match(pattern, equal.node, host);
      possible = possible && count(lowest_[equal.node]) >= equal.count;
    });
    if (!possible) return;
    monitor_.check();
    cursors_.clear();
    pattern.children(node, [&](EqualSiblings equal) {
      cursors_.emplace_back(lowest_[equal.node], equal.count);
    });
    for (int at = 0; at < host.size(); ++at) {
      const Interval subtree{at, host.end[at]};
      if (host.label[at] == pattern.label[node] && children_fit(subtree)) {
        push_lowest(lowest_[node], subtree);
      }
    }
  }

  // Subtrees must be asked about in preorder.
  bool children_fit(Interval subtree) {
    needs_.clear();
    for (ChildMatches& cursor : cursors_) {
      needs_.push_back(cursor.advance(subtree));
      if (!needs_.back().possible()) return false;
    }
    return needs_.empty() || packer_.fits(needs_);
  }

  Monitor monitor_;
  Packer packer_;
  std::vector<std::vector<Interval>> lowest_;  // by pattern node
  std::vector<ChildMatches> cursors_, needs_;
};

}  // namespace treemine
