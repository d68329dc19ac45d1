// Induced ordered patterns.
#pragma once

#include "induced.hpp"

namespace treemine::rightmost {

// Finished children lie as far left as they can. So all that the search needs to know of an image
// is its *window*: the slots after its first open child.
class InducedOrdered : public Induced {
 public:
  static constexpr bool kOrdered = true;

  InducedOrdered(const Job& job, const Settings& settings) : Induced(job, settings, kOrdered) {}

  using Induced::push;

  void expand() {
    bool cuts_short = false;
    const auto move = [&](int node) {
      const auto open = [&](const Image& image) {
        return image.open + 1 < shapes_.end(image.shape);
      };
      cuts_short = cuts_short || (node != last() && std::ranges::any_of(images_, open));
      move_images_to(node);
    };
    climb(move, [&](int node, CountedCandidates<InducedOccurrence>& found) {
      const bool forced = prunes_ && windows_begin_alike();
      for (const Image& image : images_) {
        const Slot end = forced ? image.open + 2 : shapes_.end(image.shape);
        for (Slot slot = image.open + 1; slot < end; ++slot) {
          if (shapes_[slot].stand_in <= image.open) offer(image, slot);
        }
        work += end - image.open;
      }
      found.forced = forced && !cuts_short;
      const bool cut = prunes_ && delivery_.first_everywhere(count(images_)) >= 0;
      const LabelBits frequent = delivery_.deliver(node, count(images_), found);
      return Level{forced ? wanted_ : frequent, cut};
    });
  }

  bool dominated() {
    return !forced() && Induced::dominated([&](int node, int open) {
      if (strays_from_common_end(node)) return true;
      tally_.start();
      return std::ranges::all_of(images_, [&](const Image& image) {
        tally_.enter();
        list_extensions(node, open, shapes_.begin(image.shape), image.open);
        return tally_.leave();
      });
    });
  }

  std::optional<int> least_loss(int slack) {
    return Induced::least_loss(slack, [&](Shape shape) { list_extensions(0, shape); });
  }

 private:
  bool windows_begin_alike() const {
    return std::ranges::all_of(images_, [&](const Image& image) {
      return image.open + 1 < shapes_.end(image.shape) &&
             shapes_[image.open + 1].shape == shapes_[images_[0].open + 1].shape;
    });
  }

  // Where all images end with the same children, a closed pattern ends with them too. So once the
  // open child lies among them in every image, the last children of `node` must be how they begin.
  bool strays_from_common_end(int node) const {
    const Slot end = shapes_.end(images_[0].shape);
    int common = end - shapes_.begin(images_[0].shape), needed = 0;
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

  // Whether the branch at `node` embeds in the child at `slot`.
  bool matches(int node, Slot slot) {
    return shapes_[slot].label == pattern_.label[node] &&
           (pattern_.leaf(node) || children_match(node, shapes_[slot].shape));
  }

  bool children_match(int node, Shape shape) {
    if (shapes_.size(shape) < pattern_.end[node] - node) return false;
    const Slot end = shapes_.end(shape);
    Slot next = shapes_.begin(shape);
    work += end - next;
    for (int child = node + 1; child < pattern_.end[node]; child = pattern_.end[child], ++next) {
      while (next < end && !matches(child, next)) ++next;
      if (next == end) return false;
    }
    return true;
  }

  void list_extensions(int node, Shape shape) {
    if (!shapes_.leaf(shape)) {
      list_extensions(node, pattern_.end[node], shapes_.begin(shape), shapes_.end(shape));
    }
  }

  // Adds to the tally every leaf with which the children of `node` before `stop` still embed in the
  // slots from `begin` to `end`. They must embed there without it.
  //
  // Each child has an earliest and a latest slot. For a(b,c) in the slots [b x b y c z], b has 0
  // and 2, and c has 4. A new leaf fits between one child's earliest and the next one's latest: b
  // or x before b; x, b or y before c; z at the end.
  void list_extensions(int node, int stop, Slot begin, Slot end) {
    work += end - begin;
    int previous = -1;
    Slot next = begin;
    for (int child = node + 1; child < stop; previous = child, child = pattern_.end[child]) {
      while (shapes_[next].label != pattern_.label[child] ||
             !(shapes_.last_of_label(next) || matches(child, next))) {
        ++next;
      }
      placed_[child] = {previous, next++};
    }
    const bool wanted = tally_.wants(node, node + 1);
    for (int child = previous, gap = 0;; child = placed_[child].previous, ++gap) {
      const Slot earliest = child < 0 ? begin - 1 : placed_[child].earliest;
      for (Slot slot = earliest + 1; wanted && slot < end; ++slot) {
        tally_.add({node, shapes_[slot].label, gap});
      }
      if (child < 0) return;
      Slot latest = std::min(end, shapes_[earliest].group_end) - 1;
      while (latest > earliest && !matches(child, latest)) --latest;
      end = latest;
      if (!tally_.wants(child, pattern_.end[child])) continue;
      for (Slot slot = earliest; slot <= latest; ++slot) {
        if (shapes_[slot].stand_in >= earliest) continue;
        if (slot == earliest || slot == latest || matches(child, slot)) {
          list_extensions(child, shapes_[slot].shape);
        }
      }
    }
  }

  struct Placed {
    int previous;  // sibling, or -1
    Slot earliest;
  };

  std::vector<Placed> placed_{kMaxPatternSize};  // by pattern node
};

}  // namespace treemine::rightmost
