// Makes the data of the embedded ordered search for one root label after another.
#pragma once

#include "../safe_root_extensions.hpp"
#include "projection.hpp"
#include "treemine/interner.hpp"
#include "treemine/pair_counter.hpp"

namespace treemine::rightmost {

// Between two calls, `own_` has -1 for every label, so a call costs nothing for the labels and the
// nodes that are not below its root label.
class OrderedProjector {
 public:
  OrderedProjector(const Job& job, const Settings& settings)
      : job_(job),
        index_(*job.index),
        settings_(settings),
        pairs_(job),
        own_(index_.labels(), -1) {}

  std::shared_ptr<const OrderedProjection> project(Label root) {
    const auto made = std::make_shared<OrderedProjection>();
    OrderedProjection& data = *made;
    data.names.push_back(root);
    const std::vector<Label> frequent = pairs_.frequent(root);
    if (frequent.empty()) return made;
    std::ranges::remove_copy(frequent, std::back_inserter(data.names), root);
    for (Label at = 0; at < count(data.names); ++at) own_[data.names[at]] = at;
    copy_units(data);
    for (Label name : data.names) own_[name] = -1;
    list_roots(data);
    number_shapes(data);
    return made;
  }

 private:
  using RootExtensions = std::array<std::vector<RootExtension>, 2>;  // the nearest and the highest

  // Copies each unit to the end of the data, and takes it back if it is useless or not new.
  void copy_units(OrderedProjection& data) {
    const auto nodes = index_.nodes(data.names[0]);
    Interner<int> distinct;
    RootExtensions root_extensions;
    std::vector<Node> tops;
    for (int first = 0, next = 0; first < count(nodes); first = next) {
      const Node begin = count(data.label);
      const Node scope = job_.trees ? index_.tree(nodes[first]).end : index_.end[nodes[first]];
      tops.clear();
      for (; next < count(nodes) && nodes[next] < scope; ++next) {
        if (!tops.empty() && nodes[next] < index_.end[tops.back()]) continue;
        job_.monitor.check();
        tops.push_back(nodes[next]);
        copy_subtree(data, nodes[next]);
      }
      const int unit = holds_enough(data, begin) ? distinct.intern(written(data, begin)) : -1;
      if (unit == count(data.units)) {
        data.units.push_back({begin, count(data.label), next - first, {}, {}});
      } else {
        for (auto* column : {&data.label, &data.end, &data.parent}) column->resize(begin);
      }
      if (unit < 0) continue;
      data.units[unit].copies.push_back(first);
      // Nested roots share their top's root extension, which listing it twice says.
      if (next - first > count(tops)) tops.push_back(tops[0]);
      for (Node top : tops) add_root_extensions(top, unit, root_extensions);
    }
    for (int which : {OrderedProjection::kNearest, OrderedProjection::kHighest}) {
      const auto safe = safe_root_extensions(std::move(root_extensions[which]), count(data.units),
                                             job_, settings_);
      for (int unit = 0; unit < count(data.units); ++unit) {
        data.units[unit].root_extensions[which] = safe[unit];
      }
    }
  }

  // The children of a node that is left out move up: without x, a(x(b,c),d) becomes a(b,c,d).
  void copy_subtree(OrderedProjection& data, Node top) const {
    Node open = -1;  // the lowest node that has not ended; until then, its `end` is the forest's
    for (Node node = top;; ++node) {
      for (; open >= 0 && data.end[open] <= node; open = data.parent[open]) {
        data.end[open] = count(data.label);
      }
      if (node == index_.end[top]) return;
      if (own_[index_.label[node]] < 0) continue;
      data.parent.push_back(std::exchange(open, count(data.label)));
      data.label.push_back(own_[index_.label[node]]);
      data.end.push_back(index_.end[node]);
    }
  }

  // Whether the nodes from `begin` on could hold a pattern that the constraints admit.
  bool holds_enough(const OrderedProjection& data, Node begin) const {
    const std::span labels = std::span(data.label).subspan(begin);
    const auto present = [&](Label name) {
      return std::ranges::find(labels, own_[name]) != labels.end();
    };
    return count(labels) >= settings_.min_size && std::ranges::all_of(settings_.required, present);
  }

  // The label and the size of each node from `begin` on.
  std::span<const int> written(const OrderedProjection& data, Node begin) {
    key_.clear();
    for (Node node = begin; node < count(data.label); ++node) {
      key_.push_back(data.label[node]);
      key_.push_back(data.end[node] - node);
    }
    return key_;
  }

  // Any ancestor could serve rule 8. The nearest is the likeliest to be a top's own, and the
  // highest the likeliest to have the same label everywhere.
  void add_root_extensions(Node top, int unit, RootExtensions& root_extensions) const {
    RootExtension nearest{unit, -1, -1}, highest = nearest;
    for (Node node = index_.parent[top]; node >= 0; node = index_.parent[node]) {
      if (!job_.rootable[index_.label[node]]) continue;
      highest = {unit, index_.label[node], node};
      if (nearest.name < 0) nearest = highest;
    }
    root_extensions[OrderedProjection::kNearest].push_back(nearest);
    root_extensions[OrderedProjection::kHighest].push_back(highest);
  }

  // If support counts trees, a unit is one transaction, and its tops are the roots. Otherwise each
  // node with the root label is both: in a(a(b),a), the second and the third have the first
  // `above`.
  void list_roots(OrderedProjection& data) const {
    for (int number = 0; number < count(data.units); ++number) {
      const OrderedProjection::Unit& unit = data.units[number];
      int above = -1;
      for (Node node = unit.begin; node < unit.end; ++node) {
        if (data.label[node] != 0 || (job_.trees && data.parent[node] >= 0)) continue;
        while (above >= 0 && data.end[data.roots[above].node] <= node) {
          above = data.transactions[above].above;
        }
        if (!job_.trees || node == unit.begin) {
          data.transactions.push_back({count(unit.copies), above});
          data.unit_of.push_back(number);
        }
        data.roots.push_back({node, -1, count(data.transactions) - 1});
        if (!job_.trees) above = count(data.transactions) - 1;
      }
    }
  }

  // A leaf's shape is its label. The others are numbered after the labels.
  void number_shapes(OrderedProjection& data) {
    Interner<int> distinct;
    data.shape = data.label;
    for (Node node = count(data.label) - 1; node >= 0; --node) {
      if (data.end[node] == node + 1) continue;
      job_.monitor.check();
      key_.assign(1, data.label[node]);
      for (Node child = node + 1; child < data.end[node]; child = data.end[child]) {
        key_.push_back(data.shape[child]);
      }
      data.shape[node] = count(data.names) + distinct.intern(key_);
    }
  }

  const Job& job_;
  const Index& index_;
  const Settings& settings_;
  PairCounter pairs_;
  std::vector<Label> own_;  // by the forest's label: the projection's, or -1
  std::vector<int> key_;
};

}  // namespace treemine::rightmost
