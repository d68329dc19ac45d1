// The search for induced ordered patterns.
#pragma once

#include "induced.hpp"
#include "ordered_matcher.hpp"

namespace treemine::rightmost {

// Finished children lie as far left as they can. So all that the search needs to know of an image
// is its *window*: the slots after the first image of its open child. For the pattern a(b,c), the
// window of a(c,b,x,c,y,c) is y and the last c.
class InducedOrdered : public Induced {
 public:
  static constexpr bool kOrdered = true;

  InducedOrdered(const Job& job, const Settings& settings)
      : Induced(job, settings, kOrdered), matcher_(pattern_, shapes_, work) {}

  void push(int candidate) {
    Induced::push(candidate);
    if (!prunes_) return;
    complete_branch([&](int parent, Label label) {
      push_node(parent, label);
      return true;
    });
  }

  void expand() {
    const auto move = [&](int node) { move_images_to(node); };
    climb(move, [&](int node, CountedCandidates<InducedOccurrence>& found) {
      const bool same_start = prunes_ && windows_begin_alike();  // rule 4: only that shape is next
      for (const Image& image : images_) {
        offer_window(image, same_start ? image.open + 2 : shapes_.end(image.shape));
      }
      const bool cut = prunes_ && delivery_.first_everywhere(count(images_)) >= 0;  // rule 2
      const LabelBits frequent = delivery_.deliver(node, count(images_), found);
      return Level{same_start ? wanted_ : frequent, cut};
    });
  }

  bool dominated() {
    return Induced::dominated([&](int node, int open) {
      return strays_from_common_end(node) || extends_before(node, open);
    });
  }

  std::optional<int> least_loss(int slack) {
    return Induced::least_loss(slack,
                               [&](Shape shape) { matcher_.list_extensions(0, shape, tally_); });
  }

 private:
  // Offers the slots of a window before `end`, but for those that an earlier one in it can stand in
  // for. Of the window b(c), b, b(c), b(d), those are the first and the last.
  void offer_window(const Image& image, Slot end) {
    for (Slot slot = image.open + 1; slot < end; ++slot) {
      if (shapes_[slot].stand_in <= image.open) offer(image, slot);
    }
    work += end - image.open;
  }

  bool windows_begin_alike() const {
    return std::ranges::all_of(images_, [&](const Image& image) {
      return image.open + 1 < shapes_.end(image.shape) &&
             shapes_[image.open + 1].shape == shapes_[images_[0].open + 1].shape;
    });
  }

  // Rule 1, left extension: one more leaf fits before the open child, at every image of `node`.
  bool extends_before(int node, int open) {
    tally_.start();
    return std::ranges::all_of(images_, [&](const Image& image) {
      tally_.enter();
      matcher_.list_extensions(node, open, shapes_.begin(image.shape), image.open, tally_);
      return tally_.leave();
    });
  }

  // Rule 4, same end: where all images end with the same children, a closed pattern ends with them
  // too. So once the open child lies among them in every image, the last children of `node` must be
  // how they begin. With the images a(x,b(c),d) and a(y,b(c),d), that rules out a(b,d).
  bool strays_from_common_end(int node) const {
    const Slot end = shapes_.end(images_[0].shape);
    int common = end - shapes_.begin(images_[0].shape);  // how many last children all images share
    int needed = 0;                                      // how many reach back to each open child
    for (const Image& image : images_) {
      const Slot own = shapes_.end(image.shape);
      const int most = std::min(common, own - shapes_.begin(image.shape));
      common = 0;
      while (common < most && shapes_[own - common - 1].shape == shapes_[end - common - 1].shape) {
        ++common;
      }
      needed = std::max(needed, own - image.open);
      if (common < needed) return false;
    }
    for (int child = node + 1; child < pattern_.size(); child = pattern_.end[child]) {
      if (shapes_.compare(pattern_, node, child, end - common, end) == 0) return false;
    }
    return true;
  }

  InducedOrderedMatcher matcher_;
};

}  // namespace treemine::rightmost
