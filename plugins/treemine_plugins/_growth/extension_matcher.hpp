// Matches a pattern with one more node, from the lowest matches of the pattern's own branches.
#pragma once

#include "projection.hpp"
#include "treemine/packer.hpp"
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

// By pattern node, then by unit: the lowest matches of the branch at that node.
using Tables = std::vector<const Intervals*>;

// The branches that an extension changes, from its parent up, each ready to be matched again.
class ExtensionMatcher {
 public:
  // One changed branch. `candidates` and `before` are by unit: its label's nodes, and its lowest
  // matches without the extension.
  struct Step {
    int node;
    const Intervals* candidates;
    const Intervals* before;  // null for the new node itself
    int first, stop;          // its other children, in `fixed_`
    int copies;               // of the changed child
    int size;                 // of the extended branch: a smaller subtree cannot match it
  };

  ExtensionMatcher(const Projection& data, Monitor monitor)
      : data_(data), monitor_(monitor), packer_(monitor) {}

  std::vector<Step> steps;

  // For `r(a(b),d)` and a leaf c under a, the steps are a, with b fixed, and then r. The sibling d
  // is fixed there only if its label is related to a.
  void plan(const Tree& tree, const Tables& tables, const Extension& extension) {
    steps.clear();
    fixed_.clear();
    const auto& lists = data_.lists(extension.label);
    leaves_ = extension.inside.empty() ? lists.lowest.data() : nullptr;
    for (EqualSiblings equal : extension.inside)
      fixed_.push_back({tables[equal.node], equal.count});
    added_ = {-1, lists.all.data(), nullptr, 0, count(fixed_), 0, 2};
    Label changed_label = extension.label;
    for (int node = extension.parent, changed = -1; node >= 0;
         changed = node, node = tree.parent[node]) {
      Step step{node,
                data_.lists(tree.label[node]).all.data(),
                tables[node],
                count(fixed_),
                0,
                1,
                tree.end[node] - node + 1};
      siblings_.clear();
      tree.children(node, [&](EqualSiblings equal) {
        if (changed >= 0) {
          equal.count -= tree.among(changed, equal);
        } else if (leaves_ && tree.leaf(equal.node) && tree.label[equal.node] == extension.label) {
          step.copies += std::exchange(equal.count, 0);
        } else {
          equal.count -= extension.moved(equal);
        }
        if (equal.count) siblings_.push_back(equal);
      });
      tree.keep_competing(siblings_, changed_label,
                          [&](Label a, Label b) { return data_.related(a, b); });
      for (EqualSiblings equal : siblings_) fixed_.push_back({tables[equal.node], equal.count});
      step.stop = count(fixed_);
      steps.push_back(step);
      changed_label = tree.label[node];
      // Such a branch keeps its one match or has none, so nothing above it needs a second look.
      if (!data_.repeats(changed_label)) break;
    }
    if (buffers_.size() <= steps.size()) buffers_.resize(steps.size() + 1);
    if (needs_.size() <= fixed_.size()) needs_.resize(fixed_.size() + 1);
  }

  // Whether a unit passes just when it has the new label below the parent's.
  bool trivial() const {
    return leaves_ && fixed_.empty() && steps.size() == 1 && steps[0].copies == 1;
  }

  // Matches one unit. `changed(step, matches)` gets each branch whose lowest matches change, to
  // others or to none, and says whether to go on. Returns how many changed, or -1 if it stopped.
  template <class Changed>
  int match(int unit, Changed&& changed) {
    Intervals matches = leaves_ ? leaves_[unit] : lowest(added_, unit, {}, buffers_.back());
    for (int at = 0; at < count(steps); ++at) {
      const Step& step = steps[at];
      if (!matches.empty()) matches = lowest(step, unit, matches, buffers_[at]);
      if (matches.empty()) return -1;
      if (matches.data() == step.before[unit].data()) return at;
      if (!changed(at, matches)) return -1;
    }
    return count(steps);
  }

 private:
  // Equal children that the extension leaves as they are, with their lowest matches by unit.
  struct Fixed {
    const Intervals* matches;
    int count;
  };

  bool fits(const Step& step, int unit, Intervals changed, Interval scope) {
    size_t width = 0;
    if (step.copies) {
      needs_[width] = ChildMatches(changed, step.copies).inside(scope);
      if (!needs_[width++].possible()) return false;
    }
    for (int at = step.first; at < step.stop; ++at) {
      needs_[width] = ChildMatches(fixed_[at].matches[unit], fixed_[at].count).inside(scope);
      if (!needs_[width++].possible()) return false;
    }
    return width == 1 || packer_.fits({needs_.data(), width});
  }

  // The lowest matches of a changed branch; the very list that it had, if they are the same.
  // It goes from right to left, so a node comes before those above it, which a match rules out.
  Intervals lowest(const Step& step, int unit, Intervals changed, std::vector<Interval>& buffer) {
    const Intervals candidates = step.candidates[unit];
    const Intervals before = step.before ? step.before[unit] : candidates;
    if (candidates.size() == 1) {
      return fits(step, unit, changed, candidates[0]) ? before : Intervals{};
    }
    monitor_.check();
    // Every match is, or is above, one of these.
    const Intervals floor = step.before ? before : fixed_[step.first].matches[unit];
    if (buffer.size() < candidates.size()) buffer.resize(candidates.size());
    Interval* const stop = buffer.data() + candidates.size();
    Interval* found = stop;
    auto next = floor.end();
    const Interval* scope = candidates.data() + candidates.size();
    if (candidates.size() > 32) scope = seek(candidates.data(), scope, floor.back().begin + 1);
    while (scope != candidates.data()) {
      --scope;
      if (scope->end - scope->begin < step.size) continue;
      while (next != floor.begin() && next[-1].begin >= scope->begin) --next;
      if (next == floor.end() || next->begin >= scope->end) continue;
      if (found != stop && found->begin < scope->end) continue;
      if (!fits(step, unit, changed, *scope)) continue;
      *--found = *scope;
      if (next == floor.begin()) break;  // any other match is above this one
    }
    const Intervals matches(found, stop);
    return std::ranges::equal(matches, before) ? before : matches;
  }

  const Projection& data_;
  Monitor monitor_;
  Packer packer_;
  const Intervals* leaves_ = nullptr;  // the new node's matches, if it is a leaf
  Step added_{};                       // and how to find them if it is not
  std::vector<EqualSiblings> siblings_;
  std::vector<Fixed> fixed_;
  std::vector<ChildMatches> needs_;
  std::vector<std::vector<Interval>> buffers_;
};

}  // namespace treemine
