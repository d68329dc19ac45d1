// The frequent 2-patterns of one root label.
#pragma once

#include "treemine/job.hpp"

namespace treemine {

// Counts, for every label x, the support of root(x): in one pass over the nodes below a root.
class Below {
 public:
  explicit Below(const Job& job) : job_(job), tally_(job.index->labels()) {}

  // The labels x with a frequent root(x), in the order that both searches give to labels.
  std::vector<Label> frequent(Label root) {
    const Index& index = *job_.index;
    std::vector<Label> seen, kept;
    std::vector<Interval> open;  // the nodes labelled `root` above the current one
    Interval tree{0, 0};
    Node done = 0;
    for (Node top : index.nodes(root)) {
      if (top < done) continue;
      job_.monitor.check();
      done = index.end[top];
      if (job_.trees && top >= tree.end) tree = index.tree(top);
      open.assign(1, {top, done});
      for (Node node = top + 1; node < done; ++node) {
        while (open.back().end <= node) open.pop_back();
        const Label name = index.label[node];
        Tally& tally = tally_[name];
        if (tally.last < 0) seen.push_back(name);
        if (job_.trees || open.size() == 1) {
          tally.support += tally.last <= (job_.trees ? tree.begin : top);
        } else {  // those that begin before the last node of this label are above it too
          tally.support += static_cast<int>(
              open.end() - std::ranges::lower_bound(open, tally.last, {}, &Interval::begin));
        }
        tally.last = node;
        tally.nodes += 1;
        tally.size += index.end[node] - node;
        if (name == root) open.push_back(index.subtree(node));
      }
    }
    computed = count(seen);
    for (Label name : seen) {
      if (!job_.usable[name]) continue;
      best = std::max(best, tally_[name].support);
      if (tally_[name].support >= job_.minsup) kept.push_back(name);
    }
    std::ranges::sort(kept, {}, [&](Label name) { return tally_[name].rank(name); });
    for (Label name : seen) tally_[name] = {};
    return kept;
  }

  int computed = 0;  // how many 2-patterns the last call counted
  int best = 0;      // the highest support that any call saw

 private:
  struct Tally {
    Node last = -1;
    int support = 0, nodes = 0;
    std::int64_t size = 0;

    std::tuple<double, int, Label> rank(Label name) const {
      static int mode = getenv("ORD") ? atoi(getenv("ORD")) : 0;
      double s = static_cast<double>(size) / nodes;
      return {mode & 4 ? 0 : mode & 1 ? s : -s, mode & 2 ? -support : support, name};
    }
  };

  const Job& job_;
  std::vector<Tally> tally_;
};

}  // namespace treemine
