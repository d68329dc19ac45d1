// The unit of work that threads and remote workers share.
#pragma once

#include <cstring>

#include "../_growth/frontier.hpp"

namespace treemine {

// All canonical patterns with one prefix. Labels are the forest's.
struct Task {
  Tree prefix;
  std::vector<Leaf> later;  // the candidates of the prefix's own prefix, from its last leaf on

  Label root() const { return prefix.label[0]; }

  // The prefix's size, then a parent and a label for each node and for each later leaf.
  std::string encode() const {
    std::vector<std::int32_t> numbers{prefix.size()};
    for (int node = 0; node < prefix.size(); ++node) {
      numbers.insert(numbers.end(), {prefix.parent[node], prefix.label[node]});
    }
    for (Leaf leaf : later) numbers.insert(numbers.end(), {leaf.parent, leaf.label});
    return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * 4};
  }

  static Task decode(const std::string& bytes) {
    constexpr auto kDamaged = "the task is damaged";
    require(bytes.size() % 8 == 4, kDamaged);
    std::vector<std::int32_t> numbers(bytes.size() / 4);
    std::memcpy(numbers.data(), bytes.data(), bytes.size());
    const int size = numbers[0], pairs = count(numbers) / 2;
    require(0 < size && size <= pairs, kDamaged);
    std::vector<int> parents, labels;
    for (int node = 0; node < size; ++node) {
      parents.push_back(numbers[2 * node + 1]);
      labels.push_back(numbers[2 * node + 2]);
    }
    Task task{Tree(labels, parents), {}};
    for (int at = size, highest = parents.back(); at < pairs; ++at) {
      const Leaf leaf{numbers[2 * at + 1], numbers[2 * at + 2]};
      require(0 <= leaf.parent && leaf.parent <= highest && task.prefix.rightmost(leaf.parent),
              kDamaged);
      highest = leaf.parent;
      task.later.push_back(leaf);
    }
    return task;
  }
};

}  // namespace treemine
