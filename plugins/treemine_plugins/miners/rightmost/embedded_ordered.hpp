// Embedded ordered patterns.
#pragma once

#include "embedded_root_extensions.hpp"
#include "prefix_stack.hpp"

namespace treemine::rightmost {

// Finished children end as early as they can. So all that the search needs to know of an image on
// the rightmost path is its *window*: the nodes below it that come after its children. The windows
// of one pattern node are nested or disjoint. No embedding is ever listed.
class EmbeddedOrdered : public PrefixStack<EmbeddedOccurrence> {
 public:
  using RootData = OrderedProjection;
  static constexpr bool kOrdered = true;

  EmbeddedOrdered(const Job& job, const Settings& settings)
      : PrefixStack(job, settings),
        pairs_(job),
        own_(job.index->labels(), -1),
        matcher_(pattern_, job.monitor, work),
        root_extensions_(job, pattern_, matcher_, work) {}

  std::shared_ptr<const OrderedProjection> project(Label root) {
    return std::make_shared<OrderedProjection>(job_, settings_, root, pairs_, own_);
  }

  void start(const OrderedProjection& data) {
    data_ = &data;
    matcher_.start(data);
    inside_.assign(data.names.size(), 0);
    PrefixStack::start(0, data.roots, count(data.names), data.transactions);
  }

  void push(int candidate) {
    PrefixStack::push(candidate);
    first_window_[last()] = windows_[last() - 1].of_candidate[candidate];
    if (prunes_) keep_whole_subtrees();
  }

  void expand() {
    Windows& own = windows_[last()];
    own.all.clear();
    own.of_candidate.clear();
    bool cuts_short = false;
    const auto move = [&](int node) {
      const auto open = [&](const Image& image) { return image.from < data_->end[image.at.node]; };
      cuts_short = cuts_short || (node != last() && std::ranges::any_of(images_, open));
      move_images_to(node);
    };
    climb(move, [&](int node, CountedCandidates<EmbeddedOccurrence>& found) {
      const size_t first = own.all.size();
      open_windows(own.all);
      const std::span windows = std::span(own.all).subspan(first);
      const bool forced = prunes_ && begin_alike(windows);
      forced ? offer_first_nodes(windows) : offer_all_nodes(windows);
      found.forced = forced && !cuts_short;
      const bool cut = prunes_ && (forced || delivery_.first_everywhere(count(windows)) >= 0);
      const LabelBits frequent = delivery_.deliver(node, count(windows), found);
      if (found.leaves.size() == own.of_candidate.size()) own.all.resize(first);
      own.of_candidate.resize(found.leaves.size(), first);
      return Level{forced ? wanted_ : frequent, cut};
    });
  }

  bool dominated() {
    if (occurrences_[last()].empty() || under_safe_root_extension()) return true;
    if (forced()) return false;
    move_images_to(last());
    for (int open = last(); open > 0; open = pattern_.parent[open]) {
      if (has_common_parent(open)) return true;
      move_images_to(pattern_.parent[open]);
      if (extends_in_gap() || strays_from_common_end(open) || extends_before(open)) return true;
      if (added().everywhere) break;  // nothing has changed further up
    }
    return false;
  }

  std::optional<int> least_loss(int slack) {
    const OrderedProjection::Unit* unit = job_.trees ? sole_frequent_unit() : nullptr;
    unit ? find_images_among_tops(*unit) : move_images_to_root();
    matcher_.choose(1, pattern_.size());
    tally_.start(slack);
    for (int at = 0, current = -1; at < count(images_); ++at) {
      const Image& image = images_[at];
      const Interval below{image.at.node + 1, data_->end[image.at.node]};
      const Image* next = at + 1 < count(images_) ? &images_[at + 1] : nullptr;
      // What holds at a lower root holds here too.
      if (slack == 0 && next && next->at.node < below.end) continue;
      if (std::exchange(current, image.at.transaction) != image.at.transaction) {
        tally_.enter(data_->transactions[current].weight);
      }
      matcher_.match(below);
      matcher_.list_extensions(0, pattern_.size(), below, tally_);
      if (!(next && next->at.transaction == current) && !tally_.leave()) return {};
    }
    return tally_.least_missed();
  }

  int covering_root_extension(int support) {
    return root_extensions_.covering(*data_, units(), support);
  }
  bool has_frequent_root_extension(int support) {
    return root_extensions_.any_frequent(*data_, units(), support);
  }

 private:
  // An occurrence of a node on the rightmost path that still leads to one of the last node.
  struct Image {
    EmbeddedOccurrence at;
    Node gap;   // where its finished children end
    Node open;  // the earliest begin of an image of its child on that path
    Node from;  // the earliest end of one: where its window begins
  };

  struct Window {
    EmbeddedOccurrence at;
    Node from, end;
    int outer;  // the window around it, or -1
  };

  // The windows in which the candidates of one pattern were found.
  struct Windows {
    std::vector<Window> all;
    std::vector<size_t> of_candidate;  // where those of its parent begin
  };

