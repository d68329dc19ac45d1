// Finds closed patterns from above, by intersecting the data. See docs/kinds.md, "Intersections".
#pragma once

#include "tree_store.hpp"

namespace treemine::rightmost {

// The *intersection* of some trees with one root label is the set of the largest patterns that
// embed in all of them, root on root. That of r(a(b),a(c)) and r(a(b,c)) is r(a(b)) and r(a(c)).
// No member of a list that a method here returns embeds in another.
class Intersections {
 public:
  // A transaction: a pattern occurs in it if it embeds in one of these trees.
  struct Holder {
    int weight;
    TreeIds trees;
  };

  Intersections(bool induced, bool ordered) : store(induced, ordered) {}

  TreeStore store;

  // The patterns that occur in holders of at least `minsup` weight, and that no larger pattern with
  // the same root label follows into all of their holders.
  TreeIds closed(std::vector<Holder> holders, int minsup) {
    holders_ = std::move(holders);
    skipped_.clear();
    closed_.clear();
    int slack = -minsup;
    for (Holder& holder : holders_) {
      holder.trees = largest(std::move(holder.trees));
      slack += holder.weight;
    }
    for (int first = 0; first < count(holders_) && slack >= 0; ++first) {
      decide(first + 1, holders_[first].trees, slack);
      skipped_.push_back(first);
      slack -= holders_[first].weight;
    }
    return closed_;
  }

 private:
  // Takes or skips each holder from `next` on. `common` is the intersection of those taken so far,
  // of which only the members that occur in no skipped holder matter. Holders of a weight of
  // `slack` may yet be skipped.
  void decide(int next, TreeIds common, int slack) {
    std::erase_if(common, [&](TreeId tree) {
      return std::ranges::any_of(skipped_, [&](int holder) { return occurs(tree, holder); });
    });
    if (common.empty()) return;
    if (next == count(holders_)) return append(closed_, common);
    TreeIds taken, missing;
    for (TreeId tree : common) (occurs(tree, next) ? taken : missing).push_back(tree);
    for (TreeId tree : missing) {
      for (TreeId other : holders_[next].trees) append(taken, of(tree, other));
    }
    decide(next + 1, missing.empty() ? taken : largest(taken), slack);
    if (slack < holders_[next].weight) return;
    skipped_.push_back(next);
    decide(next + 1, missing, slack - holders_[next].weight);
    skipped_.pop_back();
  }

  bool occurs(TreeId tree, int holder) {
    return std::ranges::any_of(holders_[holder].trees,
                               [&](TreeId host) { return store.embeds(tree, host); });
  }

  static void append(TreeIds& list, std::span<const TreeId> more) {
    list.insert(list.end(), more.begin(), more.end());
  }

  // The trees that embed in no other.
  TreeIds largest(TreeIds trees) {
    std::ranges::sort(trees, {}, [&](TreeId tree) { return std::pair(-store.size(tree), tree); });
    trees.erase(std::unique(trees.begin(), trees.end()), trees.end());
    TreeIds kept;
    for (TreeId tree : trees) {
      const auto holds_it = [&](TreeId larger) { return store.embeds(tree, larger); };
      if (std::ranges::none_of(kept, holds_it)) kept.push_back(tree);
    }
    return kept;
  }

  // The intersection of two trees.
  const TreeIds& of(TreeId a, TreeId b) {
    TREEMINE_ASSERT(store.label(a) == store.label(b));
    store.spend(TreeStore::kEffortToLookUp);
    const int pair = pairs_.intern(std::array{std::min(a, b), std::max(a, b)});
    if (pair == count(known_)) known_.emplace_back();
    TreeIds& known = known_[pair];
    if (!known.empty()) return known;
    if (store.embeds(a, b)) return known = {a};
    if (store.embeds(b, a)) return known = {b};
    return known = store.ordered ? in_order(a, b) : in_any_order(a, b);
  }

  // The intersection of two lists of children under one label.
  const TreeIds& of(Label root, std::span<const TreeId> a, std::span<const TreeId> b) {
    const TreeId first = store.make(root, a);
    return of(first, store.make(root, b));
  }

