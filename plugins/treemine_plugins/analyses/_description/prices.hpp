// What it costs to write a node's label down (docs/explain.md, "The score").
#pragma once

#include <array>
#include <cmath>
#include <unordered_map>

#include "treemine/hash.hpp"
#include "treemine/index.hpp"
#include "treemine/monitor.hpp"

namespace treemine {

// log2, rounded to 1/1024, so that sums are exact and no choice rests on a library's last digit.
inline double bits_of(double odds) { return std::round(1024 * std::log2(odds)) / 1024; }

// The labels of a node's parent and grandparent; -1 for one that is not known.
struct Context {
  Label parent, grandparent;
};

// Two prices in bits. The flat one knows only how common each label is. The conditional one knows
// the two labels above too, and so charges nothing for what a grammar or a schema implies.
class Prices {
 public:
  Prices(const Index& index, Monitor monitor) : index_(index) {
    for (Label label = 0; label < index.labels(); ++label) {
      const double share =
          std::max(1.0, 1.0 * index.nodes(label).size()) / std::max(1, index.size());
      flat_.push_back(bits_of(1 / share));
      log_absent_.push_back(std::log1p(-share));
    }
    for (Node node = 0; node < index.size(); ++node) {
      monitor.check();
      const Context context = context_below(node);
      const auto tally = [&](Label label, int copy) {
        if (copy > kMostCopies) return;
        ++counts_[key({context.parent, -1}, label, copy)];
        if (context.grandparent >= 0) ++counts_[key(context, label, copy)];
      };
      tally(-1, 0);
      each_child(node, tally);
    }
  }

  double flat(Label label) const { return flat_[label]; }

  // Of the `copy`th child with this label, from 1, given the copies before it. If 8 of 32 `ul`
  // nodes have an `li` and 4 have two, the first costs 2 bits and the second 1.
  double conditional(Context context, Label label, int copy) const {
    if (copy > kMostCopies) return 0;
    const int having = nodes_with(context, label, copy);
    if (having == 0) return copy == 1 ? flat(label) : 0;
    return bits_of(static_cast<double>(nodes_with(context, label, copy - 1)) / having);
  }

  // Between the conditional prices with and without the grandparent. A context that few nodes have
  // is likely a part of some pattern, and not of the grammar, so it is trusted less.
  double blended(Context context, Label label, int copy) const {
    const double plain = conditional({context.parent, -1}, label, copy);
    if (context.grandparent < 0) return plain;
    const double seen = nodes_with(context, label, 0), trust = seen / (seen + kHalfTrusted);
    return plain + std::round(1024 * trust * (conditional(context, label, copy) - plain)) / 1024;
  }

  // A node below a wrapper tells only as much as it is unlikely that its label is anywhere below
  // `above`. At 5% of all nodes, that is 4.3 bits among one node and 0.6 among twenty.
  double somewhere_below(Node above, Label label) const {
    const int below = index_.end[above] - above - 1;
    return bits_of(-1 / std::expm1(below * log_absent_[label]));
  }

  // The bits of all nodes below the roots: at their flat prices, and at their conditional ones.
  std::pair<double, double> lengths(Monitor monitor) const {
    std::pair<double, double> sums;
    for (Node node = 0; node < index_.size(); ++node) {
      monitor.check();
      each_child(node, [&](Label label, int copy) {
        sums.first += flat(label);
        sums.second += conditional(context_below(node), label, copy);
      });
    }
    return sums;
  }

  // The context of the children of `node`.
  Context context_below(Node node) const {
    const Node above = index_.parent[node];
    return {index_.label[node], above < 0 ? -1 : index_.label[above]};
  }

 private:
  static constexpr int kMostCopies = 64;    // further ones are only the length of a list
  static constexpr int kHalfTrusted = 200;  // nodes; a grammar's contexts have thousands

  using Key = std::array<std::int32_t, 4>;
  struct Hash {
    size_t operator()(const Key& key) const {
      return hash_step(hash_step(hash_of(key[0], key[1]), key[2]), key[3]);
    }
  };

  static Key key(Context context, Label label, int copy) {
    return {context.parent, context.grandparent, copy ? label : -1, copy};
  }

  // Calls `visit(label, copy)` for each child of `node`.
  template <class Visit>
  void each_child(Node node, Visit&& visit) const {
    children_.clear();
    for (Node child = node + 1; child < index_.end[node]; child = index_.end[child]) {
      children_.push_back(index_.label[child]);
    }
    std::ranges::sort(children_);
    for (int at = 0, copy = 0; at < count(children_); ++at) {
      copy = at && children_[at] == children_[at - 1] ? copy + 1 : 1;
      visit(children_[at], copy);
    }
  }

  // With no copies, all the nodes that give this context.
  int nodes_with(Context context, Label label, int copies) const {
    const auto known = counts_.find(key(context, label, copies));
    return known == counts_.end() ? 0 : known->second;
  }

  const Index& index_;
  std::vector<double> flat_, log_absent_;  // by label: -log2 p and ln(1 - p)
  std::unordered_map<Key, int, Hash> counts_;
  mutable std::vector<Label> children_;  // of the node at hand
};

}  // namespace treemine
