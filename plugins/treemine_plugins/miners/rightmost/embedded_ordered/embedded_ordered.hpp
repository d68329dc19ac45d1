// The search for embedded ordered patterns.
#pragma once

#include "../intersection/intersections.hpp"
#include "../prefix_stack.hpp"
#include "projector.hpp"
#include "root_extensions.hpp"
#include "rules.hpp"

namespace treemine::rightmost {

// Finished children end as early as they can. So all that the search needs to know of an image on
// the rightmost path is its `Window`. No embedding is ever listed: a data node is one occurrence of
// a leaf, however many images of the leaf's parent are above it.
class EmbeddedOrdered : public PrefixStack<EmbeddedOccurrence> {
 public:
  using RootData = OrderedProjection;
  static constexpr bool kInduced = false, kOrdered = true;

  EmbeddedOrdered(const Job& job, const Settings& settings)
      : PrefixStack(job, settings),
        projector_(job, settings),
        matcher_(pattern_, job.monitor, work),
        rules_(pattern_, matcher_, work),
        root_extensions_(job, pattern_, matcher_, work) {}

  std::shared_ptr<const OrderedProjection> project(Label root) { return projector_.project(root); }

  void start(const OrderedProjection& data) {
    data_ = &data;
    matcher_.start(data);
    rules_.start(data);
    PrefixStack::start(0, data.roots, count(data.names), data.transactions);
  }

  void push(int candidate) {
    const Windows& windows = windows_[steps()];
    PrefixStack::push(candidate);
    found_in_[tip()] = windows.all.data() + windows.of_candidate[candidate];
    if (prunes_ && !occurrences().empty()) keep_whole_subtrees();
    if (prunes_ && !occurrences().empty()) complete_branch();
  }

  void expand() {
    Windows& own = windows_[steps()];
    own.all.clear();
    own.of_candidate.clear();
    const auto move = [&](int node) { move_images_to(node); };
    climb(move, [&](int node, CountedCandidates<EmbeddedOccurrence>& found) {
      const size_t first = own.all.size();
      const std::span windows = images_.open_windows(own.all, *data_);
      const bool same_start = prunes_ && begin_alike(windows);  // rule 4: only that shape is next
      same_start ? offer_first_nodes(windows) : offer_all_nodes(windows);
      // Rule 2, cut: some leaf fits in every window.
      const bool cut = prunes_ && (same_start || delivery_.first_everywhere(count(windows)) >= 0);
      const LabelBits frequent = delivery_.deliver(node, count(windows), found);
      if (found.leaves.size() == own.of_candidate.size()) own.all.resize(first);  // none needs them
      own.of_candidate.resize(found.leaves.size(), first);
      return Level{same_start ? wanted_ : frequent, cut};
    });
  }

  // The rules were tried for each prefix already, so they are not tried again above a parent that
  // has lost no image.
  bool dominated() {
    if (occurrences().empty() || under_safe_root_extension()) return true;
    move_images_to(tip());
    for (int open = tip(); open > 0; open = pattern_.parent[open]) {
      if (rules_.has_common_parent(images_.all(), found_in_[open])) return true;
      move_images_to(pattern_.parent[open]);
      const auto parents = images_.all();
      if (rules_.extends_in_gap(parents) || rules_.strays_from_common_end(parents, open) ||
          rules_.extends_before(parents, open)) {
        return true;
      }
      if (added().everywhere) break;
    }
    return false;
  }

  std::optional<int> least_loss(int slack) {
    const auto roots = find_roots();
    matcher_.choose(1, pattern_.size());
    tally_.start(slack);
    for (int at = 0, current = -1; at < count(roots); ++at) {
      const EmbeddedOccurrence& root = roots[at].at;
      const EmbeddedOccurrence* next = at + 1 < count(roots) ? &roots[at + 1].at : nullptr;
      const Interval below{root.node + 1, data_->end[root.node]};
      // An extension that fits at a lower root fits here too.
      if (slack == 0 && next && next->node < below.end) continue;
      if (std::exchange(current, root.transaction) != root.transaction) {
        tally_.enter(data_->transactions[current].weight);
      }
      matcher_.match(below);
      matcher_.list_extensions(0, pattern_.size(), below, tally_);
      if (!(next && next->transaction == current) && !tally_.leave()) return {};
    }
    return tally_.least_missed();
  }

  int covering_root_extension(int support) {
    return root_extensions_.covering(*data_, units(), support);
  }
  bool has_frequent_root_extension(int support) {
    return root_extensions_.any_frequent(*data_, units(), support);
  }

  std::vector<int> transactions_after(int step, int most) const {
    std::vector<int> found;
    int newest = -1;
    for (const EmbeddedOccurrence& occurrence : occurrences_after(step)) {
      for (int at = occurrence.transaction; at > newest; at = data_->transactions[at].above) {
        found.push_back(at);
      }
      newest = std::max(newest, occurrence.transaction);
      if (count(found) > most) break;
    }
    return found;
  }

  Intersections::Holder holder(int transaction, TreeStore& store) const {
    Intersections::Holder made{data_->transactions[transaction].weight, {}};
    const auto& roots = data_->roots;
    auto root = std::ranges::lower_bound(roots, transaction, {}, &EmbeddedOccurrence::transaction);
    for (; root != roots.end() && root->transaction == transaction; ++root) {
      made.trees.push_back(stored(root->node, store));
    }
    return made;
  }

 private:
  // The windows in which the candidates of one prefix were found, those of each parent together.
  struct Windows {
    std::vector<Window> all;
    std::vector<size_t> of_candidate;  // where those of its parent begin
  };

