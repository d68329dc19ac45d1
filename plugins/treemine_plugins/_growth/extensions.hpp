// Lists the one-node extensions below a pattern's root that its units' bitmaps do not rule out.
#pragma once

#include "walker.hpp"

namespace treemine {

class Extensions {
 public:
  explicit Extensions(Walker& walker) : walker_(walker), data_(walker.data), tree_(walker.tree()) {}

  // Whether `test(extension, mask)` is true for one with this label that may lose at most `slack`.
  template <class Test>
  bool any(Label label, int slack, Test&& test) {
    label_ = label;
    slack_ = slack;
    const auto mask = narrow(walker_.alive(), walker_.spare(label), 0);
    return mask && under(0, *mask, 1, test);
  }

  // Whether an extension with one of these labels loses at most `slack`.
  bool any_holds(std::span<const Label> labels, int slack) {
    const auto holds = [&](const Extension& extension, Mask mask) {
      return walker_.holds(extension, mask, slack);
    };
    return std::ranges::any_of(labels, [&](Label label) { return any(label, slack, holds); });
  }

 private:
  // `depth` is that of the recursion: each level has a bitmap of its own to write to.
  std::optional<Mask> narrow(Mask mask, const Word* filter, int depth) {
    while (count(masks_) <= depth) masks_.emplace_back(data_.words);
    return walker_.narrow(mask, filter, slack_, masks_[depth].data());
  }

  std::optional<Mask> narrow(Mask mask, const Projection::Bitmap& filter, int depth) {
    return filter.any ? narrow(mask, filter.bits.data(), depth) : std::nullopt;
  }

  // The new node goes somewhere in the branch at `node`. Of equal branches, one is enough.
  template <class Test>
  bool under(int node, Mask outer, int depth, Test& test) {
    const auto mask = narrow(outer, data_.below(tree_.label[node], label_), depth);
    if (!mask) return false;
    const int first = count(kinds_);
    tree_.children(node, [&](Twins twins) { kinds_.push_back(twins); });
    const int stop = count(kinds_);
    bool found = false;
    for (int into = first; into < stop && !found; ++into) {
      if (!data_.below(tree_.label[kinds_[into].node], label_).any) continue;
      auto beside = mask;
      int level = depth;
      for (int other = first; other < stop && beside; ++other) {
        if (other == into) continue;
        beside = narrow(*beside, data_.apart(label_, tree_.label[kinds_[other].node]), ++level);
      }
      found = beside && under(kinds_[into].node, *beside, level + 1, test);
    }
    found = found || split(node, first, *mask, depth + 1, test);
    kinds_.resize(first);
    return found;
  }

  // The new node is a child of `node`: each of the other children goes beside it or below it.
  template <class Test>
  bool split(int node, int kind, Mask mask, int depth, Test& test) {
    if (kind == count(kinds_)) return test(Extension{node, label_, inside_}, mask);
    const Twins twins = kinds_[kind];
    const Label child = tree_.label[twins.node];
    for (int moved = 0; moved <= twins.count; ++moved) {
      std::optional<Mask> rest = mask;
      if (moved > 0) rest = narrow(mask, data_.below(label_, child), depth);
      if (!rest) return false;
      if (moved < twins.count) rest = narrow(*rest, data_.apart(label_, child), depth + 1);
      if (!rest) continue;
      if (moved) inside_.push_back({twins.node, moved});
      const bool found = split(node, kind + 1, *rest, depth + 2, test);
      if (moved) inside_.pop_back();
      if (found) return true;
    }
    return false;
  }

  Walker& walker_;
  const Projection& data_;
  const Tree& tree_;
  Label label_ = 0;
  int slack_ = 0;
  std::vector<std::vector<Word>> masks_;
  std::vector<Twins> kinds_, inside_;
};

}  // namespace treemine
