// The new roots that can stand over an embedded ordered pattern.
#pragma once

#include "matcher.hpp"

namespace treemine::rightmost {

// Root extensions lie outside the projection, so this goes back to the forest, to each copy of a
// unit. Each method is given the units in which the pattern occurs.
class EmbeddedRootExtensions {
 public:
  EmbeddedRootExtensions(const Job& job, const Tree& pattern, EmbeddedOrderedMatcher& matcher,
                         std::int64_t& work)
      : job_(job), index_(*job.index), pattern_(pattern), matcher_(matcher), work_(work) {}

  // The support of the best frequent r(P) that accounts for all of P's; 0 if there is none.
  int covering(const OrderedProjection& data, std::span<const int> units, int support) {
    if (!over_copies(data, units, 0)) return 0;
    if (job_.trees) return support;
    count_root_extensions(data, units);
    int best = 0;
    for (Label name : tally_.labels()) best = std::max(best, supports_[name]);
    return best >= job_.minsup ? best : 0;
  }

  bool any_frequent(const OrderedProjection& data, std::span<const int> units, int support) {
    if (job_.trees) return over_copies(data, units, support - job_.minsup);
    count_root_extensions(data, units);
    return std::ranges::any_of(counted_,
                               [&](Label name) { return supports_[name] >= job_.minsup; });
  }

 private:
  // Makes `ranks_` the pattern's lowest roots in a unit, as ranks among the unit's roots. All
  // copies have their roots in the same order, so a rank names a node in each. For a(b) in
  // a(a(c),a(b)), the one rank is 2.
  void rank_lowest(const OrderedProjection& data, const OrderedProjection::Unit& unit) {
    ranks_.clear();
    if (unit.roots == 1) return ranks_.push_back(0);
    matcher_.choose(0, pattern_.size());
    matcher_.match({unit.begin, unit.end});
    const Intervals lowest = matcher_.lowest(0);
    Node node = unit.begin;
    for (int at = count(lowest) - 1, rank = 0; at >= 0; --at) {
      for (; node < lowest[at].begin; ++node) rank += data.label[node] == 0;
      ranks_.push_back(rank);
    }
  }

  // Visits the ancestors of `node` that may be roots, but for those above `previous` too. Called
  // for some nodes in preorder, it thus visits each of their ancestors once.
  template <class Visit>
  void ancestors(Node node, Node previous, Visit&& visit) {
    for (node = index_.parent[node]; node > previous; node = index_.parent[node], ++work_) {
      if (job_.rootable[index_.label[node]]) visit(index_.label[node]);
    }
  }

  // Whether one label accounts for the pattern in all copies but `slack`. If support counts roots,
  // it must stand above the copy's top, or be the top itself over a lower root.
  bool over_copies(const OrderedProjection& data, std::span<const int> units, int slack) {
    const auto roots = index_.nodes(data.names[0]);
    const auto add = [&](Label name) { tally_.add({0, name}); };
    tally_.start(slack);
    for (int unit : units) {
      rank_lowest(data, data.units[unit]);
      for (int first : data.units[unit].copies) {
        job_.monitor.check();
        tally_.enter();
        if (job_.trees) {
          Node previous = -1;
          for (int rank : ranks_) {
            ancestors(roots[first + rank], std::exchange(previous, roots[first + rank]), add);
          }
        } else {
          ancestors(roots[first], -1, add);
          if (ranks_[0] > 0) add(data.names[0]);
        }
        if (!tally_.leave()) return false;
      }
    }
    return true;
  }

  // Makes `supports_` the number of roots of each r(P).
  void count_root_extensions(const OrderedProjection& data, std::span<const int> units) {
    const auto roots = index_.nodes(data.names[0]);
    lowest_.clear();
    for (int unit : units) {
      rank_lowest(data, data.units[unit]);
      for (int first : data.units[unit].copies) {
        for (int rank : ranks_) lowest_.push_back(roots[first + rank]);
      }
    }
    std::ranges::sort(lowest_);
    supports_.resize(index_.labels());
    for (Label name : counted_) supports_[name] = 0;
    counted_.clear();
    Node previous = -1;
    for (Node node : lowest_) {
      ancestors(node, std::exchange(previous, node), [&](Label name) {
        if (supports_[name]++ == 0) counted_.push_back(name);
      });
    }
  }

  const Job& job_;
  const Index& index_;
  const Tree& pattern_;
  EmbeddedOrderedMatcher& matcher_;
  std::int64_t& work_;
  Tally tally_;
  std::vector<int> ranks_;
  std::vector<Node> lowest_;
  std::vector<int> supports_;   // by the forest's label
  std::vector<Label> counted_;  // those that are not 0
};

}  // namespace treemine::rightmost
