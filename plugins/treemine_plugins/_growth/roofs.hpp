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

struct Roof {
  bool frequent = false;  // some r(P) is, so P is not maximal
  int covering = 0;       // the best support of an r(P) that makes P not closed; 0 if none does
};

class Roofs {
 public:
  explicit Roofs(const Job& job)
      : job_(job),
        index_(*job.index),
        marks_(words_for(index_.size())),
        supports_(index_.labels()),
        last_tree_(job.trees ? index_.labels() : 0, -1) {}

  Roof over(const RootList& roots) {
    count_ancestors(roots);
    Roof roof;
    for (Label name : seen_) {
      const int support = std::exchange(supports_[name], 0);
      if (job_.trees) last_tree_[name] = -1;
      if (support < job_.minsup || !job_.rootable[name]) continue;
      roof.frequent = true;
      if (support > roof.covering && covers(name, support, roots)) roof.covering = support;
    }
    seen_.clear();
    return roof;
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

  void count_ancestors(const RootList& roots) {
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

  bool covers(Label name, int support, const RootList& roots) {
    if (job_.trees) return support == roots.support;
    if (name == roots.label) return roots.all_nested;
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
  std::vector<Label> seen_;
};

}  // namespace treemine
