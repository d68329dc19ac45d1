// Matches a pattern with one more node, from the lowest matches of the pattern's own branches.
#pragma once

#include <tuple>

#include "match_cache.hpp"
#include "placer.hpp"
#include "treemine/tree.hpp"

namespace treemine {

// A new node under `parent`: above the children in `inside`, or a leaf if there are none.
struct Extension {
  int parent;
  Label label;
  std::span<const EqualSiblings> inside = {};

  // How many of these children of `parent` go below the new node.
  int moved(EqualSiblings children) const {
    const auto found = std::ranges::find(inside, children.node, &EqualSiblings::node);
    return found == inside.end() ? 0 : found->count;
  }
};

// The branches that an extension changes, from its parent up, each ready to be matched again.
class ExtensionMatcher {
 public:
  // One changed branch. All but `node` is worked out when a unit first gets that far.
  struct Step {
    int node;                               // -1 for the new node itself
    const Intervals* candidates = nullptr;  // by unit: the nodes of its label
    const Word* before = nullptr;           // its lowest matches without the extension
    std::vector<ChildSet> children;         // those that must be placed again, the largest first
    std::shared_ptr<MatchTable> table;      // its lowest matches with the extension
    Outcome* outcomes = nullptr;            // the table's
  };

  ExtensionMatcher(const Projection& data, Monitor monitor, std::int64_t most_work)
      : data_(data), monitor_(monitor), placer_(monitor, most_work), cache_(data) {}

  // For `r(a(b),d)` and a leaf c under a, the steps are a, with b and c as its children, and then
  // r. The sibling d is placed again there only if its label is related to a. The arguments must
  // last until the next plan; `matches` is by pattern node.
  void plan(const Tree& tree, std::span<const BranchMatches> matches, const Extension& extension) {
    tree_ = &tree;
    matches_ = matches;
    extension_ = extension;
    count_ = ready_ = 0;
    for (int node = extension.parent; node >= 0; node = tree.parent[node]) {
      if (count_ == count(steps_)) steps_.emplace_back();
      steps_[count_++].node = node;
      // Such a branch keeps its one match or has none, so nothing above it needs a second look.
      if (!data_.repeats(tree.label[node])) break;
    }
  }

  int steps() const { return count_; }
  int node(int step) const { return steps_[step].node; }

  const Step& step(int at) {
    while (ready_ <= at) prepare(ready_++);
    return steps_[at];
  }

  // Whether a unit passes just when it has the new label below the parent's.
  bool trivial() {
    if (!extension_.inside.empty() || data_.repeats(tree_->label[extension_.parent])) return false;
    const auto apart = [&](int child) {
      return !data_.related(extension_.label, tree_->label[child]);
    };
    for (int child = node(0) + 1; child < tree_->end[node(0)]; child = tree_->end[child]) {
      if (!apart(child)) return false;
    }
    return true;
  }

  // Matches one unit, and returns how many branches have other lowest matches than before. It is
  // -1 if one has none, or if more than `most` have others.
  int match(int unit, int most) {
    for (int at = 0; at < count_; ++at) {
      Outcome outcome = step(at).outcomes[unit];
      ++looked_up_;
      if (outcome == Outcome::kUnknown) outcome = work_out(at, unit);
      if (outcome == Outcome::kSame) return at;
      if (outcome == Outcome::kNone || at == most) return -1;
    }
    return count_;
  }

  // Notes that a branch keeps its matches in a unit, since one inside it does.
  void keep(int at, int unit) {
    const Step& kept = step(at);
    if (std::exchange(kept.outcomes[unit], Outcome::kSame) == Outcome::kSame) return;
    const UnitView view = data_.view(unit);
    std::copy_n(kept.before + view.word, words_for(view.size), kept.table->bits.get() + view.word);
  }

  // A clock that is the same on every run, in branches matched. A look-up costs about an eighth.
  std::int64_t work() const { return worked_out_ + looked_up_ / 8 + placer_.work(); }

 private:
  // Equal children of the branch being prepared.
  struct Child {
    BranchMatches matches;
    int count;
    int size;  // of the branch; 0 for a leaf whose label is on leaves only
  };

  void add_child(BranchMatches matches, int copies, Label label, int size) {
    for (Child& child : children_) {
      if (child.matches.number == matches.number) return void(child.count += copies);
    }
    children_.push_back({matches, copies, data_.inner(label) ? size : 0});
  }

  void add_children(std::span<const EqualSiblings> siblings) {
    for (auto [node, copies] : siblings) {
      add_child(matches_[node], copies, tree_->label[node], tree_->end[node] - node);
    }
  }

