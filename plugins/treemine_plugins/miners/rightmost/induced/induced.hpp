// What the two induced kinds share: the images on the rightmost path, and rules 7 to 9.
#pragma once

#include "../intersection/intersections.hpp"
#include "../prefix_stack.hpp"
#include "root_extensions.hpp"

namespace treemine::rightmost {

// In an induced embedding the tip's image fixes those of all the nodes above it. So each occurrence
// of the tip stands for one path from a root, and the occurrences stay in the order of the data.
class Induced : public PrefixStack<InducedOccurrence> {
 public:
  using RootData = InducedRoots;
  static constexpr bool kInduced = true;

  Induced(const Job& job, const Settings& settings, bool ordered)
      : PrefixStack(job, settings),
        shapes_(Shapes::shared(job, settings, ordered)),
        root_extensions_(job, work) {}

  std::shared_ptr<const InducedRoots> project(Label root) const {
    return std::make_shared<InducedRoots>(job_, settings_, shapes_, root);
  }

  void start(const InducedRoots& data) {
    data_ = &data;
    PrefixStack::start(data.label, data.occurrences, shapes_.labels(), data.transactions);
  }

  int covering_root_extension(int support) {
    return root_extensions_.covering(*data_, occurrences(), support);
  }
  bool has_frequent_root_extension(int support) {
    return root_extensions_.any_frequent(*data_, occurrences(), support);
  }

  std::vector<int> transactions_after(int step, int most) const {
    std::vector<int> found;
    all_roots(occurrences_after(step), [&](int root) {
      const int transaction = data_->roots[root].transaction;
      if (found.empty() || found.back() != transaction) found.push_back(transaction);
      return count(found) <= most;
    });
    return found;
  }

  Intersections::Holder holder(int transaction, TreeStore& store) const {
    Intersections::Holder made{data_->transactions[transaction].weight, {}};
    const auto& roots = data_->roots;
    auto root = std::ranges::lower_bound(roots, transaction, {}, &InducedRoots::Root::transaction);
    for (; root != roots.end() && root->transaction == transaction; ++root) {
      made.trees.push_back(stored(data_->occurrences[root - roots.begin()].shape, store));
    }
    return made;
  }

 protected:
  // An occurrence of a node on the rightmost path that still leads to one of the tip.
  struct Image {
    int number;  // among the node's occurrences
    Shape shape;
    int root;
    // The first image of its open child. The tip has no such child, and has the slot before its
    // own.
    Slot open;
    bool several = false;  // the open child has more images here
  };

  // Makes `images_` those of `node`. Calls must go up the rightmost path from the tip.
  void move_images_to(int node) {
    node == tip() ? start_images() : lift_images(node);
    imaged_ = node;
    work += count(images_);
  }

  // Proposes the child of an image at `slot` as an occurrence of a new leaf.
  void offer(const Image& image, Slot slot) {
    TREEMINE_ASSERT(shapes_.begin(image.shape) <= slot && slot < shapes_.end(image.shape));
    const Shapes::Child& child = shapes_[slot];
    if (!wants(child.label)) return;
    delivery_.add(child.label, data_->roots[image.root].transaction,
                  {slot, child.shape, image.number, image.root});
  }

  // Rule 9. `add(parent, label)` adds a node to the pattern, or returns false if it may not.
  template <class Add>
  void complete_branch(Add&& add) {
    const Shape shape = occurrences()[0].shape;
    const auto shape_of = [](const InducedOccurrence& occurrence) { return occurrence.shape; };
    if (takes_whole_branch(shapes_.size(shape), shape_of) && !add_children(shape, add)) abandon();
  }

