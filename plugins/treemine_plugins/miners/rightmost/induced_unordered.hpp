// Induced unordered patterns.
#pragma once

#include <deque>

#include "common_shapes.hpp"
#include "induced.hpp"
#include "induced_unordered_matcher.hpp"

namespace treemine::rightmost {

// Only canonical patterns are grown: siblings by label, the heaviest first. Under a node of the
// rightmost path, the groups before the last are finished. In the last, the *open group*, a new
// child can take any slot that the earlier ones can leave free.
class InducedUnordered : public Induced {
 public:
  static constexpr bool kOrdered = false;

  InducedUnordered(const Job& job, const Settings& settings)
      : Induced(job, settings, kOrdered), matcher_(pattern_, shapes_, job.monitor, work) {}

  void push(int candidate) {
    const CountedCandidate& leaf = candidates()[candidate];
    int elder = last();
    while (elder > leaf.parent && pattern_.parent[elder] != leaf.parent) {
      elder = pattern_.parent[elder];
    }
    const bool joins = elder > leaf.parent && pattern_.label[elder] == leaf.label;
    const Bound bound = next_bound();
    const bool copies = bound.parent == leaf.parent && bound.label == leaf.label;
    const int model = copies ? nodes_[last()].model + 1 : joins ? elder : -1;
    Induced::push(candidate);
    matcher_.note_push();
    nodes_[last()] = {model, joins ? nodes_[elder].group : last(),
                      joins ? nodes_[elder].rank + 1 : 0};
    if (prunes_) keep_forced_slot();
  }

  void expand() {
    const Bound bound = next_bound();
    int child = -1, open = -1;
    const auto move = [&](int node) {
      move_images_to(node);
      child = std::exchange(open, node);
    };
    climb(move, [&](int node, CountedCandidates<InducedOccurrence>& found) {
      if (node > bound.parent) return Level{wanted_, false};
      for (const Image& image : images_) offer_slots(node, child, image);
      const Label cut = prunes_ ? delivery_.first_everywhere(count(images_)) : -1;
      const Label least = node == bound.parent ? bound.label : 0, most = cut < 0 ? INT32_MAX : cut;
      return Level{delivery_.deliver(node, count(images_), found, least, most), cut >= 0};
    });
  }

  bool dominated() {
    return Induced::dominated([&](int node, int open) {
      return skips_common_shape(open) || finished_group_extends(node, open) ||
             finished_sibling_extends(node, open);
    });
  }

  std::optional<int> least_loss(int slack) {
    return Induced::least_loss(slack,
                               [&](Shape shape) { matcher_.list_extensions(0, shape, tally_); });
  }

 private:
  using Group = InducedUnorderedMatcher::Group;

  // What is known of a pattern node from when it was added.
  struct Added {
    int model = -1;  // the node that it repeats, in the highest branch that repeats a sibling
    int group = 0;   // the first sibling with its label
    int rank = 0;    // how many such siblings come before it
  };

  // The heaviest leaf that keeps the pattern canonical: any other hangs higher, or has a later
  // label.
  struct Bound {
    int parent;
    Label label;
  };

  // A branch that has repeated its left sibling so far must not outweigh it (Asai et al., Unot).
  // In r(a(b,d),a(b)) the last b repeats the first, so next comes d or later under a, or a leaf of
  // r.
  Bound next_bound() const {
    if (nodes_[last()].model < 0) return {last(), -1};
    const int next = nodes_[last()].model + 1;
    int parent = last();
    while (depth_[parent] >= depth_[next]) parent = pattern_.parent[parent];
    return {parent, pattern_.label[next]};
  }

  // The children of `open`'s group before `stop`, and the slots in the group of `slot`.
  Group group_at(Slot slot, int open, int stop) const {
    return {nodes_[open].group, stop, shapes_[slot].group_begin, shapes_[slot].group_end};
  }

  Group group_of(const Image& image, int open, int stop) const {
    return group_at(image.open, open, stop);
  }

