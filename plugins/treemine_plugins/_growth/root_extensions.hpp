// The one-node extensions above a pattern's root: r(P), for every label r at once.
#pragma once

#include <utility>

#include "projection.hpp"
#include "treemine/job.hpp"

namespace treemine {

// Where a pattern P occurs. The nodes of one tree stand together.
struct RootList {
  Label label;
  int support;
  std::vector<Node> lowest, highest;  // the lowest and the highest nodes of its root list
  bool all_nested = true;             // whether no node is in both

  // Adds every copy of a unit. `is_lowest(node)` says which of its root nodes are lowest matches.
  template <class IsLowest>
  void add(const Projection& data, int unit, IsLowest&& is_lowest) {
    const Intervals own = data.lists(data.root).all[unit];
    const auto origins = data.units.origins_of(unit);
    all_nested &= !is_lowest(own[0].begin);
    for (size_t copy = 0; copy < origins.size(); copy += own.size()) {
      highest.push_back(origins[copy]);
      for (size_t at = 0; at < own.size(); ++at) {
        if (is_lowest(own[at].begin)) lowest.push_back(origins[copy + at]);
      }
    }
  }

  void reset(const Projection& data, int pattern_support) {
    label = data.names[data.root];
    support = pattern_support;
    all_nested = true;
    lowest.clear();
    highest.clear();
  }
};

// Walks up from a root list, passing each ancestor once. No node stays marked between calls.
class RootExtensions {
 public:
  explicit RootExtensions(const Job& job)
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
  // In `x(a(b)),x(a(b)),y(a(b))`, nothing covers `a(b)`; without the third tree, `x(a(b))` does.
  int covering(const RootList& roots) {
    if (!job_.trees) {
      // Such an r is P's own root label or stands above every root, so above the first.
      list_labels_above(roots.highest[0]);
      if (roots.all_nested) covers_.push_back(roots.label);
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

  // Whether no pattern with this root label is closed, because some other label r is above all its
  // nodes and r(P) is frequent whenever P is. That is so for a P in a unit whose copies alone have
  // minsup ancestors labelled r; so the other units must be too few to make a pattern frequent.
  // With `any_minsup`, that must hold at every higher minsup as well.
  bool cover_all(Label root, const Units& units, bool any_minsup) {
    if (any_minsup && !job_.trees) return false;
    RootList roots{root, 0, {}, units.origins};
    list_labels_above(roots.highest[0]);
    std::erase_if(covers_, [&](Label name) { return name == root || !job_.rootable[name]; });
    const auto above = [&](Label name) { return above_all(name, roots); };
    covers_.erase(covers_.begin(), std::ranges::find_if(covers_, above));
    if (job_.trees || covers_.empty()) return !covers_.empty();
    std::vector<int> uncovered(covers_.size());  // by label: the root nodes of the other units
    for (int unit = 0; unit < units.size(); ++unit) {
      if (std::ranges::all_of(uncovered, [&](int nodes) { return nodes >= job_.minsup; })) break;
      const auto origins = units.origins_of(unit);
      const size_t per_copy = origins.size() / units.weight[unit];
      roots.lowest.clear();
      for (size_t at = 0; at < origins.size(); at += per_copy) roots.lowest.push_back(origins[at]);
      count_ancestors(roots);
      for (int at = 0; at < count(covers_); ++at) {
        if (!frequent(covers_[at])) uncovered[at] += count(origins);
      }
    }
    for (int at = 0; at < count(covers_); ++at) {
      if (uncovered[at] < job_.minsup && above(covers_[at])) return true;
    }
    return false;
  }

  // The labels, other than `root`, that are above all these nodes and can be a pattern's root.
  std::vector<Label> labels_above_all(Label root, const std::vector<Node>& nodes) {
    const RootList roots{root, 0, {}, nodes};
    list_labels_above(nodes[0]);
    std::erase_if(covers_, [&](Label name) {
      return name == root || !job_.rootable[name] || !above_all(name, roots);
    });
    return covers_;
  }

 private:
  // Sets `covers_` to the frequent labels above a node, nearest first.
  void list_labels_above(Node node) {
    covers_.clear();
    while ((node = index_.parent[node]) >= 0) {
      const auto nodes = index_.nodes(index_.label[node]);
      if (count(nodes) >= job_.minsup && mark(nodes[0])) covers_.push_back(index_.label[node]);
    }
    unmark();
  }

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
