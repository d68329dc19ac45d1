// Rule 6: prunes long lists of like children, such as the dependencies in a build file.
#pragma once

#include <optional>

#include "unordered_matcher.hpp"

namespace treemine::rightmost {

// A pattern whose open group has passed over a shape that every image has cannot simply gain it: a
// later, more general sibling may need that child. It is dominated all the same if the images'
// groups form a chain, or if the general siblings that fit the shape do (docs/kinds.md).
//
// With the images r(d(x),d(y)) and r(d(x),d(y),d(z)), the pattern r(d(y)) has passed over d(x),
// which is heavier. The first group is part of the second, so no descendant is closed.
class SkippedShapes {
 public:
  using Group = InducedUnorderedMatcher::Group;

  SkippedShapes(const Tree& pattern, const Shapes& shapes) : pattern_(pattern), shapes_(shapes) {}

  // Whether the rule applies. `group(image)` is the open group of `parent` in each of so many
  // images.
  template <class GroupIn>
  bool dominates(int parent, int images, GroupIn&& group) {
    const Group first = group(0);
    if (first.end - first.slot == 1) return false;  // no sibling can come
    list_skipped(parent, first);
    groups_.assign(1, first);
    for (int image = 1; image < images && !skipped_.empty(); ++image) {
      const Group& other = groups_.emplace_back(group(image));
      std::erase_if(skipped_, [&](Copy copy) { return !has(other, copy); });
    }
    if (skipped_.empty()) return false;
    return groups_form_chain() ||
           std::ranges::any_of(skipped_, [&](Copy copy) { return meets_form_chain(copy.shape); });
  }

 private:
  // One of the equal children in a group.
  struct Copy {
    Shape shape;
    int number;  // from 0
  };

  using Nodes = std::uint64_t;  // a bit for each node of one shape, in preorder

  // The first copy of each shape that is not a branch of the group and can no longer become one.
  // Branches and slots both go by falling weight, so this is a merge. For the branches d(x), d(z)
  // and the slots d(x), d(x), d(y), d(z), d, it lists the second d(x) and the first d(y).
  void list_skipped(int parent, const Group& group) {
    skipped_.clear();
    int child = group.child, number = 0;
    for (Slot slot = group.slot; slot < group.end && child < pattern_.end[parent];) {
      const Shape shape = shapes_[slot].shape;
      const int order = shapes_.compare(pattern_, child, shape);
      if (order >= 0) child = pattern_.end[child];
      if (order > 0) continue;
      if (order < 0 && (skipped_.empty() || skipped_.back().shape != shape)) {
        skipped_.push_back({shape, number});
      }
      number = ++slot < group.end && shapes_[slot].stand_in >= 0 ? number + 1 : 0;
    }
  }

  bool has(const Group& group, Copy copy) const {
    for (Slot slot = group.slot; slot + copy.number < group.end; ++slot) {
      if (shapes_[slot].shape == copy.shape) return shapes_[slot + copy.number].shape == copy.shape;
    }
    return false;
  }

  // Case (a): whether each group has all the shapes of each smaller one.
  bool groups_form_chain() {
    std::ranges::sort(groups_, {}, [](const Group& group) { return group.end - group.slot; });
    for (int at = 1; at < count(groups_); ++at) {
      Slot slot = groups_[at - 1].slot;
      for (Slot larger = groups_[at].slot; larger < groups_[at].end; ++larger) {
        slot += slot < groups_[at - 1].end && shapes_[slot].shape == shapes_[larger].shape;
      }
      if (slot < groups_[at - 1].end) return false;
    }
    return true;
  }

  // Case (b): whether `shape` has one largest common pattern with each slot of each group, and
  // those form a chain. For d(x,v,s) and the slots d(y,v), d(z) they are d(v) and d, which do. A
  // slot d(s) would break the chain.
  bool meets_form_chain(Shape shape) {
    if (shapes_.size(shape) >= 64) return false;  // too large for `Nodes`
    chain_.clear();
    for (const Group& own : groups_) {
      for (Slot slot = own.slot; slot < own.end; ++slot) {
        if (shapes_[slot].stand_in >= 0) continue;
        const std::optional<Nodes> common = meet(shape, shapes_[slot].shape);
        if (!common) return false;
        if (std::ranges::count(chain_, *common)) continue;
        for (Nodes link : chain_) {
          if ((link & ~*common) && (*common & ~link)) return false;
        }
        chain_.push_back(*common);
      }
    }
    return true;
  }

  // The nodes of `shape` that make its one largest common pattern with `other`, which has the same
  // label. Nothing if repeated labels might allow several. Of d(g(x),v) and d(g(y),s): d(g).
  std::optional<Nodes> meet(Shape shape, Shape other) const {
    if (shape == other) return (Nodes{1} << shapes_.size(shape)) - 1;
    Nodes common = 1;
    Slot theirs = shapes_.begin(other);
    int position = 1;
    for (Slot slot = shapes_.begin(shape); slot < shapes_.end(shape); ++slot) {
      const Shapes::Child& child = shapes_[slot];
      while (theirs < shapes_.end(other) && shapes_[theirs].label < child.label) ++theirs;
      if (theirs < shapes_.end(other) && shapes_[theirs].label == child.label) {
        const bool choice = !shapes_.last_of_label(theirs) && !shapes_.leaf(child.shape);
        if (!shapes_.last_of_label(slot) || choice) return {};
        const std::optional<Nodes> below = meet(child.shape, shapes_[theirs].shape);
        if (!below) return {};
        common |= *below << position;
      }
      position += shapes_.size(child.shape);
    }
    return common;
  }

  const Tree& pattern_;
  const Shapes& shapes_;
  std::vector<Copy> skipped_;
  std::vector<Group> groups_;
  std::vector<Nodes> chain_;
};

}  // namespace treemine::rightmost
