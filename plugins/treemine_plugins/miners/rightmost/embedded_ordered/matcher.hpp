// Matches the branches of an embedded ordered pattern in a part of a projection.
#pragma once

#include "../tally.hpp"
#include "projection.hpp"

namespace treemine::rightmost {

// After `match`, it holds the lowest matches of some branches within one range of nodes. Those of
// one branch are disjoint, so the first that begins after a point also ends first.
class EmbeddedOrderedMatcher {
 public:
  EmbeddedOrderedMatcher(const Tree& pattern, Monitor monitor, std::int64_t& work)
      : pattern_(pattern), monitor_(monitor), work_(work) {}

  void start(const OrderedProjection& data) {
    data_ = &data;
    if (with_label_.size() < data.names.size()) with_label_.resize(data.names.size(), -1);
  }

  // The branches to match are those at the pattern nodes from `first` to `stop`.
  void choose(int first, int stop) {
    for (Label label : labels_) with_label_[label] = -1;
    labels_.clear();
    distinct_.clear();
    for (int node = first; node < stop; ++node) {
      int& latest = with_label_[pattern_.label[node]];
      if (latest < 0) labels_.push_back(pattern_.label[node]);
      int& model = model_[node] = latest;
      while (model >= 0 && !pattern_.same(model, node)) model = namesake_[model];
      if (model >= 0) continue;
      namesake_[node] = std::exchange(latest, node);
      distinct_.push_back(model = node);
    }
  }

  // Matches them in one pass from the right, so that all that is below a node is done before it. A
  // node that is above the last match of a branch is no lowest match, and is not tested.
  void match(Interval range) {
    if (distinct_.empty()) return;
    monitor_.check();
    work_ += range.end - range.begin;
    for (int node : distinct_) lowest_[node].clear();
    for (Node at = range.end - 1; at >= range.begin; --at) {
      for (int node = with_label_[data_->label[at]]; node >= 0; node = namesake_[node]) {
        const Interval subtree{at, data_->end[at]};
        std::vector<Interval>& own = lowest_[node];
        ++work_;
        if (subtree.end > range.end || (!own.empty() && own.back().begin < subtree.end)) continue;
        if (children_fit(node, subtree)) own.push_back(subtree);
      }
    }
  }

  // From right to left.
  Intervals lowest(int node) const { return lowest_[model_[node]]; }

  // Adds to a tally every node with which the children of `node` before `stop` still embed in
  // `range`. They must embed there without it, and must have been matched there.
  //
  // Put the children as far left as they go, then as far right. The first i end at `left[i]`, and
  // those after the first j begin at `right[j]`. A data node between these two is a new leaf if
  // i = j. If not, it is a new parent of the children between them, if they fit inside it. For
  // a(b,c) in a(x(b,y),c): x over b, with i = 0 and j = 1; and the leaf y, with i = j = 1.
  void list_extensions(int node, int stop, Interval range, Tally& tally) {
    monitor_.check();
    Placement& placed = placements_[node];
    placed.children.clear();
    placed.left.assign(1, range.begin);
    for (int child = node + 1; child < stop; child = pattern_.end[child]) {
      placed.children.push_back(child);
      placed.left.push_back(first_from(child, placed.left.back()).end);
    }
    const int children = count(placed.children);
    placed.right.assign(children + 1, range.end);
    for (int at = children - 1; at >= 0; --at) {
      placed.right[at] = last_until(placed.children[at], placed.right[at + 1]).begin;
    }
    TREEMINE_ASSERT(placed.left.back() <= range.end && range.begin <= placed.right[0]);
    if (tally.wants(node, node + 1)) list_children(node, range, tally);
    for (int at = 0; at < children; ++at) {
      const int child = placed.children[at];
      if (!tally.wants(child, pattern_.end[child])) continue;
      list_in_branch(child, {placed.left[at], placed.right[at + 1]}, tally);
    }
  }

 private:
  // The children of one pattern node, with the bounds that `list_extensions` describes.
  struct Placement {
    std::vector<int> children;
    std::vector<Node> left, right;
  };

  static constexpr Interval kNowhere{INT32_MAX, INT32_MAX};

  // The first lowest match of a branch that begins at `from` or later.
  Interval first_from(int node, Node from) const {
    const Intervals own = lowest(node);
    const auto after =
        std::partition_point(own.begin(), own.end(), [&](Interval at) { return at.begin >= from; });
    return after == own.begin() ? kNowhere : after[-1];
  }

  // The last that ends by `until`. There must be one.
  Interval last_until(int node, Node until) const {
    const Intervals own = lowest(node);
    return *std::partition_point(own.begin(), own.end(),
                                 [&](Interval at) { return at.end > until; });
  }

  bool children_fit(int node, Interval subtree) const {
    Node from = subtree.begin + 1;
    for (int child = node + 1; child < pattern_.end[node]; child = pattern_.end[child]) {
      if (from == subtree.end || (from = first_from(child, from).end) > subtree.end) return false;
    }
    return true;
  }

  // Lists each node of `range` as a new child of `node`. At most `most_before` children fit before
  // it, and only those from `least_until` on fit after it. It has to adopt the ones in between, and
  // may adopt more. For a(b,c) in a(b,x(b,c),c), x is a leaf between the two, or over b, c or both.
  void list_children(int node, Interval range, Tally& tally) {
    const Placement& placed = placements_[node];
    const int children = count(placed.children);
    int most_before = 0;
    for (Node at = range.begin; at < range.end; ++at) {
      const Node end = data_->end[at];
      if (end > range.end || !tally.wants_label(node, data_->label[at])) continue;
      while (most_before < children && placed.left[most_before + 1] <= at) ++most_before;
      const auto least_until = std::ranges::lower_bound(placed.right, end) - placed.right.begin();
      for (int before = most_before; before >= 0; --before) {
        int until = before;
        for (Node from = at + 1;; ++until) {
          ++work_;
          if (until >= least_until) tally.add({node, data_->label[at], before, until});
          if (until == children || from == end) break;
          if ((from = first_from(placed.children[until], from).end) > end) break;
        }
        if (until < least_until) break;  // it would have to adopt still more
      }
    }
  }

  // Lists the extensions inside the branch at `node`, which must lie in `range`.
  // The highest images of a node leave the most room inside its branch.
  void list_in_branch(int node, Interval range, Tally& tally) {
    work_ += range.end - range.begin;
    for (Node at = range.begin; at < range.end;) {
      const Node end = data_->end[at];
      if (data_->label[at] != pattern_.label[node] || end > range.end) {
        ++at;
        continue;
      }
      if (end > at + 1 && first_from(node, at).end <= end) {
        list_extensions(node, pattern_.end[node], {at + 1, end}, tally);
      }
      at = end;
    }
  }

  const Tree& pattern_;
  Monitor monitor_;
  std::int64_t& work_;
  const OrderedProjection* data_ = nullptr;
  // Equal branches are matched once, as the first of them: their *model*.
  std::vector<int> distinct_;    // the models
  std::vector<Label> labels_;    // theirs
  std::vector<int> with_label_;  // by label: the last model that has it, or -1
  // By pattern node:
  std::vector<int> model_ = std::vector<int>(kMaxPatternSize);
  // Of a model: the one before it with its label, or -1.
  std::vector<int> namesake_ = std::vector<int>(kMaxPatternSize);
  std::vector<std::vector<Interval>> lowest_{kMaxPatternSize};
  std::vector<Placement> placements_{kMaxPatternSize};
};

}  // namespace treemine::rightmost
