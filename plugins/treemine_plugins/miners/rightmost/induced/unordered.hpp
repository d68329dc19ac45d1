// The search for induced unordered patterns.
#pragma once

#include <deque>

#include "canonical_form.hpp"
#include "induced.hpp"
#include "skipped_shapes.hpp"

namespace treemine::rightmost {

// Only canonical patterns are grown. Under a node of the rightmost path, the groups before the last
// are finished. In the last, the *open group*, a new child can take any slot that the earlier ones
// can leave free. Of equal slots, only the first is listed as an occurrence.
class InducedUnordered : public Induced {
 public:
  static constexpr bool kOrdered = false;

  InducedUnordered(const Job& job, const Settings& settings)
      : Induced(job, settings, kOrdered), matcher_(pattern_, shapes_, job.monitor, work) {}

  void push(int candidate) {
    form_.note_leaf(candidates()[candidate].parent, candidates()[candidate].label);
    Induced::push(candidate);
    matcher_.note_push();
    if (!prunes_ || occurrences().empty()) return;
    keep_forced_slot();
    complete_branch([&](int parent, Label label) {
      if (!form_.bound().admits(parent, label)) return false;
      form_.note_leaf(parent, label);
      push_node(parent, label);
      matcher_.note_push();
      return true;
    });
  }

  void expand() {
    const CanonicalForm::Bound bound = form_.bound();
    int open = -1, imaged = -1;
    const auto move = [&](int node) {
      move_images_to(node);
      open = std::exchange(imaged, node);
    };
    climb(move, [&](int node, CountedCandidates<InducedOccurrence>& found) {
      if (node > bound.parent) return Level{wanted_, false};
      for (const Image& image : images_) offer_slots(node, open, image);
      // Rule 2, cut: a label that fits under every image must come before any later one does.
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

  // The children of `open`'s group before `stop`, and the slots in the group of `slot`.
  Group group_at(Slot slot, int open, int stop) const {
    TREEMINE_ASSERT(shapes_[slot].label == pattern_.label[open]);
    return {form_.group(open), stop, shapes_[slot].group_begin, shapes_[slot].group_end};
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

  // Offers the slots of the open group that its branches can leave free. For r(a(b)) in
  // r(a(b,c),a(c),a), those are a(c) and a. If the data has a(b) too, they are all four.
  void offer_avoidable(int node, int open, const Image& image) {
    const Group group = group_at(image.open, open, pattern_.size());
    if (group.end - group.slot <= form_.rank(open) + 1) return;  // every slot is needed
    if (shapes_[group.slot].shape == shapes_[group.end - 1].shape) return offer(image, group.slot);
    if (form_.rank(open) == 0) {  // one branch can avoid any slot but its only one
      const Slot next = image.open + 1;
      const bool choice = image.several || (next < group.end && shapes_[next].stand_in >= 0);
      for (Slot slot = group.slot; slot < group.end; ++slot) {
        if (shapes_[slot].stand_in < 0 && (choice || slot != image.open)) offer(image, slot);
      }
      return;
    }
    auto& matching = matcher_.assigned(node, group);
    matcher_.all_shapes(matching, matching.assignment.avoidable(), [&](Slot slot) {
      offer(image, slot);
      return true;
    });
  }

  // Rule 10, same group: where all images have the same shapes in a group, a closed pattern has
  // just those, in their order. So the new leaf needs only the slot at its own rank. If each image
  // has the group a(b,c), a(b), a(d), the second a of r(a(b,c),a) keeps a(b), and drops a(d).
  void keep_forced_slot() {
    const auto own = occurrences();
    if (count(own) == 1 || own[0].up != own[1].up) return;  // the first image has one shape only
    const Group first = group_at(own[0].slot, tip(), tip());
    int previous = own[0].up;
    for (const InducedOccurrence& occurrence : own) {
      if (std::exchange(previous, occurrence.up) == occurrence.up) continue;
      if (!same_shapes(first, group_at(occurrence.slot, tip(), tip()))) return;
    }
    if (shapes_.compare(pattern_, added().parent, first.child, first.slot, first.end)) return;
    const Shape forced = shapes_[first.slot + form_.rank(tip())].shape;
    const auto other_shape = [&](const InducedOccurrence& at) { return at.shape != forced; };
    drop_occurrences(other_shape, support());
    TREEMINE_ASSERT(occurrences().front().up == own.front().up &&
                    occurrences().back().up == previous);
  }

  bool same_shapes(const Group& a, const Group& b) const {
    if (a.end - a.slot != b.end - b.slot) return false;
    for (int at = 0; at < a.end - a.slot; ++at) {
      if (shapes_[a.slot + at].shape != shapes_[b.slot + at].shape) return false;
    }
    return true;
  }

  // Rule 6, skipped shape.
  bool skips_common_shape(int open) {
    const auto group = [&](int image) { return group_at(images_[image].open, open, open); };
    return skipped_shapes_.dominates(pattern_.parent[open], count(images_), group);
  }

  // Rule 1, left extension: one more leaf fits in a group before the open one, at every image.
  bool finished_group_extends(int node, int open) {
    tally_.start();
    return std::ranges::all_of(images_, [&](const Image& image) {
      tally_.enter();
      matcher_.list_extensions(node, image.shape, tally_, pattern_.label[open]);
      return tally_.leave();
    });
  }

  // Rule 3, finished sibling. Later siblings may push a finished branch of the open group into any
  // slot that it can have, so it must take one and the same leaf in them all. The first a(b) of
  // r(a(b),a) takes c in r(a(b,c),a(b,c,d),a). It does not in r(a(b,c),a(b),a).
  bool finished_sibling_extends(int node, int open) {
    if (form_.rank(open) == 0) return false;
    running_.clear();
    for (const Image& image : images_) {
      auto& matching = matcher_.assigned(node, group_at(image.open, open, open));
      if (&image == images_.data()) start_tallies(count(matching.branches));
      std::erase_if(running_, [&](int branch) {
        Tally& tally = tallies_[branch];
        return !matcher_.all_shapes(matching, matching.assignment.images(branch), [&](Slot slot) {
          tally.enter();
          matcher_.list_extensions(matching.branches[branch], shapes_[slot].shape, tally);
          return tally.leave();
        });
      });
      if (running_.empty()) return false;
    }
    return true;
  }

  void start_tallies(int branches) {
    if (count(tallies_) < branches) tallies_.resize(branches);
    for (int branch = 0; branch < branches; ++branch) {
      tallies_[branch].start();
      running_.push_back(branch);
    }
  }

  InducedUnorderedMatcher matcher_;
  CanonicalForm form_{pattern_, depth_};
  SkippedShapes skipped_shapes_{pattern_, shapes_};
  std::deque<Tally> tallies_;  // one for each distinct finished branch of an open group
  std::vector<int> running_;   // those of them that may yet extend everywhere
};

}  // namespace treemine::rightmost
