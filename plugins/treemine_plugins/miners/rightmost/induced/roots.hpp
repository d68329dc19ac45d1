// The data of an induced search under one root label.
#pragma once

#include "../candidates.hpp"
#include "../safe_root_extensions.hpp"
#include "../tally.hpp"
#include "shapes.hpp"

namespace treemine::rightmost {

// A child of a shape that a pattern node can map to.
struct InducedOccurrence {
  Slot slot;
  Shape shape;
  int up;    // the occurrence of the parent pattern node that it is a child of
  int root;  // the occurrence of the pattern's root that it lies under
};

// Whether `test(root)` holds for the root of each occurrence. It is asked once about each root.
template <class Test>
bool all_roots(std::span<const InducedOccurrence> occurrences, Test&& test) {
  int previous = -1;
  for (const InducedOccurrence& occurrence : occurrences) {
    TREEMINE_ASSERT(previous <= occurrence.root);
    if (std::exchange(previous, occurrence.root) == occurrence.root) continue;
    if (!test(occurrence.root)) return false;
  }
  return true;
}

// The distinct subtrees with one label that can hold a reported pattern. If support counts trees,
// each tree lists its own, and the roots of one transaction are consecutive.
//
// For the label a, the trees r(a(b),a(c)) and a(b) give two roots if support counts roots: a(b)
// with the weight 2, and a(c). If it counts trees they give three, in two transactions.
struct InducedRoots : std::enable_shared_from_this<InducedRoots> {
  struct Root {
    int transaction;
    int root_extension;   // the name of its safe root extension, or -1
    int first, last = 0;  // its part of `root_extensions`
  };

  Label label = -1;
  std::span<const Label> names;
  std::vector<InducedOccurrence> occurrences;  // one for each root
  std::vector<Root> roots;
  std::vector<Transaction> transactions;
  std::vector<RootExtension> root_extensions;  // one for each data node that a root stands for

  InducedRoots(const Job& job, const Settings& settings, const Shapes& shapes, Label name)
      : names(shapes.edges.names) {
    Interner<int> paths;
    const Member* previous = nullptr;
    for (const Member& member : members(job, settings, shapes, name)) {
      job.monitor.check();
      label = shapes.label(member.shape);
      const bool fresh = !previous || previous->transaction != member.transaction;
      if (fresh) transactions.push_back({job.trees ? shapes.tree_weight[member.transaction] : 0});
      transactions.back().weight += !job.trees;
      if (fresh || previous->shape != member.shape) {
        occurrences.push_back({-1, member.shape, -1, count(roots)});
        roots.push_back({count(transactions) - 1, -1, count(root_extensions)});
      }
      root_extensions.push_back(
          root_extension_over(member.node, count(roots) - 1, job, shapes, paths));
      roots.back().last = count(root_extensions);
      previous = &member;
    }
    const std::vector<int> safe =
        safe_root_extensions(root_extensions, count(roots), job, settings);
    for (int root = 0; root < count(roots); ++root) roots[root].root_extension = safe[root];
  }

  std::span<const RootExtension> root_extensions_of(int root) const {
    return {root_extensions.data() + roots[root].first, root_extensions.data() + roots[root].last};
  }

  // Runs a tally over the transactions of some occurrences, where `list(root)` adds what one root
  // offers. Returns whether anything has missed at most `slack` of their support.
  template <class List>
  bool tally_roots(std::span<const InducedOccurrence> own, Tally& tally, int slack,
                   List&& list) const {
    tally.start(slack);
    int current = -1;
    const bool running = all_roots(own, [&](int root) {
      if (roots[root].transaction != current) {
        if (current >= 0 && !tally.leave()) return false;
        current = roots[root].transaction;
        tally.enter(transactions[current].weight);
      }
      list(root);
      return true;
    });
    return running && tally.leave();
  }

 private:
  // A data node with the root label.
  struct Member {
    int size;         // of all the subtrees in its transaction
    int transaction;  // its tree, or its shape
    Shape shape;
    Node node;
  };

  // Small transactions come first: they have few extensions, so a tally ends soonest with them.
  static std::vector<Member> members(const Job& job, const Settings& settings, const Shapes& shapes,
                                     Label name) {
    std::vector<Member> found;
    for (Node node : job.index->nodes(name)) {
      const Shape shape = shapes.shape_of[node];
      if (shapes.leaf(shape) || (job.trees && !shapes.tree_weight[shapes.edges.tree_of[node]]))
        continue;
      if (shapes.size(shape) < settings.min_size || !shapes.has_required(shape)) continue;
      found.push_back(
          {shapes.size(shape), job.trees ? shapes.edges.tree_of[node] : shape, shape, node});
    }
    for (size_t first = 0, next = 0; job.trees && first < found.size(); first = next) {
      std::int64_t size = 0;
      for (; next < found.size() && found[next].transaction == found[first].transaction; ++next) {
        size += found[next].size;
      }
      for (size_t at = first; at < next; ++at)
        found[at].size = std::min<std::int64_t>(size, INT32_MAX);
    }
    std::ranges::sort(found, {}, [](const Member& member) {
      return std::tie(member.size, member.transaction, member.shape, member.node);
    });
    return found;
  }

  // The path from the nearest ancestor that may be a pattern's root: the parent, but for `roots=`.
  // If only r may be one, the a of r(x(a)) has the path r(x). A path of one node is named by its
  // label, and the longer ones are numbered after the labels.
  static RootExtension root_extension_over(Node node, int root, const Job& job,
                                           const Shapes& shapes, Interner<int>& paths) {
    const Index& index = *job.index;
    std::vector<Label> path;
    for (; shapes.edges.linked[node]; path.push_back(index.label[node])) {
      node = index.parent[node];
      if (!job.rootable[index.label[node]]) continue;
      if (path.empty()) return {root, index.label[node], node};
      path.push_back(index.label[node]);
      return {root, index.labels() + paths.intern(path), node};
    }
    return {root, -1, -1};
  }
};

}  // namespace treemine::rightmost
