// Unordered trees and forests, hash-consed: two are equal exactly when their numbers are.
#pragma once

#include <array>

#include "effort.hpp"
#include "treemine/interner.hpp"
#include "treemine/tree.hpp"

namespace treemine::embedded {

using TreeId = int;
using ForestId = int;
constexpr ForestId kEmptyForest = 0;

// `count` copies of one tree in a forest.
struct Copies {
  TreeId tree;
  int count;
  bool operator==(const Copies&) const = default;
};

// How many nodes have each label, with labels taken modulo 32 and counts capped at 255.
// A forest's counts are at least those of any forest that it contains.
struct LabelCounts {
  std::array<std::uint8_t, 32> counts{};

  void add(const LabelCounts& other, int times) {
    const auto factor = static_cast<std::uint16_t>(std::min(times, 255));
    for (size_t at = 0; at < counts.size(); ++at) {
      const auto sum = static_cast<std::uint16_t>(counts[at] + other.counts[at] * factor);
      counts[at] = static_cast<std::uint8_t>(std::min<std::uint16_t>(sum, 255));
    }
  }

  bool within(const LabelCounts& other) const {
    std::uint8_t over = 0;
    for (size_t at = 0; at < counts.size(); ++at) over |= counts[at] > other.counts[at];
    return !over;
  }
};

// A set of small numbers that is emptied in constant time.
class Marks {
 public:
  void clear() { ++round_; }
  bool has(int item) const { return item < count(rounds_) && rounds_[item] == round_; }

  // Whether the item is new.
  bool insert(int item) {
    if (item >= count(rounds_)) rounds_.resize(2 * static_cast<size_t>(item) + 1);
    return std::exchange(rounds_[item], round_) != round_;
  }

 private:
  std::vector<std::int64_t> rounds_;
  std::int64_t round_ = 1;
};

// Holds every tree and forest that was ever made. A forest is a multiset of trees, listed by rising
// `TreeId`; a tree is a label and the forest of its children.
class Forests {
 public:
  // One tree, with totals over its nodes.
  struct TreeData {
    Label label;
    ForestId children;
    int size;
    std::span<const Label> labels;  // of all its nodes: distinct and sorted
    LabelCounts counts;
    ForestId alone = kEmptyForest;  // the forest of just this tree, once that has been made
  };

  explicit Forests(Effort& effort) : effort_(effort) { intern({}); }

  Effort& effort() const { return effort_; }
  TreeData tree(TreeId id) const { return trees_[id]; }
  std::span<const Copies> operator[](ForestId id) const { return forests_[id]; }
  int size(ForestId id) const { return summaries_[id].size; }
  const LabelCounts& counts(ForestId id) const { return summaries_[id].counts; }

  size_t bytes() const {
    return forests_.bytes() + summaries_.size() * sizeof(Summary) + tree_ids_.bytes() +
           trees_.size() * sizeof(TreeData) + label_sets_.bytes();
  }

  TreeId make_tree(Label label, ForestId children) {
    const TreeId id = tree_ids_.intern(std::array{label, children});
    if (id < count(trees_)) return id;
    std::vector<Label> labels{label};
    each_label(children, [&](Label below) { labels.push_back(below); });
    std::ranges::sort(labels);
    labels.erase(std::unique(labels.begin(), labels.end()), labels.end());
    LabelCounts counts;
    counts.counts[label % counts.counts.size()] = 1;
    counts.add(summaries_[children].counts, 1);
    trees_.push_back(
        {label, children, size(children) + 1, label_sets_[label_sets_.intern(labels)], counts});
    effort_.spend(4 * labels.size());
    return id;
  }

  // From trees in any order, which it sorts and merges in place.
  ForestId make_forest(std::span<Copies> trees) {
    std::ranges::sort(trees, {}, &Copies::tree);
    size_t kept = 0;
    for (Copies copies : trees) {
      if (kept && trees[kept - 1].tree == copies.tree) {
        trees[kept - 1].count += copies.count;
      } else {
        trees[kept++] = copies;
      }
    }
    return intern(trees.first(kept));
  }

  ForestId only(TreeId id) {
    ForestId& known = trees_[id].alone;
    return known != kEmptyForest ? known : known = intern(std::array{Copies{id, 1}});
  }

  // Multiset sum, difference and intersection.
  ForestId plus(ForestId a, ForestId b) {
    return b == kEmptyForest ? a : merge(a, b, [](int x, int y) { return x + y; });
  }
  ForestId minus(ForestId a, ForestId b) {
    return b == kEmptyForest ? a : merge(a, b, [](int x, int y) { return x - y; });
  }
  ForestId common(ForestId a, ForestId b) {
    return merge(a, b, [](int x, int y) { return std::min(x, y); });
  }

  // Calls `visit(label)` at least once for each label in a forest.
  template <class Visit>
  void each_label(ForestId id, Visit&& visit) const {
    for (Copies copies : forests_[id]) {
      for (Label label : trees_[copies.tree].labels) visit(label);
    }
  }