  // The windows that `node`'s occurrences refer to.
  const Window* windows_of(int node) const {
    return windows_[node - 1].all.data() + first_window_[node];
  }

  // Makes `images_` those of `node`, in preorder. Calls must go up the rightmost path from the last
  // node.
  void move_images_to(int node) {
    below_images_.swap(images_);
    images_.clear();
    if (node == last()) {
      for (const EmbeddedOccurrence& at : occurrences_[node])
        images_.push_back({at, 0, 0, at.node + 1});
    } else {
      const Window* windows = windows_of(imaged_);
      int newest = -1;
      for (const Image& child : below_images_) {
        const Node end = data_->end[child.at.node];
        const size_t known = images_.size();
        int window = child.at.up;
        for (; window > newest; window = windows[window].outer) {
          images_.push_back({windows[window].at, windows[window].from, child.at.node, end});
        }
        std::reverse(images_.begin() + known, images_.end());
        if (count(image_of_) <= child.at.up) image_of_.resize(2 * child.at.up + 1);
        int number = count(images_);
        for (int fresh = child.at.up; fresh > newest; fresh = windows[fresh].outer) {
          image_of_[fresh] = --number;
        }
        newest = std::max(newest, child.at.up);
        for (; window >= 0 && images_[image_of_[window]].from > end;
             window = windows[window].outer) {
          images_[image_of_[window]].from = end;
        }
      }
    }
    imaged_ = node;
    work += count(images_);
  }

  void move_images_to_root() {
    for (int node = last(); node >= 0; node = pattern_.parent[node]) move_images_to(node);
  }

  // Makes `images_` the root's by matching anew. `keep_whole_subtrees` drops the tops that the
  // pattern does not begin, and just those may hold an extension of it.
  void find_images_among_tops(const OrderedProjection::Unit& unit) {
    const int transaction = occurrences_[last()].front().transaction;
    matcher_.choose(0, pattern_.size());
    matcher_.match({unit.begin, unit.end});
    images_.clear();
    for (const Interval& lowest : matcher_.lowest(0)) {
      Node top = lowest.begin;
      while (data_->parent[top] >= 0) top = data_->parent[top];
      if (!images_.empty() && images_.back().at.node == top) continue;
      images_.push_back({{top, -1, transaction}, 0, 0, top + 1});
    }
    std::ranges::reverse(images_);
  }

  void open_windows(std::vector<Window>& all) const {
    const size_t first = all.size();
    int outer = -1;
    for (const Image& image : images_) {
      while (outer >= 0 && all[first + outer].end <= image.at.node)
        outer = all[first + outer].outer;
      all.push_back({image.at, image.from, data_->end[image.at.node], outer});
      outer = static_cast<int>(all.size() - first) - 1;
    }
  }

  bool begin_alike(std::span<const Window> windows) const {
    return std::ranges::all_of(windows, [&](const Window& window) {
      return window.from < window.end && data_->shape[window.from] == data_->shape[windows[0].from];
    });
  }

  void offer(Node node, int number, const Window& window) {
    if (!wants(data_->label[node])) return;
    delivery_.add(data_->label[node], window.at.transaction, {node, number, window.at.transaction});
  }

  void offer_first_nodes(std::span<const Window> windows) {
    for (int at = 0; at < count(windows); ++at) {
      if (at + 1 < count(windows) && windows[at + 1].from == windows[at].from) continue;
      offer(windows[at].from, at, windows[at]);
    }
  }

  // Offers each node once, for the innermost window that holds it.
  void offer_all_nodes(std::span<const Window> windows) {
    Node node = 0;
    for (int next = 0, current = -1; next < count(windows) || current >= 0;) {
      const bool enters = next < count(windows) && windows[next].outer == current;
      if (current >= 0) {
        const Node until = enters ? windows[next].from : windows[current].end;
        work += until - node;
        for (; node < until; ++node) offer(node, current, windows[current]);
      }
      if (enters) node = windows[next].from;
      current = enters ? next++ : windows[current].outer;
    }
  }

  const OrderedProjection::Unit& unit_of(const EmbeddedOccurrence& occurrence) const {
    return data_->units[data_->unit_of[occurrence.transaction]];
  }

  // Those in which the pattern occurs.
  std::span<const int> units() {
    units_.clear();
    for (const EmbeddedOccurrence& occurrence : occurrences_[last()]) {
      const int unit = data_->unit_of[occurrence.transaction];
      if (units_.empty() || units_.back() != unit) units_.push_back(unit);
    }
    return units_;
  }

  bool under_safe_root_extension() const {
    const auto own = occurrences_[last()];
    for (int which : {0, 1}) {
      const int name = unit_of(own[0]).root_extensions[which];
      const auto has_it = [&](const auto& at) {
        return unit_of(at).root_extensions[which] == name;
      };
      if (name >= 0 && std::ranges::all_of(own, has_it)) return true;
    }
    return false;
  }

