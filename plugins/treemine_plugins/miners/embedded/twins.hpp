// Labels that always occur together. See docs/algorithms.md, "Divide and conquer", step 2.
#pragma once

#include <unordered_map>

#include "database.hpp"

namespace treemine::embedded {

// Labels are twins if they are on leaves only, and every list of siblings has as many of one as of
// the other. In `u(a,b),v(a,a,b,b,c)`, a and b are. A closed pattern is such a forest too, so one
// twin can stand for all of them while the database is mined.
class Twins {
 public:
  // Finds the likely twins of the database that the census has read. The caller confirms them.
  Twins(Forests& forests, const Census& census, std::span<const Label> barred) : forests_(forests) {
    std::vector<std::pair<std::uint64_t, Label>> leaves;
    for (Label label : census.labels) {
      const bool is_barred = std::ranges::binary_search(barred, label);
      if (!census[label].inner) leaves.emplace_back(census[label].places + is_barred, label);
    }
    std::ranges::sort(leaves);
    for (size_t first = 0, at = 1; at < leaves.size(); ++at) {
      if (leaves[at].first != leaves[first].first) first = at;
      const auto is_barred = [&](size_t one) {
        return std::ranges::binary_search(barred, leaves[one].second);
      };
      if (first == at || is_barred(first) != is_barred(at)) continue;
      pairs_.push_back({census[leaves[first].second].trees[0], census[leaves[at].second].trees[0]});
      dropped_.emplace_back(leaves[at].second, leaves[first].second);
    }
    std::ranges::sort(pairs_);
    std::ranges::sort(dropped_);
  }

  bool empty() const { return pairs_.empty(); }

  // The twin that stands for a label: the label itself, unless it is dropped.
  Label kept(Label label) const {
    const auto found = std::ranges::lower_bound(dropped_, std::pair(label, 0));
    return found != dropped_.end() && found->first == label ? found->second : label;
  }

  // Puts the dropped twins back beside each that was kept: `u(a),a` becomes `u(a,b),a,b`.
  ForestId restore(ForestId forest) {
    const size_t first = trees_.size();
    for (Copies copies : forests_[forest]) {
      const TreeId id = restore_tree(copies.tree);
      trees_.push_back({id, copies.count});
      auto pair = std::ranges::lower_bound(pairs_, std::pair(id, 0));
      for (; pair != pairs_.end() && pair->first == id; ++pair) {
        trees_.push_back({pair->second, copies.count});
      }
    }
    const ForestId restored = forests_.make_forest(std::span(trees_).subspan(first));
    trees_.resize(first);
    return restored;
  }

 private:
  TreeId restore_tree(TreeId id) {
    const auto tree = forests_.tree(id);
    if (tree.size == 1) return id;
    if (const auto known = restored_.find(id); known != restored_.end()) return known->second;
    const Effort::Level level(forests_.effort());
    const TreeId made = forests_.make_tree(tree.label, restore(tree.children));
    return restored_[id] = made;
  }

  Forests& forests_;
  std::vector<std::pair<TreeId, TreeId>> pairs_;  // a kept leaf and a dropped one; sorted
  std::vector<std::pair<Label, Label>> dropped_;  // a dropped label and the kept one; sorted
  std::unordered_map<TreeId, TreeId> restored_;
  std::vector<Copies> trees_;
};

}  // namespace treemine::embedded
