// The one-node extensions above a pattern's root: r(P), for every label r at once.
#pragma once

#include <utility>

#include "treemine/bitmap.hpp"
#include "treemine/job.hpp"

namespace treemine {

// Where a pattern P occurs. The nodes of one tree stand together.
struct RootList {
  Label label;
  int support;
  std::vector<Node> lowest, highest;  // the lowest and the highest nodes of its root list
  bool all_nested = true;             // whether no node is in both
};

class Roofs {
 public:
  explicit Roofs(const Job& job)
      : job_(job),
        index_(*job.index),
        marks_(words_for(index_.size())),
        supports_(index_.labels()),
        last_tree_(job.trees ? index_.labels() : 0, -1) {}

  // Whether some r(P) is frequent, so that P is not maximal.
  bool any_frequent(const RootList& roots) {
    count_ancestors(roots);
    return std::ranges::any_of(seen_, [&](Label name) { return frequent(name); });
  }

  // The best support of a frequent r(P) that makes P not closed; 0 if there is none.
  int covering(const RootList& roots) {
    // Such an r is P's own root label or stands above every root, so above the first.
    covers_.clear();
    if (!job_.trees) {
      if (roots.all_nested) covers_.push_back(roots.label);
      for (Node node = roots.highest[0]; (node = index_.parent[node]) >= 0;) {
        const Label name = index_.label[node];
        if (count(index_.nodes(name)) >= job_.minsup) covers_.push_back(name);
      }
      std::ranges::sort(covers_);
      covers_.erase(std::unique(covers_.begin(), covers_.end()), covers_.end());
      std::erase_if(covers_, [&](Label name) { return !above_all(name, roots); });
      if (covers_.empty()) return 0;
    }
    count_ancestors(roots);
    int best = 0;
    for (Label name : job_.trees ? seen_ : covers_) {
      if (frequent(name)) best = std::max(best, supports_[name]);
    }
    return job_.trees && best < roots.support ? 0 : best;
  }

 private:
  bool mark(Node node) {
    if (has_bit(marks_.data(), node)) return false;
    set_bit(marks_.data(), node);
    marked_.push_back(node);
    return true;
  }

  void unmark() {
    for (Node node : marked_) marks_[node / 64] = 0;
    marked_.clear();
  }

  bool frequent(Label name) const { return supports_[name] >= job_.minsup && job_.rootable[name]; }

  // The support of every r(P).
  void count_ancestors(const RootList& roots) {
    for (Label name : seen_) {
      supports_[name] = 0;
      if (job_.trees) last_tree_[name] = -1;
    }
    seen_.clear();
    Interval tree{0, 0};
    for (Node root : roots.lowest) {
      if (job_.trees && !tree.overlaps({root, root + 1})) tree = index_.tree(root);
      for (Node node = index_.parent[root]; node >= 0 && mark(node); node = index_.parent[node]) {
        const Label name = index_.label[node];
        if (job_.trees && std::exchange(last_tree_[name], tree.begin) == tree.begin) continue;
        if (supports_[name]++ == 0) seen_.push_back(name);
      }
    }
    unmark();
  }

  bool above_all(Label name, const RootList& roots) {
    const bool covered = std::ranges::all_of(roots.highest, [&](Node node) {
      while (node >= 0 && index_.label[node] != name && mark(node)) node = index_.parent[node];
      return node >= 0;
    });
    unmark();
    return covered;
  }

  const Job& job_;
  const Index& index_;
  std::vector<Word> marks_;
  std::vector<Node> marked_;
  std::vector<int> supports_;
  std::vector<Node> last_tree_;
  std::vector<Label> seen_, covers_;
};

}  // namespace treemine
