// What the two induced kinds share: images on the rightmost path, roots and root extensions.
#pragma once

#include "induced_roots.hpp"
#include "prefix_stack.hpp"

namespace treemine::rightmost {

// In an induced embedding the last node's image fixes those of the whole rightmost path. So each
// occurrence of the last node is one such path, and they stay in the order of the data.
class Induced : public PrefixStack<InducedOccurrence> {
 public:
  using RootData = InducedRoots;

  Induced(const Job& job, const Settings& settings, bool ordered)
      : PrefixStack(job, settings), shapes_(Shapes::shared(job, settings, ordered)) {}

  std::shared_ptr<const InducedRoots> project(Label root) const {
    return std::make_shared<InducedRoots>(job_, settings_, shapes_, root);
  }

  void start(const InducedRoots& data) {
    data_ = &data;
    PrefixStack::start(data.label, data.occurrences, shapes_.labels(), data.transactions);
  }

  int covering_root_extension(int support) {
    if (job_.trees) return root_extension_in_trees(0) ? support : 0;
    const int name = data_->root_extensions_of(occurrences_[last()][0].root)[0].name;
    const auto has_it = [&](const RootExtension& above) { return above.name == name; };
    const bool covers = name >= 0 && all_roots([&](int root) {
                          return data_->roots[root].root_extension == name ||
                                 std::ranges::all_of(data_->root_extensions_of(root), has_it);
                        });
    const int best = covers ? best_root_extension() : 0;
    return best >= job_.minsup ? best : 0;
  }

  bool has_frequent_root_extension(int support) {
    return job_.trees ? root_extension_in_trees(support - job_.minsup)
                      : best_root_extension() >= job_.minsup;
  }

 protected:
  // An occurrence of a node on the rightmost path that still leads to one of the last node.
  struct Image {
    int number;  // among the node's occurrences
    Shape shape;
    int root;
    // The first image of its child on that path; for the last node, one before its slots.
    Slot open;
    bool several = false;  // that child has more images here
  };

  // Makes `images_` those of `node`. Calls must go up the rightmost path from the last node.
  void move_images_to(int node) {
    const auto own = occurrences_[node];
    if (node == last()) {
      images_.resize(own.size());
      for (int at = 0; at < count(own); ++at) {
        images_[at] = {at, own[at].shape, own[at].root, shapes_.begin(own[at].shape) - 1};
      }
    } else {
      size_t kept = 0;
      int previous = -1;
      for (const Image& image : images_) {
        const InducedOccurrence& child = occurrences_[imaged_][image.number];
        const bool again = std::exchange(previous, child.up) == child.up;
        images_[kept] = {child.up, own[child.up].shape, child.root, child.slot};
        images_[kept - again].several = again;
        kept += !again;
      }
      images_.resize(kept);
    }
    imaged_ = node;
    work += count(images_);
  }

  void offer(const Image& image, Slot slot) {
    const Shapes::Child& child = shapes_[slot];
    if (!wants(child.label)) return;
    delivery_.add(child.label, data_->roots[image.root].transaction,
                  {slot, child.shape, image.number, image.root});
  }

  // `dominated_at(node, open)` looks at `images_`, those of `node`, whose open child is `open`.
  // It was asked for each prefix already, so it is asked again only where something has changed.
  template <class DominatedAt>
  bool dominated(DominatedAt&& dominated_at) {
    if (under_safe_root_extension() || astray_in_one_transaction()) return true;
    if (last() == 0) return false;
    move_images_to(last());
    for (int open = last(); open > 0; open = pattern_.parent[open]) {
      move_images_to(pattern_.parent[open]);
      if (dominated_at(pattern_.parent[open], open)) return true;
      if (added().everywhere) break;
    }
    return false;
  }

  // `list(shape)` adds to `tally_` the extensions that embed with the root at that shape.
  template <class List>
  std::optional<int> least_loss(int slack, List&& list) {
    if (!in_transactions(slack, [&](int root) { list(data_->occurrences[root].shape); })) return {};
    return tally_.least_missed();
  }

  const Shapes& shapes_;
  std::vector<Image> images_;

 private:
  template <class Test>
  bool all_roots(Test&& test) const {
    int previous = -1;
    for (const InducedOccurrence& occurrence : occurrences_[last()]) {
      if (std::exchange(previous, occurrence.root) != occurrence.root && !test(occurrence.root)) {
        return false;
      }
    }
    return true;
  }

  // Whether something that `list(root)` adds to `tally_` misses at most `slack` of the support.
  template <class List>
  bool in_transactions(int slack, List&& list) {
    tally_.start(slack);
    int current = -1;
    const bool running = all_roots([&](int root) {
      job_.monitor.check();
      if (data_->roots[root].transaction != current) {
        if (current >= 0 && !tally_.leave()) return false;
        current = data_->roots[root].transaction;
        tally_.enter(data_->transactions[current].weight);
      }
      list(root);
      return true;
    });
    return running && tally_.leave();
  }

  bool root_extension_in_trees(int slack) {
    return in_transactions(slack, [&](int root) {
      for (const RootExtension& above : data_->root_extensions_of(root)) {
        if (above.name >= 0) tally_.add({0, above.name});
      }
    });
  }

  // The highest number of distinct tops that any one root extension has.
  int best_root_extension() {
    tops_.clear();
    all_roots([&](int root) {
      for (const RootExtension& above : data_->root_extensions_of(root)) {
        if (above.name >= 0) tops_.emplace_back(above.name, above.top);
      }
      return true;
    });
    work += count(tops_);
    std::ranges::sort(tops_);
    int best = 0;
    for (int at = 0, run = 0; at < count(tops_); ++at) {
      if (at > 0 && tops_[at].first != tops_[at - 1].first) run = 0;
      run += at == 0 || tops_[at] != tops_[at - 1];
      best = std::max(best, run);
    }
    return best;
  }

  bool under_safe_root_extension() const {
    const int name = data_->roots[occurrences_[last()][0].root].root_extension;
    return name >= 0 &&
           all_roots([&](int root) { return data_->roots[root].root_extension == name; });
  }

  // In one transaction only a whole subtree without a root extension can be closed.
  bool astray_in_one_transaction() const {
    const auto own = occurrences_[last()];
    const auto& roots = data_->roots;
    if (roots[own.front().root].transaction != roots[own.back().root].transaction) return false;
    return all_roots([&](int root) {
      const Shape shape = data_->occurrences[root].shape;
      return roots[root].root_extension >= 0 || shapes_.compare(pattern_, 0, shape) != 0;
    });
  }

  const InducedRoots* data_ = nullptr;
  int imaged_ = 0;  // the node that `images_` belong to
  std::vector<std::pair<int, Node>> tops_;
};

}  // namespace treemine::rightmost
