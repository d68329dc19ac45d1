// Collects units, and merges those that are equal as unordered trees.
#pragma once

#include <numeric>

#include "projection.hpp"

namespace treemine {

class Merger {
 public:
  // `local` maps the source's labels to the projection's, or to -1 for those to drop.
  Merger(std::span<const Label> local, Label root) : local_(local), root_(root) {}

  // Adds the source's nodes [from, to), whole subtrees, to the unit under way. The children of a
  // dropped node move up, so every remaining node keeps its ancestors.
  void read(const Label* label, const Node* end, Node from, Node to) {
    for (int open = -1; from < to; ++from) {
      const Label name = local_[label[from]];
      if (name < 0) continue;
      while (open >= 0 && nodes_[open].source_end <= from) open = nodes_[open].parent;
      nodes_.push_back({mix(name + 1), name, open, end[from]});
      open = count(nodes_) - 1;
    }
  }

  int nodes() const { return count(nodes_); }
  bool holds(Label name) const { return std::ranges::count(nodes_, name, &Read::label) > 0; }
  void discard() { nodes_.clear(); }

  // Ends the unit. `origins` has a run for each of its copies, in the order that they were read.
  void keep(std::span<const Node> origins, Word own_roofs) {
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
    seen_.own_roofs[unit] &= own_roofs;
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
      units.own_roofs.push_back(seen_.own_roofs[unit]);
      const int origins = std::exchange(next[unit], units.origins_start.back());
      units.origins_start.push_back(next[unit] + origins);
    }
    units.origins.resize(origins_.size());
    for (auto [unit, origin] : origins_) units.origins[next[unit]++] = origin;
    return units;
  }

 private:
  struct Read {
    std::uint64_t hash;
    Label label;
    int parent;
    Node source_end;
    int size = 1, place = 0;
  };

  static std::uint64_t mix(std::uint64_t value) {
    value = (value ^ value >> 31) * 0x9e3779b97f4a7c15;
    return (value ^ value >> 29) * 0xbf58476d1ce4e5b9;
  }

  // Writes the unit after the known ones, siblings in the order of their hashes; returns its own.
  std::uint64_t arrange() {
    std::uint64_t hash = 0;
    for (int at = nodes() - 1; at >= 0; --at) {
      Read& node = nodes_[at];
      (node.parent < 0 ? hash : nodes_[node.parent].hash) += mix(node.hash);
      if (node.parent >= 0) nodes_[node.parent].size += node.size;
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
    return hash;
  }

  void place(int from, int to, int next) {
    siblings_.clear();
    for (; from < to; from += nodes_[from].size) {
      siblings_.push_back(nodes_[from].hash << 32 | static_cast<unsigned>(from));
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
    const auto equal = [&](const auto& values) {
      const auto at = values.begin();
      const int unit = entry->second;
      return std::equal(at + seen_.start[unit], at + seen_.start[unit + 1], at + seen_.start.back(),
                        values.end());
    };
    if (!fresh && equal(seen_.label) && equal(seen_.end)) return entry->second;
    seen_.start.push_back(count(seen_.label));
    seen_.weight.push_back(0);
    seen_.own_roofs.push_back(~Word{0});
    return seen_.size() - 1;
  }

  std::span<const Label> local_;
  Label root_;
  std::vector<Read> nodes_;
  std::vector<std::uint64_t> siblings_;
  std::vector<std::pair<int, int>> roots_;
  Units seen_;  // in order of arrival, with each `end` counted from its unit's start
  std::vector<std::pair<int, Node>> origins_;
  std::unordered_map<std::uint64_t, int> by_hash_;
};

}  // namespace treemine
