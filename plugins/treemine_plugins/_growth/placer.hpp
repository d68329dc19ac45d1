// The sibling constraint on sets of nodes. See docs/algorithms.md, "Matching".
#pragma once

#include "node_set.hpp"
#include "treemine/packer.hpp"

namespace treemine {

// Equal children of a pattern node, and their lowest matches in all units.
struct ChildSet {
  const Word* matches;
  int count;
  bool harmless;  // no child after it in the list can use a node on a path with one of its matches
};

// Gives each child a subtree of its own, one child after the other, and backtracks where that
// fails. With the largest children first it seldom has to. If it has to too often, the `Packer`
// decides, which is slower to start but never tries the same remainder twice.
//
// For the children `a(b)` and `b`, and the data `a(b),a(b)`: `a(b)` takes the first two nodes, and
// the one b that is not taken then is enough. No node is taken while no call is under way.
class Placer {
 public:
  // It may throw `Overrun` once `work()` exceeds `most_work`.
  Placer(Monitor monitor, std::int64_t most_work) : packer_(monitor) {
    packer_.most_choices = most_work;
  }

  // One choice of the packer takes about as long as matching a branch that needs none.
  std::int64_t work() const { return packer_.choices + packed_; }

  // Whether the children have pairwise unrelated matches among the nodes of `scope`.
  template <bool kOneWord>
  bool fits(std::span<const ChildSet> children, const UnitView& unit, Interval scope) {
    for (const ChildSet& child : children) {
      if (!NodeSet<kOneWord>::any(child.matches + unit.word, scope)) return false;
    }
    if (children.size() == 1 && children[0].count == 1) return true;
    if (64 * count(taken_) < unit.size) taken_.resize(words_for(unit.size));
    unit_ = &unit;
    scope_ = scope;
    stop_ = children.data() + children.size();
    retries_ = kRetries;
    return place<kOneWord>(children.data(), children[0].count, scope.begin) ||
           (retries_ < 0 && pack(children));
  }

 private:
  // The packer costs about as much as this many retries, even when it has nothing to choose.
  static constexpr int kRetries = 32;

  // Places `copies` of `child` from node `from` on, and then all later children.
  template <bool kOneWord>
  bool place(const ChildSet* child, int copies, Node from) {
    using Set = NodeSet<kOneWord>;
    Word* const taken = taken_.data();
    const Word* matches = child->matches + unit_->word;
    const auto untaken = [&](int word) { return matches[word] & ~taken[word]; };
    while (child->harmless || copies == 0) {  // such a child needs enough matches, and takes none
      const auto more = [&](Node node) {
        const Interval subtree = unit_->subtree(node);
        return (subtree.end > node + 1 && Set::any(taken, subtree)) || --copies;
      };
      if (copies && Set::all(untaken, scope_, more)) return false;
      if (++child == stop_) return true;
      matches = child->matches + unit_->word;
      copies = child->count;
      from = scope_.begin;
    }
    bool placed = false;
    Set::all(untaken, {from, scope_.end}, [&](Node node) {
      const Interval subtree = unit_->subtree(node);
      if (Set::any(taken, subtree)) return true;
      Set::flip(taken, subtree);
      placed = place<kOneWord>(child, copies - 1, subtree.end);
      Set::flip(taken, subtree);
      return !placed && --retries_ >= 0;
    });
    return placed;
  }

  bool pack(std::span<const ChildSet> children) {
    subtrees_.clear();
    starts_.assign(1, 0);
    for (const ChildSet& child : children) {
      const auto matches = [&](int word) { return child.matches[unit_->word + word]; };
      NodeSet<false>::all(matches, scope_, [&](Node node) {
        return subtrees_.push_back(unit_->subtree(node)), true;
      });
      if (count(subtrees_) - starts_.back() < child.count) return false;
      starts_.push_back(count(subtrees_));
    }
    needs_.clear();
    for (int at = 0; at < count(children); ++at) {
      const Interval* all = subtrees_.data();
      needs_.emplace_back(Intervals(all + starts_[at], all + starts_[at + 1]), children[at].count);
    }
    packed_ += kRetries / 2;
    return packer_.fits(needs_);
  }

  Packer packer_;
  std::int64_t packed_ = 0;
  const UnitView* unit_ = nullptr;
  Interval scope_{};
  const ChildSet* stop_ = nullptr;
  int retries_ = 0;
  std::vector<Word> taken_;  // the subtrees of the children placed so far
  std::vector<Interval> subtrees_;
  std::vector<int> starts_;
  std::vector<ChildMatches> needs_;
};

}  // namespace treemine
