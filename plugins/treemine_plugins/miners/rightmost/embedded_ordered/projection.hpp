// The data of the embedded ordered search under one root label.
#pragma once

#include <array>
#include <memory>

#include "../candidates.hpp"
#include "treemine/tree.hpp"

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
//
// For the root label a, where x is rare, r(a(x(b)),a(b,a(b))) and a(b) give the unit a(b) with two
// copies, and the unit a(b,a(b)) with one copy and two roots. A top has the parent -1.
struct OrderedProjection : std::enable_shared_from_this<OrderedProjection> {
  enum Ancestor { kNearest, kHighest };

  struct Unit {
    Node begin, end;
    int roots;  // how many of its nodes have the root label
    // For each copy in the forest: where its roots begin in the root label's inverted list.
    std::vector<int> copies;
    // By `Ancestor`: the label of that root extension if it is safe (rule 8), or -1.
    std::array<int, 2> root_extensions;
  };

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
  // the siblings in `range` begin in preorder. The children of r(a(b),c) are how a(b),c(d),e begin,
  // and not how a(b,d),c or a,b,c do.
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

  // How many nodes, up to `most`, are in the equal children that two nodes end with. For
  // a(x,b(c),d) and a(y,b(c),d) they are three.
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
};

}  // namespace treemine::rightmost
