// Collects units, and merges those that are equal as unordered trees.
#pragma once

#include <numeric>

#include "projection.hpp"
#include "treemine/hash.hpp"

namespace treemine {

// Holds the distinct units so far, each with its siblings in one fixed order, and the nodes of the
// unit under way.
class Merger {
 public:
  // `local` maps the source's labels to the projection's, or to -1 for those to drop.
  Merger(std::span<const Label> local, Label root) : local_(local), root_(root) {}

  // Adds the source's nodes [from, to), whole subtrees, to the unit under way. The children of a
  // dropped node move up, so every remaining node keeps its ancestors.
  void read(const Label* label, const Node* end, Node from, Node to) {
    if (count(kept_) <= to - from) kept_.resize(to - from + 1), before_.resize(to - from + 1);
    int kept = 0;  // which nodes stay is unpredictable, so this loop has no branch
    for (Node node = from; node < to; ++node) {
      before_[node - from] = kept;
      kept_[kept] = node;
      kept += local_[label[node]] >= 0;
    }
    before_[to - from] = kept;
    for (int at = 0; at < kept; ++at) {
      nodes_.push_back({local_[label[kept_[at]]], before_[end[kept_[at]] - from] - at});
    }
  }

  int nodes() const { return count(nodes_); }
  bool holds(Label name) const { return std::ranges::count(nodes_, name, &Read::label) > 0; }
  void discard() { nodes_.clear(); }

  // Ends the unit. `origins` has a run for each of its copies, in the order that they were read.
  void keep(std::span<const Node> origins, Word covers) {
    const int unit = find_or_add(arrange());
    roots_.clear();
    for (const Read& node : nodes_) {
      if (node.label == root_) roots_.emplace_back(node.place, count(roots_));
    }
    if (roots_.size() > 1) std::ranges::sort(roots_);
    for (size_t copy = 0; copy < origins.size(); copy += roots_.size()) {
      for (auto [place, read] : roots_) origins_.emplace_back(unit, origins[copy + read]);
      ++seen_.weight[unit];
    }
    seen_.covers[unit] &= covers;
    discard();
  }

  // Small units come first: they are the likeliest to refute a pattern.
  Units finish() const {
    std::vector<int> order(seen_.size()), next(seen_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int u) { return seen_.start[u + 1] - seen_.start[u]; });
    for (auto [unit, origin] : origins_) ++next[unit];
    Units units;
    units.label.reserve(seen_.label.size());
    units.end.reserve(seen_.label.size());
    for (int unit : order) {
      const Node first = units.start.back();
      for (Node node = seen_.start[unit]; node < seen_.start[unit + 1]; ++node) {
        units.label.push_back(seen_.label[node]);
        units.end.push_back(first + seen_.end[node]);
      }
      units.start.push_back(count(units.label));
      units.weight.push_back(seen_.weight[unit]);
      units.covers.push_back(seen_.covers[unit]);
      const int origins = std::exchange(next[unit], units.origins_start.back());
      units.origins_start.push_back(next[unit] + origins);
    }
    units.origins.resize(origins_.size());
    for (auto [unit, origin] : origins_) units.origins[next[unit]++] = origin;
    return units;
  }

 private:
  // A node of the unit under way, with its subtree's size and its place once siblings are sorted.
  struct Read {
    Label label;
    int size, place = 0;
  };

  // Writes the unit after the known ones, siblings in the order of their hashes; returns its own.
  std::uint64_t arrange() {
    // A subtree's hash mixes its label with the sum of the hashes of all nodes below it.
    if (count(sums_) <= nodes()) sums_.resize(nodes() + 1);
    sums_[nodes()] = 0;
    for (int at = nodes() - 1; at >= 0; --at) {
      const std::uint64_t below = sums_[at + 1] - sums_[at + nodes_[at].size];
      sums_[at] = sums_[at + 1] + hash_of(below + nodes_[at].label + 1);
    }
    const Node first = seen_.start.back();
    seen_.label.resize(first + nodes());
    seen_.end.resize(first + nodes());
    place(0, nodes(), 0);
    for (int at = 0; at < nodes(); ++at) {
      const Read& node = nodes_[at];
      seen_.label[first + node.place] = node.label;
      seen_.end[first + node.place] = node.place + node.size;
      if (node.size > 1) place(at + 1, at + node.size, node.place + 1);
    }
    return sums_[0];
  }

  void place(int from, int to, int next) {
    siblings_.clear();
    for (; from < to; from += nodes_[from].size) {
      siblings_.push_back((sums_[from] - sums_[from + 1]) << 32 | static_cast<unsigned>(from));
    }
    if (!std::ranges::is_sorted(siblings_)) std::ranges::sort(siblings_);
    for (std::uint64_t sibling : siblings_) {
      Read& node = nodes_[static_cast<std::uint32_t>(sibling)];
      node.place = std::exchange(next, next + node.size);
    }
  }

  // The hash only proposes: units are merged if they are equal node for node.
  int find_or_add(std::uint64_t hash) {
    const auto [entry, fresh] = by_hash_.try_emplace(hash, seen_.size());
    const int unit = entry->second;
    const auto equal = [&](const auto& values) {
      const auto at = values.begin();
      return std::equal(at + seen_.start[unit], at + seen_.start[unit + 1], at + seen_.start.back(),
                        values.end());
    };
    if (!fresh && equal(seen_.label) && equal(seen_.end)) return unit;
    seen_.start.push_back(count(seen_.label));
    seen_.weight.push_back(0);
    seen_.covers.push_back(~Word{0});
    return seen_.size() - 1;
  }

  std::span<const Label> local_;
  Label root_;
  std::vector<Read> nodes_;
  std::vector<int> kept_, before_;  // the nodes that stay, and how many do before each node
  std::vector<std::uint64_t> sums_, siblings_;
  std::vector<std::pair<int, int>> roots_;
  Units seen_;  // in order of arrival, with each `end` counted from its unit's start
  std::vector<std::pair<int, Node>> origins_;
  std::unordered_map<std::uint64_t, int> by_hash_;
};

}  // namespace treemine
