// The forest as kernels see it: regional encoding and inverted lists, checked once.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "treemine/assert.hpp"

namespace treemine {

using Node = std::int32_t;
using Label = std::int32_t;

// The subtree of node `begin`: the nodes from `begin` up to, but without, `end`.
struct Interval {
  Node begin, end;
  bool operator==(const Interval&) const = default;
  bool above(Node node) const { return begin < node && node < end; }
  bool overlaps(Interval other) const { return begin < other.end && other.begin < end; }
};

// Subtrees in preorder.
using Intervals = std::span<const Interval>;

template <class Container>
int count(const Container& items) {
  return static_cast<int>(items.size());
}

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// Where each subtree ends. Throws unless `parent` is a forest in preorder.
inline std::vector<Node> subtree_ends(std::span<const Node> parent) {
  require(parent.size() < INT32_MAX, "too many nodes");
  std::vector<Node> end(parent.size());
  Node open = -1;
  for (Node node = 0; node < count(parent); open = node++) {
    for (; open != parent[node]; open = parent[open]) {
      if (open < 0) {
        throw std::invalid_argument("node " + std::to_string(node) + " with parent " +
                                    std::to_string(parent[node]) + " is not in preorder");
      }
      end[open] = node;
    }
  }
  for (; open >= 0; open = parent[open]) end[open] = count(parent);
  return end;
}

// Adds a subtree, in preorder, to a list that keeps only the lowest ones: those are disjoint.
inline void push_lowest(std::vector<Interval>& lowest, Interval subtree) {
  if (!lowest.empty() && lowest.back().above(subtree.begin)) lowest.pop_back();
  lowest.push_back(subtree);
}

// A forest in preorder. Each label's inverted list is in preorder too, and nothing ever changes.
class Index {
 public:
  Index(std::vector<Node> parents, std::vector<Label> labels, int label_count)
      : parent(std::move(parents)), label(std::move(labels)), end(subtree_ends(parent)) {
    require(parent.size() == label.size(), "parents and labels differ in length");
    require(label_count >= 0, "the number of labels is negative");
    starts_.assign(static_cast<size_t>(label_count) + 1, 0);
    for (Label name : label) {
      require(0 <= name && name < label_count, "a label is out of range");
      ++starts_[name + 1];
    }
    for (int name = 0; name < label_count; ++name) starts_[name + 1] += starts_[name];
    inverted_.resize(label.size());
    std::vector<Node> next(starts_);
    for (Node node = 0; node < size(); ++node) inverted_[next[label[node]]++] = node;
    for (Node root = 0; root < size(); root = end[root]) roots_.push_back(root);
  }

  const std::vector<Node> parent;
  const std::vector<Label> label;
  const std::vector<Node> end;

  int size() const { return count(label); }
  int labels() const { return count(starts_) - 1; }
  Interval subtree(Node node) const { return {node, end[node]}; }

  // The whole tree that holds `node`.
  Interval tree(Node node) const { return subtree(std::ranges::upper_bound(roots_, node)[-1]); }

  // A label's inverted list.
  std::span<const Node> nodes(Label name) const {
    require(0 <= name && name < labels(), "a label is out of range");
    return {inverted_.data() + starts_[name], inverted_.data() + starts_[name + 1]};
  }

 private:
  std::vector<Node> inverted_, starts_, roots_;
};

}  // namespace treemine
