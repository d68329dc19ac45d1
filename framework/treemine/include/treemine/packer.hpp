// The sibling constraint: can each child of a pattern node get a subtree of its own?
// The method and its proof are in docs/algorithms.md, "Matching".
#pragma once

#include <unordered_map>

#include "treemine/index.hpp"
#include "treemine/monitor.hpp"

namespace treemine {

// The first subtree in [from, to) that begins at or after `node`. Free of unpredictable branches.
inline const Interval* seek(const Interval* from, const Interval* to, Node node) {
  auto size = to - from;
  for (; size > 1; size -= size / 2) from += from[size / 2 - 1].begin < node ? size / 2 : 0;
  return from + (size == 1 && from->begin < node);
}

// As `seek`, and quicker when the answer is near `from`.
inline const Interval* gallop(const Interval* from, const Interval* to, Node node) {
  std::ptrdiff_t step = 1;
  for (; step <= to - from && from[step - 1].begin < node; step *= 2) from += step;
  return step == 1 ? from : seek(from, from + std::min(step - 1, to - from), node);
}

// `count` equal children, and the disjoint subtrees [next, stop) that they can map to.
struct ChildMatches {
  const Interval* next;
  const Interval* stop;
  int count;

  ChildMatches() = default;
  ChildMatches(Intervals matches, int copies)
      : next(matches.data()), stop(next + matches.size()), count(copies) {}

  bool possible() const { return stop - next >= count; }

  // The same, for the subtrees strictly inside `scope`.
  ChildMatches inside(Interval scope) const {
    ChildMatches need = *this;
    if (next == stop) return need;
    if (next->begin <= scope.begin) need.next = seek(next, stop, scope.begin + 1);
    if (stop[-1].begin >= scope.end) need.stop = seek(need.next, stop, scope.end);
    return need;
  }

  // As `inside`, for scopes that come in preorder: it moves on past what none can use.
  ChildMatches advance(Interval scope) {
    next = gallop(next, stop, scope.begin + 1);
    return {{next, gallop(next, stop, scope.end)}, count};
  }
};

// Thrown by a search that was given a limit on its work, and has reached it.
struct Overrun {};

// Chooses disjoint subtrees for a pattern node's children, from left to right. Between calls it
// holds only buffers.
//
// For children b and c, and data `c(b),b`: b's first subtree ends first, but overlaps c's only one.
// Taking it leaves c nothing, so the search goes back, takes c's, and then b's second.
class Packer {
 public:
  // The subtree that one child of the `need`-th group maps to.
  struct Placed {
    int need;
    Interval subtree;
  };

  explicit Packer(Monitor monitor) : monitor_(monitor) {}

  std::int64_t choices = 0;  // in all calls so far: a clock that is the same on every run
  std::int64_t most_choices = INT64_MAX;  // past these, `fits` may throw `Overrun`

  // Whether every need can be met by pairwise disjoint subtrees; if so, `witness` gets them.
  bool fits(std::span<const ChildMatches> needs, std::vector<Placed>* witness = nullptr) {
    width_ = count(needs);
    if (!witness) {
      if (width_ == 1) return needs[0].possible();
      if (width_ == 2 && needs[0].count == 1) return one_and_many(needs[0], needs[1]);
      if (width_ == 2 && needs[1].count == 1) return one_and_many(needs[1], needs[0]);
    } else {
      witness->clear();
    }
    start_ = needs;
    witness_ = witness;
    branches_ = 0;
    if (!visited_.empty()) visited_ = {};
    if (frames_.size() < needs.size()) frames_.resize(needs.size());
    std::ranges::copy(needs, frames_.begin());
    return search(0, 0);
  }

 private:
  // Only past this many choices is a table worth its cost.
  static constexpr int kFreeBranches = 24;

  static bool one_and_many(ChildMatches one, ChildMatches many) {
    const auto surplus = many.stop - many.next - many.count;
    if (surplus < 0) return false;
    const Interval* first = many.next;
    for (; one.next != one.stop; ++one.next) {
      first = gallop(first, many.stop, one.next->begin);
      if (first != many.next && first[-1].end > one.next->begin) {
        if (surplus > 0) return true;
      } else if (many.stop - first <= surplus || first[surplus].begin >= one.next->end) {
        return true;
      }
    }
    return false;
  }

  Node take(ChildMatches* needs, int which) {
    if (witness_) witness_->push_back({which, *needs[which].next});
    --needs[which].count;
    return needs[which].next++->end;
  }

  // Places the needs of the frame at `base`, left to right from node `from`.
  bool search(size_t base, Node from) {
    for (ChildMatches* needs = frames_.data() + base;;) {
      int first = -1;  // the need whose next subtree ends first
      for (int at = 0; at < width_; ++at) {
        ChildMatches& need = needs[at];
        if (need.count == 0) continue;
        need.next = gallop(need.next, need.stop, from);
        if (!need.possible()) return false;
        if (first < 0 || need.next->end < needs[first].next->end) first = at;
      }
      if (first < 0) return true;
      Node next_other = INT32_MAX;
      for (int at = 0; at < width_; ++at) {
        if (at != first && needs[at].count)
          next_other = std::min(next_other, needs[at].next->begin);
      }
      if (next_other == INT32_MAX && !witness_) return true;
      if (next_other < needs[first].next->end) return branch(base, from, first);
      while (needs[first].count && needs[first].next->end <= next_other) from = take(needs, first);
    }
  }

  // Tries the subtree that ends first, then each that overlaps it.
  bool branch(size_t base, Node from, int first) {
    ++choices;
    if (++branches_ > kFreeBranches && !first_visit(base, from)) return false;
    const Node end = frames_[base + first].next->end;
    const size_t top = base + width_, placed = witness_ ? witness_->size() : 0;
    if (frames_.size() < top + width_) frames_.resize(top + width_);
    for (int turn = 0; turn < width_; ++turn) {
      const int which = turn == 0 ? first : turn - (turn <= first);
      if (const ChildMatches& need = frames_[base + which]; !need.count || need.next->begin >= end)
        continue;
      std::copy_n(frames_.data() + base, width_, frames_.data() + top);
      if (search(top, take(frames_.data() + top, which))) return true;
      if (witness_) witness_->resize(placed);
    }
    return false;
  }

  // False if the same children failed to fit before, from no later a node.
  bool first_visit(size_t base, Node from) {
    monitor_.check();
    if (choices > most_choices) throw Overrun{};
    std::uint64_t key = 0;
    for (int at = 0; at < width_; ++at) {
      const std::uint64_t radix = start_[at].count + 1;
      if (key >= UINT64_MAX / radix) return true;
      key = key * radix + frames_[base + at].count;
    }
    auto [entry, fresh] = visited_.try_emplace(key, from);
    if (!fresh && entry->second <= from) return false;
    entry->second = from;
    return true;
  }

  Monitor monitor_;
  std::span<const ChildMatches> start_;
  std::vector<Placed>* witness_ = nullptr;
  int width_ = 0;
  std::int64_t branches_ = 0;
  std::vector<ChildMatches> frames_;
  std::unordered_map<std::uint64_t, Node> visited_;
};

}  // namespace treemine
