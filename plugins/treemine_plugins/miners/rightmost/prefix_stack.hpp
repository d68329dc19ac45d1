// The pattern that a search is at, with the occurrences and the candidates of each of its prefixes.
#pragma once

#include <optional>
#include <utility>

#include "../task.hpp"
#include "delivery.hpp"
#include "tally.hpp"

namespace treemine::rightmost {

// What the three kinds share. Each *step* adds a leaf to the pattern or, by rule 9, a whole branch.
// The node that the last step began with is the *tip*.
//
// Each step's node keeps the occurrences that it had when it was added. Those of the tip are the
// pattern's. Of those of a node above it, only the ones that the tip's lead up to are still its
// *images*. Take the data a(b(c)), a(b) and the pattern a(b(c)): the pattern's b has two
// occurrences, and one image.
//
// Not every occurrence is listed, but this stays true (docs/kinds.md, "Which occurrences are
// kept"): wherever a descendant that the search can still reach embeds, one of its embeddings there
// goes through listed occurrences only.
template <class Occurrence>
class PrefixStack {
 public:
  PrefixStack(const Job& job, const Settings& settings)
      : job_(job), settings_(settings), prunes_(!settings.frequent), delivery_(job.minsup) {}

  const Tree& pattern() const { return pattern_; }

  // Valid from `expand` until the pattern is popped.
  std::span<const CountedCandidate> candidates() const { return top_->candidates.leaves; }

  // That of a pattern of two nodes or more.
  int support() const { return added().support; }

  // Takes the last step back.
  void pop() {
    while (last() >= tip()) pattern_.pop();
    --top_;
  }

  std::int64_t work = 0;  // about how many data nodes were looked at
  std::int64_t& computed() { return delivery_.computed; }

 protected:
  // What was learnt under one node of the rightmost path.
  struct Level {
    LabelBits frequent;  // at least the labels that are
    bool cut;            // rule 2: no closed descendant finishes the node as it is
  };

  int last() const { return pattern_.size() - 1; }
  int tip() const { return top_->tip; }
  int steps() const { return static_cast<int>(top_ - prefixes_.data()); }

  // The pattern's occurrences, in the order of the data. There are none once it is abandoned.
  std::span<const Occurrence> occurrences() const { return occurrences_[tip()]; }
  std::span<const Occurrence> occurrences_after(int step) const {
    return occurrences_[prefixes_[step].tip];
  }

  // The candidate that the tip was.
  const CountedCandidate& added() const { return *top_->added; }

  // Whether to count a label under the node that `climb` is at.
  bool wants(Label label) const { return wanted_ & bit_of(label); }

  // Makes the pattern a root alone.
  void start(Label root, std::span<const Occurrence> roots, int labels,
             std::span<const Transaction> transactions) {
    pattern_ = Tree({root}, {-1});
    top_ = prefixes_.data();
    occurrences_[0] = roots;
    delivery_.start(labels, transactions);
  }

  // Takes a step. Nodes that `push_node` adds before the next one belong to it.
  void push(int candidate) {
    CountedCandidates<Occurrence>& from = top_->candidates;
    CountedCandidate& leaf = from.leaves[candidate];
    push_node(leaf.parent, leaf.label);
    ++top_;
    top_->tip = last();
    top_->added = &leaf;
    occurrences_[last()] = from.of(leaf);
  }

  void push_node(int parent, Label label) {
    TREEMINE_ASSERT(pattern_.rightmost(parent));
    pattern_.push(parent, label);
    depth_[last()] = depth_[parent] + 1;
  }

  // Says that no descendant of the pattern is both closed and small enough.
  void abandon() { occurrences_[tip()] = {}; }

  // Rule 9, whole branch: if all occurrences of the new leaf have one shape, then a closed pattern
  // has that shape there. Returns whether the leaf is to become that shape now, which spares a
  // visit for each of its nodes. `shape_of(occurrence)` numbers a shape, and `size` is the first's.
  template <class ShapeOf>
  bool takes_whole_branch(int size, ShapeOf&& shape_of) {
    const auto own = occurrences();
    const auto alike = [&](const Occurrence& other) { return shape_of(other) == shape_of(own[0]); };
    if (size == 1 || !std::ranges::all_of(own, alike)) return false;
    if (tip() + size > settings_.max_size) abandon();
    return !occurrences().empty();
  }

  // Drops some of the tip's occurrences, and keeps the order of the rest, which have `support`.
  template <class Needless>
  void drop_occurrences(Needless&& needless, int support) {
    CountedCandidates<Occurrence>& from = top_[-1].candidates;
    CountedCandidate& leaf = *top_->added;
    const std::span all = from.of(leaf);
    leaf.end -= all.end() - std::remove_if(all.begin(), all.end(), needless);
    leaf.support = support;
    occurrences_[tip()] = from.of(leaf);
  }

  // Lists the candidates, going up the rightmost path from the tip. `move(node)` finds a node's
  // images. `deliver(node, into)` adds its candidates, and returns a `Level`.
  //
  // A leaf that was not frequent for the prefix is not counted again. If a(b) has the frequent
  // leaves c under b and none under a, then a(b(c)) counts every label under c and only c under b,
  // and does not climb to a.
  template <class Move, class Deliver>
  void climb(Move&& move, Deliver&& deliver) {
    CountedCandidates<Occurrence>& found = top_->candidates;
    found.clear();
    if (tip() > 0) {
      const auto inherited = top_[-1].candidates.labels.begin();
      found.labels.assign(inherited, inherited + depth_[tip()]);
    }
    found.labels.push_back(tip() == last() ? kAllLabels : 0);  // a whole branch grows no further
    int highest = 0;
    while (highest < count(found.labels) && found.labels[highest] == 0) ++highest;
    for (int node = tip(); node >= 0 && depth_[node] >= highest; node = pattern_.parent[node]) {
      job_.monitor.check();
      move(node);
      wanted_ = found.labels[depth_[node]];
      if (wanted_ == 0) continue;
      const Level level = deliver(node, found);
      found.labels[depth_[node]] = level.frequent;
      if (level.cut) return;
    }
  }

  const Job& job_;
  const Settings& settings_;
  const bool prunes_;
  Tree pattern_;
  std::vector<std::span<const Occurrence>> occurrences_{kMaxPatternSize};  // by pattern node
  std::vector<int> depth_ = std::vector<int>(kMaxPatternSize);             // by pattern node
  LabelBits wanted_ = 0;  // the labels to count under the node that `climb` is at
  Delivery<Occurrence> delivery_;
  Tally tally_;

 private:
  // The pattern as it was after some steps.
  struct Prefix {
    int tip = 0;
    CountedCandidate* added = nullptr;  // among the candidates of the prefix before it
    CountedCandidates<Occurrence> candidates;
  };

  std::vector<Prefix> prefixes_{kMaxPatternSize};
  Prefix* top_ = prefixes_.data();
};

}  // namespace treemine::rightmost
