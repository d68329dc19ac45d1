// Small trees, each stored once, and the test of one in another. `Intersections` works on them.
#pragma once

#include <array>
#include <deque>

#include "treemine/assignment.hpp"
#include "treemine/interner.hpp"
#include "treemine/tree.hpp"

namespace treemine::rightmost {

using TreeId = int;
using TreeIds = std::vector<TreeId>;

// Thrown when `TreeStore::effort_left` runs out. All that was worked out until then stays known.
struct TooMuchEffort {};

// Equal trees have the same number. Where order does not count, children are sorted by label, and
// the larger first, so that trees that differ only in their order are equal.
class TreeStore {
 public:
  TreeStore(bool induced_edges, bool ordered_siblings)
      : induced(induced_edges), ordered(ordered_siblings) {}

  // Effort is counted in comparisons of two censuses. Hashing takes several times as long.
  static constexpr int kEffortToMake = 16, kEffortToLookUp = 4;

  const bool induced, ordered;
  std::int64_t effort_left = 0;

  void spend(std::int64_t effort) {
    if ((effort_left -= effort) < 0) throw TooMuchEffort{};
  }

  // Gives up on a tree of the data that is larger than any pattern, which bounds every recursion.
  void admit(int nodes) const {
    if (nodes > kMaxPatternSize) throw TooMuchEffort{};
  }

  size_t bytes() const { return trees_.bytes() + asked_.bytes() + facts_.size() * sizeof(Facts); }
  Label label(TreeId tree) const { return trees_[tree][0]; }
  std::span<const TreeId> children(TreeId tree) const { return trees_[tree].subspan(1); }
  int size(TreeId tree) const { return facts_[tree].size; }

  // The tree whose root has the children `first`, and then the children `rest`.
  TreeId make(Label root, std::span<const TreeId> first, std::span<const TreeId> rest = {}) {
    spend(kEffortToMake + count(first) + count(rest));
    key_.assign(1, root);
    key_.insert(key_.end(), first.begin(), first.end());
    key_.insert(key_.end(), rest.begin(), rest.end());
    if (!ordered) {
      std::sort(key_.begin() + 1, key_.end(), [&](TreeId a, TreeId b) { return before(a, b); });
    }
    const TreeId tree = trees_.intern(key_);
    if (tree == count(facts_)) facts_.push_back(facts_of(tree));
    return tree;
  }

  // Whether `small` embeds in `large` with root on root.
  bool embeds(TreeId small, TreeId large) {
    return small == large || (may_embed(small, large) && children_embed(small, large, 0));
  }

 private:
  // `census` counts the nodes by label and, if edges are induced, by depth, both modulo its length.
  // An embedding keeps these, so no count of a tree exceeds that of a tree that holds it.
  struct Facts {
    int size = 1;
    std::array<std::int16_t, 16> census{};
  };

  // The children of two trees, less those that both have, and the matching between them.
  struct Contest {
    TreeIds own, offered;
    Assignment assignment;
  };

  bool before(TreeId a, TreeId b) const {
    return a != b && std::tuple(label(a), -size(a), a) < std::tuple(label(b), -size(b), b);
  }

  Facts facts_of(TreeId tree) const {
    Facts facts;
    const size_t cells = facts.census.size();
    facts.census[hash_of(label(tree)) % cells] = 1;
    for (TreeId child : children(tree)) {
      facts.size += size(child);
      for (size_t at = 0; at < cells; ++at) {
        facts.census[(at + induced) % cells] += facts_[child].census[at];
      }
    }
    return facts;
  }

  bool may_embed(TreeId small, TreeId large) {
    spend(1);
    const Facts &own = facts_[small], &other = facts_[large];
    bool exceeds = own.size >= other.size;
    for (size_t at = 0; at < own.census.size(); ++at) exceeds |= own.census[at] > other.census[at];
    return !exceeds && label(small) == label(large);
  }

  // The answer to a question about branches, which many trees share.
  template <class Answer>
  int remembered(std::array<int, 3> question, Answer&& answer) {
    spend(kEffortToLookUp);
    const int number = asked_.intern(question);
    if (number == count(answers_)) answers_.push_back(-1);
    if (answers_[number] < 0) answers_[number] = answer();
    return answers_[number];
  }

  bool branch_embeds(TreeId small, TreeId large, int depth) {
    if (small == large) return true;
    if (!may_embed(small, large)) return false;
    return size(small) == 1 ||
           remembered({small, -1, large}, [&] { return children_embed(small, large, depth); });
  }

  // Without order, a child can keep an equal one: whatever else fits that fits the child's other
  // place too. So r(a(b),c,d) embeds in r(a(b,e),c,d) if a(b) embeds in a(b,e).
  bool children_embed(TreeId small, TreeId large, int depth) {
    const auto own = children(small), all = children(large);
    if (ordered) return placed_in_order(small, 0, all) == count(own);
    if (own.size() > all.size()) return false;
    spend(count(all));
    if (count(contests_) == depth) contests_.emplace_back();
    Contest& contest = contests_[depth];
    const auto subtract = [&](auto from, auto taken, TreeIds& left) {
      left.clear();
      std::ranges::set_difference(from, taken, std::back_inserter(left),
                                  [&](TreeId a, TreeId b) { return before(a, b); });
    };
    subtract(own, all, contest.own);
    subtract(all, own, contest.offered);
    const TreeIds& offered = contest.offered;
    contest.assignment.start(count(offered));
    return std::ranges::all_of(contest.own, [&](TreeId child) {
      return contest.assignment.add(1, [&](int first) {
        Assignment::Word fits = 0;
        for (int at = first; at < std::min(first + 64, count(offered)); ++at) {
          fits |= Assignment::Word{branch_embeds(child, offered[at], depth + 1)} << (at - first);
        }
        return fits;
      });
    });
  }

  // Puts the children of `small`, from the one numbered `next` on, as far left in `hosts` as they
  // go. Returns the number of the first that is left over. With embedded edges a host takes several
  // below its root, or one at it: of r(b,c,d), the host x(b,c) takes two, and b(d) takes one.
  int placed_in_order(TreeId small, int next, std::span<const TreeId> hosts) {
    const auto own = children(small);
    for (TreeId host : hosts) {
      if (next == count(own)) break;
      const auto inside = [&] { return placed_in_order(small, next, children(host)); };
      const bool has_room = !induced && size(own[next]) < size(host);
      const int after = has_room ? remembered({small, next, host}, inside) : next;
      next = after > next ? after : next + branch_embeds(own[next], host, 0);
    }
    return next;
  }

  Interner<int> trees_;  // each is its label, and then its children
  std::vector<Facts> facts_;
  std::vector<int> key_;
  Interner<int> asked_;
  std::vector<int> answers_;      // by question; -1 until it is known
  std::deque<Contest> contests_;  // by depth, since a test asks for others
};

}  // namespace treemine::rightmost