  // Makes `images_` those of `node`. Calls must go up the rightmost path from the tip.
  void move_images_to(int node) {
    TREEMINE_ASSERT(node == tip() || node == pattern_.parent[imaged_]);
    node == tip() ? images_.start(occurrences()) : images_.lift(found_in_[imaged_], *data_);
    imaged_ = node;
    work += count(images_.all());
  }

  bool begin_alike(std::span<const Window> windows) const {
    return std::ranges::all_of(windows, [&](const Window& window) {
      return window.from < window.end && data_->shape[window.from] == data_->shape[windows[0].from];
    });
  }

  // Proposes a node, in the innermost window that holds it, as an occurrence of a new leaf.
  void offer(Node node, int number, const Window& window) {
    if (!wants(data_->label[node])) return;
    delivery_.add(data_->label[node], window.at.transaction, {node, number, window.at.transaction});
  }

  void offer_all_nodes(std::span<const Window> windows) {
    work +=
        each_node(windows, [&](Node node, int number) { offer(node, number, windows[number]); });
  }

  // Nested windows that begin at one node stand side by side, and the innermost is the last.
  void offer_first_nodes(std::span<const Window> windows) {
    for (int at = 0; at < count(windows); ++at) {
      if (at + 1 < count(windows) && windows[at + 1].from == windows[at].from) continue;
      offer(windows[at].from, at, windows[at]);
    }
  }

  // Rule 9, whole branch.
  void complete_branch() {
    const Node top = occurrences()[0].node, end = data_->end[top];
    const auto shape_of = [&](const EmbeddedOccurrence& at) { return data_->shape[at.node]; };
    if (!takes_whole_branch(end - top, shape_of)) return;
    for (Node node = top + 1; node < end; ++node) {
      push_node(tip() + data_->parent[node] - top, data_->label[node]);
    }
  }

  const OrderedProjection::Unit& unit_of(const EmbeddedOccurrence& occurrence) const {
    return data_->units[data_->unit_of[occurrence.transaction]];
  }

  // The units in which the pattern occurs.
  std::span<const int> units() {
    units_.clear();
    for (const EmbeddedOccurrence& occurrence : occurrences()) {
      const int unit = data_->unit_of[occurrence.transaction];
      if (units_.empty() || units_.back() != unit) units_.push_back(unit);
    }
    return units_;
  }

  // Rule 8, safe root extension: all of the pattern's units have the same one.
  bool under_safe_root_extension() const {
    const auto own = occurrences();
    for (int which : {OrderedProjection::kNearest, OrderedProjection::kHighest}) {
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
    const OrderedProjection::Unit& unit = unit_of(occurrences().front());
    const bool sole = &unit == &unit_of(occurrences().back());
    return sole && count(unit.copies) >= job_.minsup ? &unit : nullptr;
  }

  // Rule 7, one transaction: in such a unit, only the whole subtree of a top can be closed. So the
  // new leaf keeps only the occurrences with which the pattern is how a top begins in preorder. In
  // two copies of a(b,a(b)), the pattern a(b) keeps the first b, and a(a) keeps nothing.
  void keep_whole_subtrees() {
    const OrderedProjection::Unit* unit = sole_frequent_unit();
    if (!unit) return;
    // Nested roots may be frequent at a higher minsup, which a survey asks about too.
    if (settings_.survey && !job_.trees && unit->roots > 1) return;
    const auto astray = [&](const EmbeddedOccurrence& occurrence) {
      const Node top = occurrence.node - tip();
      return top < unit->begin || data_->parent[top] >= 0 ||
             !data_->begins_with(pattern_, 1, {top + 1, data_->end[top]});
    };
    drop_occurrences(astray, count(unit->copies));
  }

  // The images of the pattern's root. If support counts trees, rule 7 may have dropped tops that
  // hold the pattern, and just those may hold an extension of it: of the tops c(a(b)) and
  // c(a,a(b)), the first is whole and yet not closed. So they are found again.
  std::span<const EmbeddedImage> find_roots() {
    if (const auto* unit = job_.trees ? sole_frequent_unit() : nullptr) {
      images_.start(tops_with_pattern(*unit));
    } else {
      for (int node = tip(); node >= 0; node = pattern_.parent[node]) move_images_to(node);
    }
    return images_.all();
  }

  std::span<const EmbeddedOccurrence> tops_with_pattern(const OrderedProjection::Unit& unit) {
    matcher_.choose(0, pattern_.size());
    matcher_.match({unit.begin, unit.end});
    tops_.clear();
    for (const Interval& lowest : matcher_.lowest(0)) {
      Node top = lowest.begin;
      while (data_->parent[top] >= 0) top = data_->parent[top];
      if (!tops_.empty() && tops_.back().node == top) continue;
      tops_.push_back({top, -1, occurrences().front().transaction});
    }
    std::ranges::reverse(tops_);
    return tops_;
  }

  TreeId stored(Node node, TreeStore& store) const {
    store.admit(data_->end[node] - node);
    TreeIds children;
    for (Node child = node + 1; child < data_->end[node]; child = data_->end[child]) {
      children.push_back(stored(child, store));
    }
    return store.make(data_->label[node], children);
  }

  OrderedProjector projector_;
  EmbeddedOrderedMatcher matcher_;
  EmbeddedOrderedRules rules_;
  EmbeddedRootExtensions root_extensions_;
  const OrderedProjection* data_ = nullptr;
  std::vector<Windows> windows_{kMaxPatternSize};  // by the number of steps
  // By pattern node: the windows that its occurrences refer to.
  std::vector<const Window*> found_in_{kMaxPatternSize};
  EmbeddedImages images_;
  int imaged_ = 0;  // the node that `images_` belong to
  std::vector<int> units_;
  std::vector<EmbeddedOccurrence> tops_;
};

}  // namespace treemine::rightmost
