// The pattern that a search is at, with the candidates of each of its prefixes.
#pragma once

#include <optional>
#include <utility>

#include "../task.hpp"
#include "candidates.hpp"
#include "tally.hpp"

namespace treemine::rightmost {

// What the three kinds share. Each pattern node keeps the occurrences that it had when it was
// added. Those of the last node are the pattern's; of the others', only those that the last node's
// lead up to are still *images*.
template <class Occurrence>
class PrefixStack {
 public:
  PrefixStack(const Job& job, const Settings& settings)
      : job_(job), settings_(settings), prunes_(!settings.frequent), delivery_(job.minsup) {}

  const Tree& pattern() const { return pattern_; }

  // Valid from `expand` until the pattern is popped.
  std::span<const CountedCandidate> candidates() const { return candidates_[last()].leaves; }

  void pop() { pattern_.pop(); }

  std::int64_t work = 0;  // about how many data nodes were looked at
  std::int64_t& computed() { return delivery_.computed; }

 protected:
  // What was learnt under one node of the rightmost path.
  struct Level {
    LabelBits frequent;  // at least the labels that are
    bool cut;            // no closed descendant finishes the node as it is
  };

  bool wants(Label label) const { return wanted_ & bit_of(label); }

  int last() const { return pattern_.size() - 1; }

  // The candidate that the last node was.
  const CountedCandidate& added() const { return *added_[last()]; }

  void start(Label root, std::span<const Occurrence> occurrences, int labels,
             std::span<const Transaction> transactions) {
    pattern_ = Tree({root}, {-1});
    occurrences_[0] = occurrences;
    delivery_.start(labels, transactions);
  }

  void push(int candidate) {
    CountedCandidates<Occurrence>& from = candidates_[last()];
    CountedCandidate& leaf = from.leaves[candidate];
    pattern_.push(leaf.parent, leaf.label);
    added_[last()] = &leaf;
    depth_[last()] = depth_[leaf.parent] + 1;
    occurrences_[last()] = from.of(leaf);
  }

  // Whether the last node is all that its prefix could go on with, and it cut no branch short.
  bool forced() const { return last() > 0 && candidates_[last() - 1].forced; }

  // Drops the occurrences of the last node that no closed descendant needs.
  template <class Needless>
  void drop_occurrences(Needless&& needless) {
    CountedCandidate& leaf = *added_[last()];
    const std::span all = candidates_[last() - 1].of(leaf);
    leaf.end -= all.end() - std::remove_if(all.begin(), all.end(), needless);
    occurrences_[last()] = candidates_[last() - 1].of(leaf);
  }

  // Lists the candidates, going up the rightmost path. `move(node)` finds a node's images.
  // `deliver(node, into)` adds its candidates, and returns a `Level`. A leaf that was not frequent
  // for the prefix is not counted again.
  template <class Move, class Deliver>
  void climb(Move&& move, Deliver&& deliver) {
    CountedCandidates<Occurrence>& found = candidates_[last()];
    found.clear();
    if (last() > 0) {
      const auto inherited = candidates_[last() - 1].labels.begin();
      found.labels.assign(inherited, inherited + depth_[last()]);
    }
    found.labels.push_back(kAllLabels);
    int highest = 0;
    while (found.labels[highest] == 0) ++highest;
    for (int node = last(); node >= 0 && depth_[node] >= highest; node = pattern_.parent[node]) {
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
  std::vector<CountedCandidates<Occurrence>> candidates_{
      kMaxPatternSize};  // by the prefix's last node
  std::vector<CountedCandidate*> added_ = std::vector<CountedCandidate*>(kMaxPatternSize);
};

}  // namespace treemine::rightmost
