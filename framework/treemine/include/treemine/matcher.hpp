// Matches one whole pattern, bottom up, from the lowest matches of its branches.
#pragma once

#include "treemine/packer.hpp"
#include "treemine/tree.hpp"

namespace treemine {

class Matcher {
 public:
  explicit Matcher(Monitor monitor) : monitor_(monitor), packer_(monitor) {}

  // `each(label, visit)` calls `visit(Interval)` for the data's nodes of a label, in preorder.
  // Returns the root list.
  template <class Each>
  const std::vector<Node>& match(const Tree& tree, Each&& each) {
    if (lowest_.size() < tree.label.size()) lowest_.resize(tree.size());
    roots_.clear();
    match(tree, 0, each);
    return roots_;
  }

  // The root list within `scope`.
  const std::vector<Node>& match(const Tree& tree, const Index& index, Interval scope) {
    return match(tree, [&](Label name, auto&& visit) {
      const auto nodes = index.nodes(name);
      auto at = std::ranges::lower_bound(nodes, scope.begin);
      for (; at != nodes.end() && *at < scope.end; ++at) visit(index.subtree(*at));
    });
  }

  // After `match`: an image for each pattern node, given that of the root.
  std::vector<Node> embedding(const Tree& tree, Interval root) {
    std::vector<Node> images(tree.size());
    embed(tree, 0, 0, root, images);
    return images;
  }

 private:
  template <class Each>
  void match(const Tree& tree, int node, Each& each) {
    bool possible = true;
    lowest_[node].clear();
    tree.children(node, [&](Twins twins) {
      if (possible) match(tree, twins.node, each);
      possible = possible && count(lowest_[twins.node]) >= twins.count;
    });
    if (!possible) return;
    monitor_.check();
    cursors_.clear();
    tree.children(node,
                  [&](Twins twins) { cursors_.emplace_back(lowest_[twins.node], twins.count); });
    each(tree.label[node], [&](Interval subtree) {
      needs_.clear();
      for (Need& cursor : cursors_) {
        needs_.push_back(cursor.advance(subtree));
        if (!needs_.back().possible()) return;
      }
      if (!needs_.empty() && !packer_.fits(needs_)) return;
      push_lowest(lowest_[node], subtree);
      if (node == 0) roots_.push_back(subtree.begin);
    });
  }

  // `model` is the twin of `node` that `match` visited.
  void embed(const Tree& tree, int node, int model, Interval image, std::vector<Node>& images) {
    images[node] = image.begin;
    std::vector<int> models, next;
    needs_.clear();
    tree.children(model, [&](Twins twins) {
      models.push_back(twins.node);
      next.push_back(node + twins.node - model);
      needs_.push_back(Need(lowest_[twins.node], twins.count).inside(image));
    });
    std::vector<Packer::Placed> witness;
    packer_.fits(needs_, &witness);
    for (auto [need, subtree] : witness) {
      embed(tree, next[need], models[need], subtree, images);
      next[need] = tree.end[next[need]];
    }
  }

  Monitor monitor_;
  Packer packer_;
  std::vector<std::vector<Interval>> lowest_;
  std::vector<Need> cursors_, needs_;
  std::vector<Node> roots_;
};

}  // namespace treemine