  // The unit that has all occurrences, if there is one and it is frequent by itself.
  const OrderedProjection::Unit* sole_frequent_unit() const {
    const OrderedProjection::Unit& unit = unit_of(occurrences_[last()].front());
    const bool sole = &unit == &unit_of(occurrences_[last()].back());
    return sole && count(unit.copies) >= job_.minsup ? &unit : nullptr;
  }

  // In such a unit, only the whole subtree of a top can be closed.
  void keep_whole_subtrees() {
    const OrderedProjection::Unit* unit = sole_frequent_unit();
    if (!unit) return;
    // Nested roots may be frequent at a higher minsup, which a survey asks about too.
    if (settings_.survey && !job_.trees && unit->roots > 1) return;
    drop_occurrences([&](const EmbeddedOccurrence& occurrence) {
      const Node top = occurrence.node - last();
      return top < unit->begin || data_->parent[top] >= 0 ||
             !data_->begins_with(pattern_, 1, {top + 1, data_->end[top]});
    });
  }

  // Where all images end with the same children, a closed pattern ends with them too. So once the
  // open child lies among them in every image, it and its elder siblings must be how they begin.
  bool strays_from_common_end(int open) const {
    const Node model = images_[0].at.node, end = data_->end[model];
    int common = end - model - 1, needed = 0;
    for (const Image& image : images_) {
      common = data_->common_end(model, image.at.node, common);
      needed = std::max(needed, data_->end[image.at.node] - image.open);
      if (common < needed) return false;
    }
    for (int child = pattern_.parent[open] + 1; child <= open; child = pattern_.end[child]) {
      if (data_->begins_with(pattern_, child, {end - common, end})) return false;
    }
    return true;
  }

  // The commonest case of `extends_before`, which needs no matching: a leaf right before the child.
  bool extends_in_gap() {
    tally_.start();
    return std::ranges::all_of(images_, [&](const Image& image) {
      tally_.enter();
      for (Node node = image.gap; node < image.open; ++node, ++work) {
        if (data_->end[node] <= image.open) tally_.add({0, data_->label[node]});
      }
      return tally_.leave();
    });
  }

  // Whether one more node fits before the open child, under every image of its parent.
  bool extends_before(int open) {
    const int node = pattern_.parent[open];
    matcher_.choose(node + 1, open);
    tally_.start();
    return std::ranges::all_of(images_, [&](const Image& image) {
      const Interval before{image.at.node + 1, image.open};
      tally_.enter();
      matcher_.match(before);
      matcher_.list_extensions(node, open, before, tally_);
      return tally_.leave();
    });
  }

  // Whether a new node can stand over the open child in every descendant. The images' parents must
  // have one label and lie in the windows. And a later sibling must be inside them in every
  // embedding or in none: no label comes both later inside one and after one.
  bool has_common_parent(int open) {
    const Window* windows = windows_of(open);
    const auto parent = [&](const Image& image) { return data_->parent[image.at.node]; };
    for (const Image& image : images_) {
      if (parent(image) < windows[image.at.up].from) return false;
      if (data_->label[parent(image)] != data_->label[parent(images_[0])]) return false;
    }
    ++inside_mark_;
    Interval marked{0, 0};
    for (const Image& image : images_) {
      const Interval rest{data_->end[image.at.node], data_->end[parent(image)]};
      if (rest.begin == rest.end || (marked.begin <= rest.begin && rest.end <= marked.end))
        continue;
      marked = rest;
      for (Node node = rest.begin; node < rest.end; ++node)
        inside_[data_->label[node]] = inside_mark_;
      work += rest.end - rest.begin;
    }
    if (marked.end == 0) return true;
    Interval clear{0, 0};
    for (const Image& image : images_) {
      int window = image.at.up;
      while (windows[window].outer >= 0) window = windows[window].outer;
      const Interval after{data_->end[parent(image)], windows[window].end};
      if (clear.begin <= after.begin && after.end <= clear.end) continue;
      clear = after;
      for (Node node = after.begin; node < after.end; ++node, ++work) {
        if (inside_[data_->label[node]] == inside_mark_) return false;
      }
    }
    return true;
  }

  PairCounter pairs_;
  std::vector<Label> own_;
  EmbeddedOrderedMatcher matcher_;
  EmbeddedRootExtensions root_extensions_;
  const OrderedProjection* data_ = nullptr;
  std::vector<Windows> windows_{kMaxPatternSize};  // by the prefix's last node
  std::vector<size_t> first_window_ = std::vector<size_t>(kMaxPatternSize);  // by pattern node
  std::vector<Image> images_, below_images_;
  int imaged_ = 0;             // the node that `images_` belong to
  std::vector<int> image_of_;  // by window, while images move
  std::vector<int> units_;
  std::vector<std::int64_t> inside_;  // by label: the last mark that it was given
  std::int64_t inside_mark_ = 0;
};

}  // namespace treemine::rightmost
