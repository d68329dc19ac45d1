// The new roots that can stand over an induced pattern.
#pragma once

#include "roots.hpp"

namespace treemine::rightmost {

// Each method is given the pattern's occurrences, and its support.
class InducedRootExtensions {
 public:
  using Occurrences = std::span<const InducedOccurrence>;

  InducedRootExtensions(const Job& job, std::int64_t& work) : job_(job), work_(work) {}

  // The support of the frequent r(P) that accounts for all of P's; 0 if there is none. In the data
  // r(a(b),a(b)), r(a(b)), the three roots of a(b) are all under r, and r(a(b)) has support 2.
  int covering(const InducedRoots& data, Occurrences own, int support) {
    if (job_.trees) return in_trees(data, own, 0) ? support : 0;
    const int name = data.root_extensions_of(own[0].root)[0].name;
    const auto has_it = [&](const RootExtension& above) { return above.name == name; };
    const auto covered = [&](int root) {
      return data.roots[root].root_extension == name ||
             std::ranges::all_of(data.root_extensions_of(root), has_it);
    };
    const int best = name >= 0 && all_roots(own, covered) ? best_support(data, own) : 0;
    return best >= job_.minsup ? best : 0;
  }

  bool any_frequent(const InducedRoots& data, Occurrences own, int support) {
    return job_.trees ? in_trees(data, own, support - job_.minsup)
                      : best_support(data, own) >= job_.minsup;
  }

 private:
  // Whether one root extension occurs in all of the pattern's trees but `slack`.
  bool in_trees(const InducedRoots& data, Occurrences own, int slack) {
    return data.tally_roots(own, tally_, slack, [&](int root) {
      job_.monitor.check();
      for (const RootExtension& above : data.root_extensions_of(root)) {
        if (above.name >= 0) tally_.add({0, above.name});
      }
    });
  }

  // The highest number of distinct tops that any one root extension has.
  int best_support(const InducedRoots& data, Occurrences own) {
    tops_.clear();
    all_roots(own, [&](int root) {
      for (const RootExtension& above : data.root_extensions_of(root)) {
        if (above.name >= 0) tops_.emplace_back(above.name, above.top);
      }
      return true;
    });
    work_ += count(tops_);
    std::ranges::sort(tops_);
    int best = 0;
    for (int at = 0, run = 0; at < count(tops_); ++at) {
      if (at > 0 && tops_[at].first != tops_[at - 1].first) run = 0;
      run += at == 0 || tops_[at] != tops_[at - 1];
      best = std::max(best, run);
    }
    return best;
  }

  const Job& job_;
  std::int64_t& work_;
  Tally tally_;
  std::vector<std::pair<int, Node>> tops_;  // each with the name of its root extension
};

}  // namespace treemine::rightmost
