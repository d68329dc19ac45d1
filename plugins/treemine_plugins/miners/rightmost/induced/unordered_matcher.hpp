// Matches the branches of an induced unordered pattern against shapes.
#pragma once

#include "../tally.hpp"
#include "shapes.hpp"
#include "treemine/assignment.hpp"

namespace treemine::rightmost {

// Children compete only with siblings of their own label: their *group*. Pattern and shapes list
// their children by label, so a group is a range on both sides. r(a(b),a,c) embeds in
// r(a(b,d),a(d),b,c) since its group a(b),a can be assigned to a(b,d),a(d), and its group c to c.
class InducedUnorderedMatcher {
 public:
  using Word = Assignment::Word;

  // The pattern's children from `child` to `stop`, and the slots from `slot` to `end`.
  struct Group {
    int child, stop;
    Slot slot, end;
  };

  // A group whose branches are assigned to its slots.
  struct Matching {
    std::vector<int> branches;  // the first node of each distinct one
    Slot first;
    Assignment assignment;
  };

  InducedUnorderedMatcher(const Tree& pattern, const Shapes& shapes, Monitor monitor,
                          std::int64_t& work)
      : pattern_(pattern), shapes_(shapes), monitor_(monitor), work_(work) {}

  // Call it whenever the pattern has gained a node.
  void note_push() { pushes_[pattern_.size() - 1] = ++last_push_; }

  // The slots labelled `label` among those from `slot` to `end`.
  std::pair<Slot, Slot> slots(Label label, Slot slot, Slot end) const {
    while (slot < end && shapes_[slot].label < label) slot = shapes_[slot].group_end;
    return {slot, slot < end && shapes_[slot].label == label ? shapes_[slot].group_end : slot};
  }

  // Whether the branch at `node` embeds in a shape that has its label.
  bool matches(int node, Shape shape) {
    if (pattern_.leaf(node)) return true;
    if (shapes_.size(shape) < pattern_.end[node] - node) return false;
    const Slot end = shapes_.end(shape);
    Group group{0, node + 1, 0, shapes_.begin(shape)};
    work_ += end - group.end;
    while (group.stop < pattern_.end[node]) {
      const int branches = next_branches(group, pattern_.label[group.stop], pattern_.end[node]);
      std::tie(group.slot, group.end) = slots(pattern_.label[group.child], group.end, end);
      if (group.end - group.slot < branches) return false;
      if (branches == group.stop - group.child) continue;  // all are leaves
      if (branches == 1 ? !matches_any(group) : !assign(node, group)) return false;
    }
    return true;
  }

  // The matching of a group that embeds. Valid until the next call that reaches `parent`.
  Matching& assigned(int parent, const Group& group) {
    Matching* matching = assign(parent, group);
    TREEMINE_ASSERT(matching);
    return *matching;
  }

  // Whether `test(slot)` holds for one slot of each shape in a set of a matching's.
  template <class Test>
  bool all_shapes(const Matching& matching, std::span<const Word> slots, Test&& test) const {
    return Assignment::all_of(slots, [&](int at) {
      return shapes_[matching.first + at].stand_in >= 0 || test(matching.first + at);
    });
  }

  // Adds to a tally every leaf with which the branch at `node` still embeds in `shape`, where it
  // must embed. Only the groups of the labels before `limit` are looked at.
  //
  // A leaf fits under `node` if its group has a slot to spare, and under a child if it fits in some
  // slot that the child can have. For r(a(b),a) in r(a(b,c),a(d),e) it lists e under r, c under the
  // first a, and d under the second. The second a cannot have a(b,c), so it is not offered b or c.
  void list_extensions(int node, Shape shape, Tally& tally, Label limit = INT32_MAX) {
    const Slot end = shapes_.end(shape);
    Group group{0, node + 1, 0, shapes_.begin(shape)};
    work_ += end - group.end;
    const bool wanted = tally.wants(node, node + 1);
    while (group.end < end && shapes_[group.end].label < limit) {
      const Label label = shapes_[group.end].label;
      const int branches = next_branches(group, label, pattern_.end[node]);
      group.slot = std::exchange(group.end, shapes_[group.end].group_end);
      if (wanted && group.end - group.slot > branches) tally.add({node, label});
      // The heaviest shape comes first: if it is a leaf, all are.
      if (!branches || shapes_.leaf(shapes_[group.slot].shape)) continue;
      if (tally.wants(group.child, group.stop)) list_inside(node, group, branches, tally);
    }
  }

