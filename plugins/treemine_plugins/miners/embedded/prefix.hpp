// What a task of pattern growth holds.
#pragma once

#include "../../_growth/candidates.hpp"
#include "../task.hpp"

namespace treemine::embedded {

// All canonical patterns with one prefix. Labels are the forest's.
struct Prefix {
  Tree tree;
  std::vector<Leaf> later;  // the candidates of the prefix's own prefix, from its last leaf on

  // The prefix's size, then a parent and a label for each node and for each later leaf.
  void encode(std::vector<std::int32_t>& numbers) const {
    numbers.push_back(tree.size());
    for (int node = 0; node < tree.size(); ++node) {
      numbers.insert(numbers.end(), {tree.parent[node], tree.label[node]});
    }
    for (Leaf leaf : later) numbers.insert(numbers.end(), {leaf.parent, leaf.label});
  }

  static Prefix decode(Label root, std::span<const std::int32_t> numbers) {
    constexpr auto kDamaged = Task::kDamaged;
    if (numbers.empty()) return {Tree({root}, {-1}), {}};
    require(numbers.size() % 2 == 1, kDamaged);
    const int size = numbers[0], pairs = count(numbers) / 2;
    require(0 < size && size <= pairs, kDamaged);
    std::vector<int> parents, labels;
    for (int node = 0; node < size; ++node) {
      parents.push_back(numbers[2 * node + 1]);
      labels.push_back(numbers[2 * node + 2]);
    }
    Prefix prefix{Tree(labels, parents), {}};
    require(labels[0] == root, kDamaged);
    for (int at = size, highest = parents.back(); at < pairs; ++at) {
      const Leaf leaf{numbers[2 * at + 1], numbers[2 * at + 2]};
      require(0 <= leaf.parent && leaf.parent <= highest && prefix.tree.rightmost(leaf.parent),
              kDamaged);
      highest = leaf.parent;
      prefix.later.push_back(leaf);
    }
    return prefix;
  }
};

}  // namespace treemine::embedded