  bool holds(TreeId id, Label label) const {
    return std::ranges::binary_search(trees_[id].labels, label);
  }

  bool holds(std::span<const Copies> trees, Label label) const {
    return std::ranges::any_of(trees, [&](Copies copies) { return holds(copies.tree, label); });
  }

  // Whether a forest has each of these labels.
  bool holds_all(ForestId id, std::span<const Label> labels) const {
    return std::ranges::all_of(labels, [&](Label label) { return holds(forests_[id], label); });
  }

  // Deletes, in each forest, the nodes whose label is not to be kept. Their children move up.
  // Keeping a and c turns `a(b(c)),b(c)` into `a(c),c`.
  template <class Keep>
  void restrict(std::span<ForestId> forests, Keep&& keep) {
    restricted_trees_.clear();
    for (ForestId& id : forests) id = restricted(id, keep);
  }

  // Deletes the roots with one of these sorted labels, and those that thereby become roots.
  // With the label a, `a(a(b(a)))` becomes `b(a)`.
  ForestId without_roots(ForestId id, std::span<const Label> labels) {
    const auto goes = [&](Copies copies) {
      return std::ranges::binary_search(labels, trees_[copies.tree].label);
    };
    if (labels.empty() || std::ranges::none_of(forests_[id], goes)) return id;
    std::vector<Copies> open(forests_[id].begin(), forests_[id].end()), kept;
    while (!open.empty()) {
      const Copies next = open.back();
      open.pop_back();
      goes(next) ? append(open, trees_[next.tree].children, next.count) : kept.push_back(next);
    }
    return make_forest(kept);
  }

  void append(std::vector<Copies>& trees, ForestId id, int times = 1) const {
    for (Copies copies : forests_[id]) trees.push_back({copies.tree, copies.count * times});
  }

  // Adds a forest to `pattern`, below its node `parent`.
  void write(ForestId id, Tree& pattern, int parent) const {
    for (Copies copies : forests_[id]) {
      for (int copy = 0; copy < copies.count; ++copy) {
        pattern.push(parent, trees_[copies.tree].label);
        write(trees_[copies.tree].children, pattern, pattern.size() - 1);
      }
    }
  }

 private:
  // Totals over one forest's nodes.
  struct Summary {
    int size = 0;
    LabelCounts counts;
  };

  ForestId intern(std::span<const Copies> sorted) {
    const ForestId id = forests_.intern(sorted);
    if (id == count(summaries_)) {
      Summary& summary = summaries_.emplace_back();
      for (Copies copies : sorted) {
        summary.size += trees_[copies.tree].size * copies.count;
        summary.counts.add(trees_[copies.tree].counts, copies.count);
      }
    }
    effort_.spend(sorted.size() + 8);
    return id;
  }

  template <class Combine>
  ForestId merge(ForestId a, ForestId b, Combine&& combine) {
    const auto left = forests_[a], right = forests_[b];
    merged_.clear();
    for (auto x = left.begin(), y = right.begin(); x != left.end() || y != right.end();) {
      const TreeId id =
          std::min(x == left.end() ? INT32_MAX : x->tree, y == right.end() ? INT32_MAX : y->tree);
      const int in_left = x != left.end() && x->tree == id ? x++->count : 0;
      const int in_right = y != right.end() && y->tree == id ? y++->count : 0;
      if (const int copies = combine(in_left, in_right); copies > 0)
        merged_.push_back({id, copies});
    }
    return intern(merged_);
  }

  template <class Keep>
  ForestId restricted(ForestId id, Keep& keep) {
    const Effort::Level level(effort_);
    bool changed = false;
    for (Copies copies : forests_[id]) {
      if (restricted_trees_.insert(copies.tree)) {
        const TreeData data = trees_[copies.tree];
        ForestId left = kWhole;
        if (!std::ranges::all_of(data.labels, keep)) {
          left = restricted(data.children, keep);
          if (keep(data.label)) left = only(make_tree(data.label, left));
        }
        if (restrictions_.size() < trees_.size()) restrictions_.resize(2 * trees_.size());
        restrictions_[copies.tree] = left;
      }
      changed |= restrictions_[copies.tree] != kWhole;
    }
    if (!changed) return id;
    merged_.clear();
    for (Copies copies : forests_[id]) {
      const ForestId left = restrictions_[copies.tree];
      left == kWhole ? merged_.push_back(copies) : append(merged_, left, copies.count);
    }
    return make_forest(merged_);
  }

  static constexpr ForestId kWhole = -1;

  Effort& effort_;
  Interner<Copies> forests_;
  std::vector<Summary> summaries_;  // by forest
  Interner<int> tree_ids_;
  std::vector<TreeData> trees_;
  Interner<Label> label_sets_;
  std::vector<Copies> merged_;
  Marks restricted_trees_;              // those that the current `restrict` has met
  std::vector<ForestId> restrictions_;  // and what is left of each, or `kWhole`
};

}  // namespace treemine::embedded
