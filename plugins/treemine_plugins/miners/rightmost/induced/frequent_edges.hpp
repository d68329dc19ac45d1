// The edges of a forest that a frequent induced pattern can use.
#pragma once

#include <utility>

#include "treemine/job.hpp"

namespace treemine::rightmost {

// Each edge of a frequent induced pattern is a frequent pattern itself, since no two of the
// pattern's roots lead to the same image of a node. So cutting the other edges loses nothing.
struct FrequentEdges {
  explicit FrequentEdges(const Job& job) {
    if (job.trees) number_trees(*job.index);
    rename(link(job));
  }

  std::vector<Label> names;  // the labels of those edges, in the order of the search
  std::vector<Label> own;    // by the forest's label: its place in `names`, or -1

  // By data node:
  std::vector<char> linked;  // the edge to its parent is frequent
  std::vector<int> tree_of;  // only if support counts trees

 private:
  void number_trees(const Index& index) {
    tree_of.reserve(index.size());
    for (int tree = 0; count(tree_of) < index.size(); ++tree) {
      tree_of.resize(index.end[tree_of.size()], tree);
    }
  }

  // Marks the frequent edges, those under one parent label at a time. Returns, by label, how much
  // it is used: the summed support of the frequent edges to it, and one for each from it.
  std::vector<std::int64_t> link(const Job& job) {
    const Index& index = *job.index;
    std::vector<char> common(index.labels());
    for (Label name = 0; name < index.labels(); ++name) {
      common[name] = job.usable[name] && count(index.nodes(name)) >= job.minsup;
    }
    linked.resize(index.size());
    std::vector<std::int64_t> uses(index.labels());
    // By the child's label: the edge's support, and the last transaction that has counted for it.
    std::vector<int> support(index.labels()), counted(index.labels(), -1);
    std::vector<Node> children;
    for (Label name = 0; name < index.labels(); ++name) {
      if (!common[name]) continue;
      children.clear();
      for (Node node : index.nodes(name)) {
        job.monitor.check();
        for (Node child = node + 1; child < index.end[node]; child = index.end[child]) {
          const Label below = index.label[child];
          if (!common[below]) continue;
          const int transaction = job.trees ? tree_of[node] : node;
          support[below] += std::exchange(counted[below], transaction) != transaction;
          children.push_back(child);
        }
      }
      for (Node child : children) linked[child] = support[index.label[child]] >= job.minsup;
      for (Node child : children) {
        const Label below = index.label[child];
        const int frequent = support[below] >= job.minsup ? support[below] : 0;
        uses[below] += frequent;
        uses[name] += frequent > 0;
        support[below] = 0;
        counted[below] = -1;
      }
    }
    return uses;
  }

  // Any order of labels is correct. With the rarest first, a pattern narrows its data soonest.
  void rename(const std::vector<std::int64_t>& uses) {
    for (Label name = 0; name < count(uses); ++name) {
      if (uses[name]) names.push_back(name);
    }
    std::ranges::stable_sort(names, {}, [&](Label name) { return uses[name]; });
    own.assign(uses.size(), -1);
    for (Label label = 0; label < count(names); ++label) own[names[label]] = label;
  }
};

}  // namespace treemine::rightmost
