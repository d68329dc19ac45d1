// Unordered tree inclusion on hash-consed forests. See docs/algorithms.md, "Divide and conquer".
#pragma once

#include "forests.hpp"
#include "pair_cache.hpp"

namespace treemine::embedded {

// Some forests. A pattern occurs in it if any of them contains the pattern.
using Alternatives = int;
constexpr Alternatives kNoAlternatives = 0;

// Decides whether one forest embeds in another, and what an embedding leaves for more siblings.
class Inclusion {
 public:
  Inclusion(Forests& forests, Effort& effort) : forests_(forests), effort_(effort) {
    sets_.intern({});
  }

  std::span<const ForestId> operator[](Alternatives id) const { return sets_[id]; }
  size_t bytes() const { return sets_.bytes(); }
  Alternatives any_of(std::span<const ForestId> given) {
    return given.size() == 1 ? only(given[0]) : sets_.intern(given);
  }

  // Most transactions have one forest, so these are looked up without hashing.
  Alternatives only(ForestId forest) {
    if (forest >= count(singles_)) singles_.resize(2 * static_cast<size_t>(forest) + 1);
    Alternatives& known = singles_[forest];
    return known != kNoAlternatives ? known : known = sets_.intern({&forest, 1});
  }

  // The forests that no other of them contains, sorted. It reorders the given ones.
  Alternatives maximal(std::span<ForestId> given) {
    if (given.size() < 2) return any_of(given);
    std::ranges::sort(given, {}, [&](ForestId id) { return std::pair(-forests_.size(id), id); });
    size_t kept = 0;
    for (ForestId id : given) {
      const auto holds = [&](ForestId larger) { return contains(larger, id); };
      if (std::ranges::none_of(given.first(kept), holds)) given[kept++] = id;
      if (kept > kMostAlternatives) throw Unsuitable{};
    }
    std::ranges::sort(given.first(kept));
    return any_of(given.first(kept));
  }

  bool contains_tree(TreeId data, TreeId pattern) {
    const auto &outer = forests_.tree(data), &inner = forests_.tree(pattern);
    return outer.label == inner.label && contains(outer.children, inner.children);
  }

  // Whether the trees of `pattern` embed in `data`, no two of them on one path.
  bool contains(ForestId data, ForestId pattern) {
    if (pattern == data || pattern == kEmptyForest) return true;
    effort_.spend(2);
    if (forests_.size(pattern) >= forests_.size(data)) return false;
    if (!forests_.counts(pattern).within(forests_.counts(data))) return false;
    if (const auto known = contains_.find(data, pattern)) return *known;
    return contains_.store(data, pattern, search(data, pattern));
  }

  // What is left of `data` for the siblings of `branch`: for each lowest match, all nodes that are
  // not on a path with it. For the branch `b`, `a(b,c),b(d)` leaves `c,b(d)` or `a(b,c)`.
  Alternatives residuals(ForestId data, TreeId branch) {
    if (!forests_.tree(branch).counts.within(forests_.counts(data))) return kNoAlternatives;
    if (const auto known = residuals_.find(data, branch)) return *known;
    const Effort::Level level(effort_);
    std::vector<ForestId> found;
    const auto trees = forests_[data];
    if (std::ranges::binary_search(trees, branch, {}, &Copies::tree)) {  // cancellation
      found.push_back(forests_.minus(data, forests_.only(branch)));
    } else {
      for (Copies copies : trees) {
        const auto below = sets_[residuals(forests_.tree(copies.tree).children, branch)];
        if (below.empty() && !contains_tree(copies.tree, branch)) continue;
        const ForestId others = forests_.minus(data, forests_.only(copies.tree));
        if (below.empty()) found.push_back(others);
        for (ForestId left : below) found.push_back(forests_.plus(others, left));
      }
    }
    return residuals_.store(data, branch, any_of(found));
  }

 private:
  // Alternatives are compared in pairs. So many arise in deeply nested data, which suits growth.
  static constexpr size_t kMostAlternatives = 256;

  // Drops the labels that the pattern lacks and cancels equal trees, which settles most cases.
  // Then it tries each place for the pattern's largest tree.
  bool search(ForestId data, ForestId pattern) {
    const Effort::Level level(effort_);
    const ForestId rest = forests_.minus(pattern, data);
    if (rest == kEmptyForest) return true;
    ForestId room = forests_.minus(data, pattern);
    labels_.clear();
    forests_.each_label(rest, [&](Label label) { labels_.insert(label); });
    forests_.restrict({&room, 1}, [&](Label label) { return labels_.has(label); });
    if (room != data) return contains(room, rest);
    const auto size = [&](Copies copies) { return forests_.tree(copies.tree).size; };
    const TreeId largest = std::ranges::max(forests_[pattern], {}, size).tree;
    const ForestId others = forests_.minus(pattern, forests_.only(largest));
    return std::ranges::any_of(sets_[residuals(data, largest)],
                               [&](ForestId left) { return contains(left, others); });
  }

  Forests& forests_;
  Effort& effort_;
  Interner<ForestId> sets_;
  std::vector<Alternatives> singles_;  // by forest
  PairCache contains_, residuals_;
  Marks labels_;
};

}  // namespace treemine::embedded
