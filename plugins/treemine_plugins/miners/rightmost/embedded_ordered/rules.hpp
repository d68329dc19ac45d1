// The pruning rules of the embedded ordered search that look at one node of the rightmost path.
#pragma once

#include "matcher.hpp"
#include "windows.hpp"

namespace treemine::rightmost {

// Each method returns true only if no descendant of the pattern is closed. `open` is the open child
// of the node in question. See docs/kinds.md, "Pruning".
class EmbeddedOrderedRules {
 public:
  using Images = std::span<const EmbeddedImage>;

  EmbeddedOrderedRules(const Tree& pattern, EmbeddedOrderedMatcher& matcher, std::int64_t& work)
      : pattern_(pattern), matcher_(matcher), work_(work) {}

  void start(const OrderedProjection& data) {
    data_ = &data;
    last_marked_.assign(data.names.size(), 0);
  }

  // Rule 1, left extension, in its commonest case, which needs no matching: a leaf fits right
  // before the open child. For a(b,c), x does in both a(b,x,c) and a(b,y(x),c).
  bool extends_in_gap(Images parents) {
    tally_.start();
    return std::ranges::all_of(parents, [&](const EmbeddedImage& image) {
      tally_.enter();
      for (Node node = image.gap; node < image.open; ++node, ++work_) {
        if (data_->end[node] <= image.open) tally_.add({0, data_->label[node]});
      }
      return tally_.leave();
    });
  }

  // Rule 1 in full: one more node fits somewhere before the open child. For a(b,c), x fits over b
  // in both a(x(b),c) and a(x(y,b),c).
  bool extends_before(Images parents, int open) {
    const int node = pattern_.parent[open];
    matcher_.choose(node + 1, open);
    tally_.start();
    return std::ranges::all_of(parents, [&](const EmbeddedImage& image) {
      const Interval before{image.at.node + 1, image.open};
      tally_.enter();
      matcher_.match(before);
      matcher_.list_extensions(node, open, before, tally_);
      return tally_.leave();
    });
  }

  // Rule 4, same end: where all images end with the same children, a closed pattern ends with them
  // too. So once the open child lies among them in every image, it and its elder siblings must be
  // how they begin. With the images a(x,b(c)) and a(y,b(c)), that rules out a(c).
  bool strays_from_common_end(Images parents, int open) const {
    const Node model = parents[0].at.node, end = data_->end[model];
    int common = end - model - 1;  // how many nodes are in the last children that all images share
    int needed = 0;                // how many reach back to each open child
    for (const EmbeddedImage& image : parents) {
      common = data_->common_end(model, image.at.node, common);
      needed = std::max(needed, data_->end[image.at.node] - image.open);
      if (common < needed) return false;
    }
    for (int child = pattern_.parent[open] + 1; child <= open; child = pattern_.end[child]) {
      if (data_->begins_with(pattern_, child, {end - common, end})) return false;
    }
    return true;
  }

  // Rule 5, common parent: a new node can stand over the open child in every descendant. This rule
  // is given the open child's own images, and the windows that they were found in.
  //
  // For a(b) in a(x(b,c),d) and a(x(b),d), that node is x: a later c is always inside it, and a
  // later d never. If the second tree were a(x(b),c), then a(b,c) would be closed.
  bool has_common_parent(Images children, const Window* windows) {
    for (const EmbeddedImage& child : children) {
      if (parent_of(child) < windows[child.at.up].from) return false;
      if (data_->label[parent_of(child)] != data_->label[parent_of(children[0])]) return false;
    }
    return !mark_later_inside(children) || !marked_after(children, windows);
  }

 private:
  Node parent_of(const EmbeddedImage& child) const { return data_->parent[child.at.node]; }

  // Marks the labels that come after an image inside its parent. Returns whether there are any.
  bool mark_later_inside(Images children) {
    ++mark_;
    Interval marked{0, 0};
    for (const EmbeddedImage& child : children) {
      const Interval rest{data_->end[child.at.node], data_->end[parent_of(child)]};
      if (rest.begin == rest.end || within(rest, marked)) continue;
      marked = rest;
      for (Node node = rest.begin; node < rest.end; ++node)
        last_marked_[data_->label[node]] = mark_;
      work_ += rest.end - rest.begin;
    }
    return marked.end > 0;
  }

  // Whether a marked label comes after the parent of an image, in any window that holds the image.
  bool marked_after(Images children, const Window* windows) {
    Interval clear{0, 0};
    for (const EmbeddedImage& child : children) {
      int outermost = child.at.up;
      while (windows[outermost].outer >= 0) outermost = windows[outermost].outer;
      const Interval after{data_->end[parent_of(child)], windows[outermost].end};
      if (within(after, clear)) continue;
      clear = after;
      for (Node node = after.begin; node < after.end; ++node, ++work_) {
        if (last_marked_[data_->label[node]] == mark_) return true;
      }
    }
    return false;
  }

  static bool within(Interval inner, Interval outer) {
    return outer.begin <= inner.begin && inner.end <= outer.end;
  }

  const Tree& pattern_;
  EmbeddedOrderedMatcher& matcher_;
  std::int64_t& work_;
  const OrderedProjection* data_ = nullptr;
  Tally tally_;
  std::vector<std::int64_t> last_marked_;  // by label: it is marked if this is `mark_`
  std::int64_t mark_ = 0;
};

}  // namespace treemine::rightmost