  // Offers the slots that a next child of `node` can take. `open` is its last child, or -1.
  void offer_slots(int node, int open, const Image& image) {
    Slot slot = image.open + 1;
    if (open >= 0) {
      slot = shapes_[image.open].group_end;
      if (wants(pattern_.label[open])) offer_avoidable(node, open, image);
    }
    const Slot end = shapes_.end(image.shape);
    work += end - slot;
    for (; slot < end; ++slot) {
      if (shapes_[slot].stand_in < 0) offer(image, slot);
    }
  }

  // Offers the slots of the open group that its branches can leave free.
  void offer_avoidable(int node, int open, const Image& image) {
    const Group group = group_of(image, open, pattern_.size());
    if (group.end - group.slot <= nodes_[open].rank + 1) return;
    if (shapes_[group.slot].shape == shapes_[group.end - 1].shape) return offer(image, group.slot);
    if (nodes_[open].rank == 0) {  // one branch can avoid any slot but its only one
      const Slot next = image.open + 1;
      const bool choice = image.several || (next < group.end && shapes_[next].stand_in >= 0);
      for (Slot slot = group.slot; slot < group.end; ++slot) {
        if (shapes_[slot].stand_in < 0 && (choice || slot != image.open)) offer(image, slot);
      }
      return;
    }
    auto& matching = *matcher_.assign(node, group);
    matcher_.all_shapes(matching, matching.assignment.avoidable(), [&](Slot slot) {
      offer(image, slot);
      return true;
    });
  }

  // Where all images have the same shapes in a group, a closed pattern has just those, in order.
  // So the new node needs only the slot at its own rank.
  void keep_forced_slot() {
    const auto own = occurrences_[last()];
    if (count(own) == 1 || own[0].up != own[1].up) return;  // the first image has one shape only
    const Group first = group_at(own[0].slot, last(), last());
    int previous = own[0].up;
    for (const InducedOccurrence& occurrence : own) {
      if (std::exchange(previous, occurrence.up) == occurrence.up) continue;
      if (!common_.same_shapes(first, group_at(occurrence.slot, last(), last()))) return;
    }
    if (shapes_.compare(pattern_, added().parent, first.child, first.slot, first.end)) return;
    const Shape forced = shapes_[first.slot + nodes_[last()].rank].shape;
    drop_occurrences([&](const InducedOccurrence& other) { return other.shape != forced; });
  }

  bool skips_common_shape(int open) {
    const auto group = [&](int image) { return group_of(images_[image], open, open); };
    return common_.skipped(pattern_.parent[open], count(images_), group);
  }

  bool finished_group_extends(int node, int open) {
    tally_.start();
    return std::ranges::all_of(images_, [&](const Image& image) {
      tally_.enter();
      matcher_.list_extensions(node, image.shape, tally_, pattern_.label[open]);
      return tally_.leave();
    });
  }

  // Later siblings may push a finished branch of the open group into any slot that it can have.
  // So it must extend in them all.
  bool finished_sibling_extends(int node, int open) {
    if (nodes_[open].rank == 0) return false;
    running_.clear();
    for (const Image& image : images_) {
      auto& matching = *matcher_.assign(node, group_of(image, open, open));
      if (&image == images_.data()) {
        if (tallies_.size() < matching.branches.size()) tallies_.resize(matching.branches.size());
        for (int branch = 0; branch < count(matching.branches); ++branch) {
          tallies_[branch].start();
          running_.push_back(branch);
        }
      }
      std::erase_if(running_, [&](int branch) {
        return !matcher_.all_shapes(matching, matching.assignment.images(branch), [&](Slot slot) {
          tallies_[branch].enter();
          matcher_.list_extensions(matching.branches[branch], shapes_[slot].shape,
                                   tallies_[branch]);
          return tallies_[branch].leave();
        });
      });
      if (running_.empty()) return false;
    }
    return true;
  }

  InducedUnorderedMatcher matcher_;
  CommonShapes common_{pattern_, shapes_};
  std::vector<Added> nodes_{kMaxPatternSize};
  std::deque<Tally> tallies_;  // one for each distinct finished branch of an open group
  std::vector<int> running_;   // those of them that may yet extend everywhere
};

}  // namespace treemine::rightmost
