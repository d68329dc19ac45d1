// Makes projections: of the forest, and of a part of another projection.
#pragma once

#include <array>

#include "merger.hpp"
#include "treemine/pair_counter.hpp"

namespace treemine {

// What every pattern of interest has, so that a unit without it can go.
struct Requirements {
  std::vector<Label> labels;
  int size = 2;
  bool any_minsup = false;  // what is not closed at this minsup matters if it is at a higher one
};

// Keeps scratch tables between projections, so each thread needs its own.
class Projector {
 public:
  Projector(const Job& job, Requirements requirements)
      : pairs(job),
        job_(job),
        index_(*job.index),
        requirements_(std::move(requirements)),
        local_(index_.labels(), -1) {}

  PairCounter pairs;

  SharedProjection of_forest(Label root) {
    std::vector<Label> names = pairs.frequent(root);
    const bool no_labels = names.empty();
    if (std::ranges::count(names, root) == 0) names.push_back(root);
    for (int at = 0; at < count(names); ++at) local_[names[at]] = at;
    const Label top = local_[root];
    Merger merger(local_, top);
    if (!no_labels) read_forest(root, merger);
    for (Label name : names) local_[name] = -1;
    Units units = merger.finish();
    if (!job_.trees && !requirements_.any_minsup) add_shared_ancestors(units);
    return std::make_shared<Projection>(std::move(names), top, std::move(units));
  }

  // Only the units in `mask`, and the labels that can be frequent among them.
  SharedProjection of_part(const Projection& source, const Word* mask) const {
    const Units& units = source.units;
    std::vector<int> bound(source.names.size()), last(source.names.size(), -1);
    each_bit(mask, source.words, [&](int unit) {
      const int most = job_.trees ? units.weight[unit] : count(units.origins_of(unit));
      for (Node node = units.start[unit]; node < units.start[unit + 1]; ++node) {
        if (std::exchange(last[units.label[node]], unit) != unit) bound[units.label[node]] += most;
      }
    });
    std::vector<Label> names, local(source.names.size(), -1);
    for (Label name = 0; name < count(local); ++name) {
      if (bound[name] < job_.minsup && name != source.root) continue;
      local[name] = count(names);
      names.push_back(source.names[name]);
    }
    Merger merger(local, local[source.root]);
    each_bit(mask, source.words, [&](int unit) {
      job_.monitor.check();
      merger.read(units.label.data(), units.end.data(), units.start[unit], units.start[unit + 1]);
      merger.keep(units.origins_of(unit), units.covers[unit]);
    });
    return std::make_shared<Projection>(std::move(names), local[source.root], merger.finish());
  }

 private:
  void read_forest(Label root, Merger& merger) {
    const auto roots = index_.nodes(root);
    ancestor_labels_.clear();
    for (size_t first = 0, next = 0; first < roots.size(); first = next) {
      job_.monitor.check();
      const Node stop = job_.trees ? index_.tree(roots[first]).end : index_.end[roots[first]];
      for (Node done = 0; next < roots.size() && roots[next] < stop; ++next) {
        if (roots[next] < done) continue;
        done = index_.end[roots[next]];
        merger.read(index_.label.data(), index_.end.data(), roots[next], done);
      }
      const auto held = [&](Label name) { return merger.holds(local_[name]); };
      if (merger.nodes() >= requirements_.size && std::ranges::all_of(requirements_.labels, held)) {
        const auto origins = roots.subspan(first, next - first);
        merger.keep(origins, origins.size() == 1 ? private_ancestors(roots, first) : 0);
      } else {
        merger.discard();
      }
    }
  }

  // The labels, as bits, of the ancestors of `roots[at]` that are above no other of `roots`.
  Word private_ancestors(std::span<const Node> roots, size_t at) {
    const Node before = at > 0 ? roots[at - 1] : -1;
    const Node after = at + 1 < roots.size() ? roots[at + 1] : INT32_MAX;
    Word bits = 0;
    for (Node node = index_.parent[roots[at]]; node > before && index_.end[node] <= after;
         node = index_.parent[node]) {
      bits |= bit_of(index_.label[node]);
    }
    return bits;
  }

  // Adds to `covers` the labels that are above all copies of a unit, on minsup nodes or more.
  void add_shared_ancestors(Units& units) {
    for (int unit = 0; unit < units.size(); ++unit) {
      if (units.weight[unit] < job_.minsup) continue;
      const auto origins = units.origins_of(unit);
      std::array<int, 64> nodes{};
      std::vector<std::pair<Node, Word>>
          path;  // the ancestors so far, each with the labels from it up
      std::vector<Node> fresh;
      Word above_all = ~Word{0};
      for (size_t at = 0; at < origins.size() && above_all;
           at += origins.size() / units.weight[unit]) {
        while (!path.empty() && index_.end[path.back().first] <= origins[at]) path.pop_back();
        const Node known = path.empty() ? -1 : path.back().first;
        for (Node node = origins[at]; (node = index_.parent[node]) != known;) fresh.push_back(node);
        for (; !fresh.empty(); fresh.pop_back()) {
          const Word bit = bit_of(index_.label[fresh.back()]);
          if (bit) ++nodes[std::countr_zero(bit)];
          path.emplace_back(fresh.back(), bit | (path.empty() ? 0 : path.back().second));
        }
        above_all &= path.empty() ? 0 : path.back().second;
      }
      each_bit(&above_all, 1, [&](int bit) {
        if (nodes[bit] >= job_.minsup) set_bit(&units.covers[unit], bit);
      });
    }
  }

  // A label's bit in `covers`. The first 64 labels that can be a frequent pattern's root have one.
  Word bit_of(Label name) {
    if (!job_.rootable[name] || count(index_.nodes(name)) < job_.minsup) return 0;
    const auto bit = std::ranges::find(ancestor_labels_, name) - ancestor_labels_.begin();
    if (bit == 64) return 0;
    if (bit == count(ancestor_labels_)) ancestor_labels_.push_back(name);
    return Word{1} << bit;
  }

  const Job& job_;
  const Index& index_;
  Requirements requirements_;
  std::vector<Label> local_, ancestor_labels_;
};

}  // namespace treemine
