// The data of the embedded ordered search under one root label.
#pragma once

#include <array>

#include "candidates.hpp"
#include "root_extension.hpp"
#include "treemine/interner.hpp"
#include "treemine/pair_counter.hpp"

namespace treemine::rightmost {

// A node of the projection that a pattern node can map to.
struct EmbeddedOccurrence {
  Node node;
  int up;           // the innermost window of the parent pattern node that holds it
  int transaction;  // the lowest that it supports
};

// The subtrees of the highest nodes with the root label (the *tops*), with only the labels that are
// frequent below that label. A *unit* is one such subtree or, if support counts trees, all those of
// one tree. Equal units are stored once, in preorder, and labels are renumbered from 0, the root's.
class OrderedProjection : public std::enable_shared_from_this<OrderedProjection> {
 public:
  struct Unit {
    Node begin, end;
    int roots;  // how many of its nodes have the root label
    // For each copy in the forest: where its roots begin in the root label's inverted list.
    std::vector<int> copies;
    // The labels of the nearest and of the highest root extension, where safe.
    std::array<int, 2> root_extensions;
  };

  // `own` has -1 for each of the forest's labels, before and after.
  OrderedProjection(const Job& job, const Settings& settings, Label root, PairCounter& pairs,
                    std::vector<Label>& own)
      : names{root} {
    const std::vector<Label> frequent = pairs.frequent(root);
    if (frequent.empty()) return;
    std::ranges::copy_if(frequent, std::back_inserter(names), [&](Label at) { return at != root; });
    for (Label at = 0; at < count(names); ++at) own[names[at]] = at;
    copy_units(job, settings, own);
    for (Label name : names) own[name] = -1;
    list_roots(job.trees);
    number_shapes(job.monitor);
  }

  std::vector<Label> names;  // the forest's label for each of these

  // By node:
  std::vector<Label> label;
  std::vector<Node> end, parent;
  std::vector<int> shape;  // equal for equal subtrees

  std::vector<Unit> units;
  std::vector<EmbeddedOccurrence> roots;  // only the tops, if support counts trees
  std::vector<Transaction> transactions;  // a unit or a root each
  std::vector<int> unit_of;               // by transaction

  // Whether the pattern from `first` on, which is some last siblings with their branches, is how
  // the siblings in `range` begin in preorder.
  bool begins_with(const Tree& pattern, int first, Interval range) const {
    if (pattern.size() - first > range.end - range.begin) return false;
    for (int node = first, shift = range.begin - first; node < pattern.size(); ++node) {
      if (label[node + shift] != pattern.label[node]) return false;
      if (std::max(parent[node + shift] - shift, first - 1) !=
          std::max(pattern.parent[node], first - 1)) {
        return false;
      }
    }
    return true;
  }

  // How many nodes, up to `most`, are in the equal children that two nodes end with.
  int common_end(Node a, Node b, int most) const {
    if (shape[a] == shape[b]) return most;
    int common = 0;
    while (common < most && end[b] - common - 1 > b) {
      Node left = end[a] - common - 1, right = end[b] - common - 1;
      while (parent[left] != a) left = parent[left];
      while (parent[right] != b) right = parent[right];
      if (shape[left] != shape[right]) break;
      common = end[a] - left;
    }
    return common;
  }

 private:
  void copy_units(const Job& job, const Settings& settings, const std::vector<Label>& own) {
    const Index& index = *job.index;
    const auto nodes = index.nodes(names[0]);
    Interner<int> interner;
    std::vector<int> key;
    std::array<std::vector<RootExtension>, 2> root_extensions;
    std::vector<Node> tops;
    for (int first = 0, next = 0; first < count(nodes); first = next) {
      const Node begin = count(label);
      const Node scope = job.trees ? index.tree(nodes[first]).end : index.end[nodes[first]];
      tops.clear();
      for (; next < count(nodes) && nodes[next] < scope; ++next) {
        if (!tops.empty() && nodes[next] < index.end[tops.back()]) continue;
        job.monitor.check();
        tops.push_back(nodes[next]);
        copy_subtree(index, nodes[next], own);
      }
      int unit = -1;
      if (holds_enough(settings, begin, own)) {
        key.clear();
        for (Node node = begin; node < count(label); ++node) {
          key.push_back(label[node]);
          key.push_back(end[node] - node);
        }
        unit = interner.intern(key);
      }
      if (unit == count(units)) {
        units.push_back({begin, count(label), next - first, {}, {}});
      } else {
        for (auto* column : {&label, &end, &parent}) column->resize(begin);
      }
      if (unit < 0) continue;
      units[unit].copies.push_back(first);
      // Nested roots share their top's root extension, which listing it twice says.
      if (next - first > count(tops)) tops.push_back(tops[0]);
      for (Node top : tops) add_root_extensions(job, top, unit, root_extensions);
    }
    for (int which : {0, 1}) {
      const auto safe =
          safe_root_extensions(std::move(root_extensions[which]), count(units), job, settings);
      for (int unit = 0; unit < count(units); ++unit) {
        units[unit].root_extensions[which] = safe[unit];
      }
    }
  }

  void copy_subtree(const Index& index, Node top, const std::vector<Label>& own) {
    Node open = -1;  // while a node is open, `end` has its end in the forest
    for (Node node = top;; ++node) {
      for (; open >= 0 && end[open] <= node; open = parent[open]) end[open] = count(label);
      if (node == index.end[top]) return;
      if (own[index.label[node]] < 0) continue;
      parent.push_back(std::exchange(open, count(label)));
      label.push_back(own[index.label[node]]);
      end.push_back(index.end[node]);
    }
  }

  bool holds_enough(const Settings& settings, Node begin, const std::vector<Label>& own) const {
    const auto present = [&](Label name) {
      return std::find(label.begin() + begin, label.end(), own[name]) != label.end();
    };
    return count(label) - begin >= settings.min_size &&
           std::ranges::all_of(settings.required, present);
  }

  static void add_root_extensions(const Job& job, Node top, int unit,
                                  std::array<std::vector<RootExtension>, 2>& root_extensions) {
    const Index& index = *job.index;
    RootExtension nearest{unit, -1, -1}, highest = nearest;
    for (Node node = index.parent[top]; node >= 0; node = index.parent[node]) {
      if (!job.rootable[index.label[node]]) continue;
      highest = {unit, index.label[node], node};
      if (nearest.name < 0) nearest = highest;
    }
    root_extensions[0].push_back(nearest);
    root_extensions[1].push_back(highest);
  }

  void list_roots(bool trees) {
    for (int unit = 0; unit < count(units); ++unit) {
      int above = -1;
      for (Node node = units[unit].begin; node < units[unit].end; ++node) {
        if (label[node] != 0 || (trees && parent[node] >= 0)) continue;
        while (above >= 0 && end[roots[above].node] <= node) above = transactions[above].above;
        if (!trees || node == units[unit].begin) {
          transactions.push_back({count(units[unit].copies), above});
          unit_of.push_back(unit);
        }
        roots.push_back({node, -1, count(transactions) - 1});
        if (!trees) above = count(transactions) - 1;
      }
    }
  }

  void number_shapes(Monitor monitor) {
    Interner<int> interner;
    std::vector<int> key;
    shape = label;
    for (Node node = count(label) - 1; node >= 0; --node) {
      if (end[node] == node + 1) continue;
      monitor.check();
      key.assign(1, label[node]);
      for (Node child = node + 1; child < end[node]; child = end[child]) {
        key.push_back(shape[child]);
      }
      shape[node] = count(names) + interner.intern(key);
    }
  }
};

}  // namespace treemine::rightmost