 private:
  // The slots that one branch matches, of up to 64.
  struct Known {
    std::int64_t branch = -1;
    Slot first = 0;
    Word slots = 0;
  };

  // Null if the group does not embed.
  Matching* assign(int parent, const Group& group) {
    monitor_.check();
    Matching& made = matchings_[parent];
    made.branches.clear();
    made.first = group.slot;
    made.assignment.start(group.end - group.slot);
    for (int child = group.child; child < group.stop;) {
      const int branch = child;
      int copies = 1;
      while ((child = pattern_.end[child]) < group.stop && pattern_.same(branch, child)) ++copies;
      made.branches.push_back(branch);
      const auto fits = [&](int first) { return fitting(branch, group.slot + first, group.end); };
      if (!made.assignment.add(copies, fits)) return nullptr;
    }
    return &made;
  }

  // A bit for each of the 64 slots from `first` on that the branch at `node` matches. A finished
  // branch is asked about again at every step after it, so the answers are remembered.
  Word fitting(int node, Slot first, Slot end) {
    const int size = std::min(end - first, 64);
    work_ += 4;  // a look-up costs about as much as a look at so many slots
    if (pattern_.leaf(node)) return ~Word{0} >> (64 - size);
    const std::int64_t branch = pushes_[pattern_.end[node] - 1] * kMaxPatternSize + node;
    Known& known = known_[hash_of(branch, first) >> (64 - kKnownBits)];
    if (known.branch == branch && known.first == first) return known.slots;
    Word slots = 0;
    for (int at = 0; at < size; ++at) {
      const Shapes::Child& place = shapes_[first + at];
      const bool repeats = at > 0 && place.stand_in >= 0;
      slots |= (repeats ? slots >> (at - 1) : Word{matches(node, place.shape)}) << at;
    }
    known = {branch, first, slots};
    return slots;
  }

  // Moves a group on to the next children, if those are labelled `label`. Returns their number.
  int next_branches(Group& group, Label label, int end) const {
    int branches = 0;
    group.child = group.stop;
    for (; group.stop < end && pattern_.label[group.stop] == label; ++branches) {
      group.stop = pattern_.end[group.stop];
    }
    return branches;
  }

  bool matches_any(const Group& group) {
    for (Slot slot = group.slot; slot < group.end; ++slot) {
      if (shapes_[slot].stand_in < 0 && matches(group.child, shapes_[slot].shape)) return true;
    }
    return false;
  }

  // Lists the extensions inside the branches of a group, which are so many.
  void list_inside(int parent, const Group& group, int branches, Tally& tally) {
    if (branches == 1) {
      const bool choice = shapes_[group.slot].shape != shapes_[group.end - 1].shape;
      for (Slot slot = group.slot; slot < group.end; ++slot) {
        const Shapes::Child& place = shapes_[slot];
        if (place.stand_in >= 0 || (choice && !matches(group.child, place.shape))) continue;
        list_extensions(group.child, place.shape, tally);
      }
      return;
    }
    Matching& matching = assigned(parent, group);
    for (int branch = 0; branch < count(matching.branches); ++branch) {
      const int child = matching.branches[branch];
      if (!tally.wants(child, pattern_.end[child])) continue;
      all_shapes(matching, matching.assignment.images(branch), [&](Slot slot) {
        list_extensions(child, shapes_[slot].shape, tally);
        return true;
      });
    }
  }

  // So many answers take 192 KB, which leaves them in the second-level cache beside the data.
  static constexpr int kKnownBits = 13;

  const Tree& pattern_;
  const Shapes& shapes_;
  Monitor monitor_;
  std::int64_t& work_;
  std::vector<Matching> matchings_{kMaxPatternSize};  // by the parent's pattern node
  // By pattern node, a number that no other push has had. With its first node, that of its last
  // one names a branch.
  std::vector<std::int64_t> pushes_ = std::vector<std::int64_t>(kMaxPatternSize);
  std::int64_t last_push_ = 0;
  std::vector<Known> known_{1 << kKnownBits};  // a newer answer takes an older one's place
};

}  // namespace treemine::rightmost