  // As for a longest common subsequence: a common pattern uses both first children, as one branch,
  // or does without the root of one of them. Equal first or last children simply stay (rule 4).
  TreeIds in_order(TreeId a, TreeId b) {
    const Label root = store.label(a);
    const auto left = store.children(a), right = store.children(b);
    TreeIds found;
    if (left.back() == right.back()) {
      for (TreeId rest : of(root, left.first(left.size() - 1), right.first(right.size() - 1))) {
        found.push_back(store.make(root, store.children(rest), left.last(1)));
      }
      return found;
    }
    if (store.label(left[0]) == store.label(right[0])) {
      for (TreeId branch : of(left[0], right[0])) {
        prepend({&branch, 1}, of(root, left.subspan(1), right.subspan(1)), found);
      }
      if (left[0] == right[0]) return found;
    }
    append(found, of(without_first_node(a), b));
    append(found, of(a, without_first_node(b)));
    return largest(std::move(found));
  }

  // r(a(b),c) becomes r(c) if edges are induced, and r(b,c) if they are embedded.
  TreeId without_first_node(TreeId tree) {
    const auto children = store.children(tree);
    const auto kept = store.induced ? children.first(0) : store.children(children[0]);
    return store.make(store.label(tree), kept, children.subspan(1));
  }

  // Adds each of `trees` to `found`, with `branches` before its own children.
  void prepend(std::span<const TreeId> branches, const TreeIds& trees, TreeIds& found) {
    for (TreeId tree : trees) {
      found.push_back(store.make(store.label(tree), branches, store.children(tree)));
    }
  }

  // Children of different labels never compete, so each label's are intersected apart.
  TreeIds in_any_order(TreeId a, TreeId b) {
    TREEMINE_ASSERT(store.induced);
    const Label root = store.label(a);
    auto left = store.children(a), right = store.children(b);
    const Label first = std::min(store.label(left[0]), store.label(right[0]));
    const auto in_group = [&](TreeId child) { return store.label(child) == first; };
    const size_t own = std::ranges::count_if(left, in_group);
    const size_t other = std::ranges::count_if(right, in_group);
    TreeIds found;
    if (own < left.size() || other < right.size()) {
      for (TreeId group : of(root, left.first(own), right.first(other))) {
        prepend(store.children(group), of(root, left.subspan(own), right.subspan(other)), found);
      }
      return found;
    }
    if (own > other) std::swap(left, right);
    const TreeId start =
        *std::ranges::find_if(left, [&](TreeId child) { return surplus(child, left, right); });
    pair_off(root, start, {left.begin(), left.end()}, {right.begin(), right.end()}, {}, found);
    return largest(std::move(found));
  }

  static bool surplus(TreeId child, std::span<const TreeId> left, std::span<const TreeId> right) {
    return std::ranges::count(left, child) > std::ranges::count(right, child);
  }

  static TreeIds without(TreeIds children, TreeId child) {
    children.erase(std::ranges::find(children, child));
    return children;
  }

  // Pairs `child`, of which `left` has more copies than `right`, with each child of `right`. If
  // that takes the partner of an equal child of `left`, that one is paired next, and so on: `chain`
  // has the branches that these pairs gave. No branch of a chain may fit a later partner, since it
  // could go there at once and leave the children in between their own partners.
  //
  // Let `left` be d(v), X, Y and `right` be d(s), X, Y, with X = d(x,v,s) and Y = d(y,v,s). Pairing
  // d(v) with X gives the branch d(v), and the left X is next. It cannot have Y, which d(v) fits.
  // So it has d(s), and the pattern is r(d(v),d(s),Y).
  void pair_off(Label root, TreeId child, TreeIds left, const TreeIds& right, TreeIds chain,
                TreeIds& found) {
    left = without(std::move(left), child);
    for (int at = 0; at < count(right); ++at) {
      const TreeId partner = right[at];
      const auto fits = [&](TreeId branch) { return store.embeds(branch, partner); };
      if (partner == child || (at > 0 && partner == right[at - 1])) continue;
      if (std::ranges::any_of(chain, fits)) continue;
      const TreeIds others = without(right, partner);
      for (TreeId branch : of(child, partner)) {
        store.spend(count(right));
        chain.push_back(branch);
        if (surplus(partner, left, others)) {
          pair_off(root, partner, left, others, chain, found);
        } else {
          prepend(chain, of(root, left, others), found);
        }
        chain.pop_back();
      }
    }
  }

  Interner<int> pairs_;
  std::deque<TreeIds> known_;  // by pair; empty until it is known
  std::vector<Holder> holders_;
  std::vector<int> skipped_;
  TreeIds closed_;
};

}  // namespace treemine::rightmost
