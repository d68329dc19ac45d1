// Rule 11: where the search is stuck in a few transactions, their intersections show it the way.
#pragma once

#include <optional>
#include <unordered_set>

#include "../../task.hpp"
#include "intersections.hpp"
#include "treemine/job.hpp"

namespace treemine::rightmost {

// Holds, for at most one prefix, a list that has all of its closed descendants. The list only ever
// prunes: the search still reaches, counts and judges each pattern itself. So the answer does not
// depend on when a list is made, or by which thread. `Kind` is as for `Searcher`, and a pattern is
// known by the steps that lead to it.
template <class Kind>
class Shortlist {
 public:
  Shortlist(const Job& job, const Settings& settings)
      : job_(job),
        first_patience_(settings.tuned("patience", kFirstPatience)),
        first_effort_(settings.tuned("intersection_effort", kFirstEffort)) {}

  // Call it when the root label changes.
  void reset() {
    intersections_.reset();
    listed_.reset();
    stretch_ = {};
    patience_ = first_patience_;
    effort_ = first_effort_;
  }

  void note_locally_closed(int size) { stretch_.closed_nodes += size; }

  // Whether the pattern of `kind` begins no listed pattern. Call it at each visit.
  bool excludes(const Kind& kind, std::span<const int> steps) {
    if (++stretch_.visits > patience_) end_stretch(kind, steps);
    if (!covers(steps)) return false;
    const Tree& pattern = kind.pattern();
    std::uint64_t hash = 0;
    for (int node = 0; node < pattern.size(); ++node) {
      hash = with_node(hash, pattern.parent[node], pattern.label[node]);
    }
    return !beginnings_.contains(hash);
  }

 private:
  // A closed pattern takes at most a visit for each of its nodes, and real data seldom more than
  // twice that. A search is stuck if it takes this many.
  static constexpr int kStuckVisitsPerNode = 4;
  // So many visits, and so much effort, each take a few hundredths of a second. An ordinary search
  // does not seem stuck for that long, and a failed attempt costs about what was wasted before it.
  static constexpr int kFirstPatience = 4096, kFirstEffort = 2'000'000;
  // Each failure doubles both, but the effort only up to about a third of a second. So a stop is
  // noticed in time, and hopeless attempts take an ever smaller share of a long search.
  static constexpr int kMostEffort = 16'000'000;
  static constexpr size_t kMostBytes = 32
                                       << 20;  // kept from one attempt to the next, by each thread
  // The sets of transactions to intersect can double with each one more.
  static constexpr int kMostTransactions = 64;
  static constexpr int kCloses = INT32_MAX;

  // The visits since the last look at how the search is doing.
  struct Stretch {
    std::vector<int> began_at;
    std::int64_t visits = 0, closed_nodes = 0;
  };

  static int shared(std::span<const int> a, std::span<const int> b) {
    return static_cast<int>(std::ranges::mismatch(a, b).in1 - a.begin());
  }

  bool covers(std::span<const int> steps) const {
    return listed_ && shared(*listed_, steps) == count(*listed_);
  }

  static std::uint64_t with_node(std::uint64_t hash, int parent, Label label) {
    return hash_step(hash_step(hash, parent), label);
  }

  // A stretch from the steps [2, 0, 1] to [2, 0, 4, 1] was all spent under [2, 0]. If it was
  // wasted, that prefix gets a list, and then [2] and the root, as far as the effort goes.
  void end_stretch(const Kind& kind, std::span<const int> steps) {
    const Stretch over = std::exchange(stretch_, {{steps.begin(), steps.end()}});
    if (over.visits <= kStuckVisitsPerNode * over.closed_nodes) return;
    int length = shared(over.began_at, steps);
    if (covers(steps)) length = std::min(length, count(*listed_) - 1);
    if (!intersections_ || intersections_->store.bytes() > kMostBytes) {
      intersections_.emplace(Kind::kInduced, Kind::kOrdered);
    }
    intersections_->store.effort_left = effort_;
    const auto transactions = [&](int at) {
      return kind.transactions_after(at, kMostTransactions);
    };
    bool any_listed = false;
    try {
      for (; length >= 0; --length) {
        const std::vector<int> own = transactions(length);
        if (count(own) > kMostTransactions) return;
        while (length > 0 && transactions(length - 1) == own) --length;  // the same list serves it
        list(kind, own, steps.first(length));
        any_listed = true;
      }
    } catch (const TooMuchEffort&) {
      if (any_listed) return;
      patience_ *= 2;
      effort_ = std::min<std::int64_t>(2 * effort_, kMostEffort);
    }
  }

  void list(const Kind& kind, std::span<const int> transactions, std::span<const int> prefix) {
    job_.monitor.check();
    TreeStore& store = intersections_->store;
    std::vector<Intersections::Holder> holders;
    for (int transaction : transactions) holders.push_back(kind.holder(transaction, store));
    const TreeIds closed = intersections_->closed(std::move(holders), job_.minsup);
    for (TreeId tree : closed) store.spend(store.size(tree));  // while the old list is still whole
    beginnings_.clear();
    for (TreeId tree : closed) add_beginnings(written(tree));
    listed_.emplace(prefix.begin(), prefix.end());
  }

  // A tree in canonical preorder: each node is its label, its children, and `kCloses`. Sorting
  // siblings by this puts them by label, then by the first children that differ, the longer first.
  std::vector<int> written(TreeId tree) const {
    const TreeStore& store = intersections_->store;
    std::vector<std::vector<int>> children;
    for (TreeId child : store.children(tree)) children.push_back(written(child));
    if (!Kind::kOrdered) std::ranges::sort(children);
    std::vector<int> items{store.label(tree)};
    for (const auto& child : children) items.insert(items.end(), child.begin(), child.end());
    items.push_back(kCloses);
    return items;
  }

  void add_beginnings(const std::vector<int>& items) {
    std::vector<int> open{-1};
    std::uint64_t hash = 0;
    int nodes = 0;
    for (int item : items) {
      if (item == kCloses) {
        open.pop_back();
      } else {
        hash = with_node(hash, open.back(), item);
        beginnings_.insert(hash);
        open.push_back(nodes++);
      }
    }
  }

  const Job& job_;
  const std::int64_t first_patience_, first_effort_;
  std::int64_t patience_ = 0;  // the visits in a stretch
  std::int64_t effort_ = 0;    // what an attempt may take, as `TreeStore` counts it
  Stretch stretch_;
  std::optional<Intersections> intersections_;
  std::optional<std::vector<int>> listed_;  // the prefix that has the list
  // The hashes of the prefixes of the listed patterns. A collision only costs a visit.
  std::unordered_set<std::uint64_t> beginnings_;
};

}  // namespace treemine::rightmost