  // Tries rules 7 and 8, and then the kind's own on each node above the tip: `dominated_at(node,
  // open)` looks at `images_`, those of `node`, whose open child is `open`. It was asked for each
  // prefix already, so it is not asked again above a parent that has lost no image.
  template <class DominatedAt>
  bool dominated(DominatedAt&& dominated_at) {
    if (occurrences().empty()) return true;
    if (under_safe_root_extension() || astray_in_one_transaction()) return true;
    if (tip() == 0) return false;
    move_images_to(tip());
    for (int open = tip(); open > 0; open = pattern_.parent[open]) {
      move_images_to(pattern_.parent[open]);
      if (dominated_at(pattern_.parent[open], open)) return true;
      if (added().everywhere) break;
    }
    return false;
  }

  // `list(shape)` adds to `tally_` the extensions that embed with the root at that shape.
  template <class List>
  std::optional<int> least_loss(int slack, List&& list) {
    const auto list_at = [&](int root) {
      job_.monitor.check();
      list(data_->occurrences[root].shape);
    };
    if (!data_->tally_roots(occurrences(), tally_, slack, list_at)) return {};
    return tally_.least_missed();
  }

  const Shapes& shapes_;
  std::vector<Image> images_;  // in the order of the data

 private:
  void start_images() {
    const auto own = occurrences();
    images_.resize(own.size());
    for (int at = 0; at < count(own); ++at) {
      images_[at] = {at, own[at].shape, own[at].root, shapes_.begin(own[at].shape) - 1};
    }
  }

  // Replaces the images by their parents, which are those of `node`. Siblings stand side by side:
  // images under the parent's occurrences 0, 0 and 3 become 0, which has `several`, and 3.
  void lift_images(int node) {
    TREEMINE_ASSERT(node == pattern_.parent[imaged_]);
    const auto parents = occurrences_[node];
    size_t kept = 0;
    int previous = -1;
    for (const Image& image : images_) {
      const InducedOccurrence& child = occurrences_[imaged_][image.number];
      TREEMINE_ASSERT(previous <= child.up);
      // Which images are siblings is unpredictable, so this loop has no branch.
      const bool again = std::exchange(previous, child.up) == child.up;
      images_[kept] = {child.up, parents[child.up].shape, child.root, child.slot};
      images_[kept - again].several = again;
      kept += !again;
    }
    images_.resize(kept);
  }

  // Adds the nodes below the root of a shape to the pattern, under its last node.
  template <class Add>
  bool add_children(Shape shape, Add& add) {
    const int parent = last();
    for (Slot slot = shapes_.begin(shape); slot < shapes_.end(shape); ++slot) {
      if (!add(parent, shapes_[slot].label) || !add_children(shapes_[slot].shape, add))
        return false;
    }
    return true;
  }

  // Rule 8, safe root extension: all of the pattern's roots have the same one.
  bool under_safe_root_extension() const {
    const int name = data_->roots[occurrences()[0].root].root_extension;
    const auto has_it = [&](int root) { return data_->roots[root].root_extension == name; };
    return name >= 0 && all_roots(occurrences(), has_it);
  }

  // Rule 7, one transaction: there, only a whole subtree without a safe root extension can be
  // closed. In a(b(c),d), the pattern a(b) may still become one, and a(b,d) cannot.
  bool astray_in_one_transaction() const {
    const auto own = occurrences();
    const auto& roots = data_->roots;
    if (roots[own.front().root].transaction != roots[own.back().root].transaction) return false;
    return all_roots(own, [&](int root) {
      const Shape shape = data_->occurrences[root].shape;
      return roots[root].root_extension >= 0 || shapes_.compare(pattern_, 0, shape) != 0;
    });
  }

  TreeId stored(Shape shape, TreeStore& store) const {
    store.admit(shapes_.size(shape));
    TreeIds children;
    for (Slot slot = shapes_.begin(shape); slot < shapes_.end(shape); ++slot) {
      children.push_back(stored(shapes_[slot].shape, store));
    }
    return store.make(shapes_.label(shape), children);
  }

  const InducedRoots* data_ = nullptr;
  InducedRootExtensions root_extensions_;
  int imaged_ = 0;  // the node that `images_` belong to
};

}  // namespace treemine::rightmost