  // Lists the children of one step: the changed one, and the siblings that compete with it.
  void prepare(int at) {
    const Tree& tree = *tree_;
    const int node = steps_[at].node, changed = at ? steps_[at - 1].node : -1;
    const Label label = at ? tree.label[changed] : extension_.label;
    int size = at ? tree.end[changed] - changed + 1 : 1;
    BranchMatches matches{label, nullptr};
    if (at == 0) matches.bits = data_.lowest(label);
    if (at == 0 && !extension_.inside.empty()) {
      add_children(extension_.inside);
      for (auto [moved, copies] : extension_.inside) size += copies * (tree.end[moved] - moved);
      finish(added_, label, matches);
    }
    if (at || size > 1) {
      const MatchTable& table = *(at ? steps_[at - 1] : added_).table;
      matches = {table.number, table.bits.get()};
    }
    siblings_.clear();
    tree.children(node, [&](EqualSiblings equal) {
      equal.count -= at ? tree.among(changed, equal) : extension_.moved(equal);
      if (equal.count) siblings_.push_back(equal);
    });
    tree.keep_competing(siblings_, label, [&](Label a, Label b) { return data_.related(a, b); });
    add_child(matches, 1, label, size);
    add_children(siblings_);
    finish(steps_[at], tree.label[node], matches_[node]);
  }

  // Gives a step the children that were added, and the table for them.
  void finish(Step& step, Label label, BranchMatches before) {
    std::ranges::sort(children_, {}, [](const Child& child) {
      return std::tuple(-child.size, child.count, -child.matches.number);
    });
    step.candidates = data_.lists(label).all.data();
    step.before = before.bits;
    step.children.clear();
    key_.assign(1, before.number);
    for (const Child& child : children_) {
      step.children.push_back({child.matches.bits, child.count, child.size == 0});
      key_.push_back(child.matches.number);
      key_.push_back(child.count);
    }
    step.children.back().harmless = true;
    children_.clear();
    step.table.reset();
    step.table = cache_.find(key_);
    step.outcomes = step.table->outcomes.data();
  }

  Outcome work_out(int at, int unit) {
    const auto outcome = [&](const Step& step) {
      Outcome& known = step.outcomes[unit];
      if (known != Outcome::kUnknown) return known;
      const UnitView view = data_.view(unit);
      return known =
                 view.size <= 64 ? lowest<true>(step, unit, view) : lowest<false>(step, unit, view);
    };
    const bool wraps = at == 0 && !extension_.inside.empty();
    return wraps && outcome(added_) == Outcome::kNone ? Outcome::kNone : outcome(steps_[at]);
  }

  // Writes the lowest matches of a changed branch. Each is, or is above, one that it had before.
  // It goes from right to left, so a node comes before those above it, which a match rules out.
  template <bool kOneWord>
  Outcome lowest(const Step& step, int unit, const UnitView& view) {
    monitor_.check();
    ++worked_out_;
    const int words = kOneWord ? 1 : words_for(view.size);
    const Word* before = step.before + view.word;
    Word* found = step.table->bits.get() + view.word;
    std::fill_n(found, words, 0);
    Node leftmost = view.size;  // of the matches so far
    const Intervals candidates = step.candidates[unit];
    for (auto next = candidates.rbegin(); next != candidates.rend(); ++next) {
      const auto [node, end] = view.own(*next);
      if (leftmost < end || !NodeSet<kOneWord>::any(before, {node, end})) continue;
      if (!placer_.fits<kOneWord>(step.children, view, {node + 1, end})) continue;
      set_bit(found, leftmost = node);
    }
    if (leftmost == view.size) return Outcome::kNone;
    for (int word = 0; word < words; ++word) {
      if (found[word] != before[word]) return Outcome::kChanged;
    }
    return Outcome::kSame;
  }

  const Projection& data_;
  Monitor monitor_;
  Placer placer_;
  MatchCache cache_;
  const Tree* tree_ = nullptr;
  std::span<const BranchMatches> matches_;
  Extension extension_{};
  std::vector<Step> steps_;
  int count_ = 0, ready_ = 0;  // the plan's steps, and how many of them are prepared
  Step added_{};               // the new node, if it is no leaf
  std::int64_t worked_out_ = 0, looked_up_ = 0;
  std::vector<EqualSiblings> siblings_;
  std::vector<Child> children_;
  std::vector<std::int64_t> key_;
};

}  // namespace treemine
