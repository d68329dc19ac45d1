// The data as the patterns of one root label see it: only the subtrees under that label, only the
// labels that are frequent there, and each distinct subtree once, with a weight.
#pragma once

#include <memory>
#include <unordered_map>
#include <utility>

#include "node_set.hpp"
#include "treemine/lazy.hpp"

namespace treemine {

// A unit is the subtree of a highest root node; under `support=trees`, all those of one tree.
struct Units {
  std::vector<Node> start{0};  // the nodes of unit u are start[u] to start[u + 1]
  std::vector<Label> label;    // by node; these are the projection's own labels
  std::vector<Node> end;
  std::vector<int> weight;  // how many copies the unit stands for
  // For each copy of each unit, the forest's nodes behind its root nodes, in preorder.
  std::vector<Node> origins;
  std::vector<int> origins_start{0};
  // Bit i is for one label s, which is above each copy. Either each copy has one root node and an
  // s above no other, or the copies together have minsup nodes labelled s above them.
  std::vector<Word> covers;

  int size() const { return count(weight); }
  std::span<const Node> origins_of(int unit) const {
    return {origins.data() + origins_start[unit], origins.data() + origins_start[unit + 1]};
  }
};

// Units, with inverted lists and bitmaps over them. Those are made on first use and never change
// after, so threads share a projection freely.
class Projection {
 public:
  // Lists of subtrees, by unit.
  struct Lists {
    std::vector<Intervals> all, lowest;
    std::vector<Interval> storage;
  };

  // A set of units.
  struct Bitmap {
    std::vector<Word> bits;
    bool any = false;
  };

  // `labels` has the forest's label for each of the projection's, in the order of the search.
  Projection(std::vector<Label> labels, Label root_label, Units data)
      : names(std::move(labels)),
        root(root_label),
        units(std::move(data)),
        words(words_for(units.size())),
        labels_(names.size()) {
    for (Label name : units.label) ++labels_[name].stop;
    for (int total = 0, name = 0; name < count(names); ++name) {
      LabelData& known = labels_[name];
      known.stop = known.first = std::exchange(total, total + known.stop);
      known.present.resize(words);
      local_[names[name]] = name;
    }
    inverted_.resize(units.label.size());
    for (int unit = 0; unit < units.size(); ++unit) {
      word_starts_.push_back(node_words() + words_for(units.start[unit + 1] - units.start[unit]));
      for (Node node = units.start[unit]; node < units.start[unit + 1]; ++node) {
        LabelData& known = labels_[units.label[node]];
        known.repeats |= has_bit(known.present.data(), unit);
        known.inner |= units.end[node] > node + 1;
        set_bit(known.present.data(), unit);
        inverted_[known.stop++] = {node, units.end[node]};
      }
    }
  }

  const std::vector<Label> names;
  const Label root;
  const Units units;
  const int words;  // of a set of units

  // The projection's label for one of the forest, or -1.
  Label local(Label name) const {
    const auto found = local_.find(name);
    return found == local_.end() ? -1 : found->second;
  }

  // Whether any unit has two nodes of this label.
  bool repeats(Label name) const { return labels_[name].repeats; }

  const Lists& lists(Label name) const {
    return labels_[name].lists.get([&] { return make_lists(name); });
  }

  // Whether any node of this label has children.
  bool inner(Label name) const { return labels_[name].inner; }

  // The words in a set of all units' nodes. Each unit begins a new one.
  int node_words() const { return word_starts_.back(); }

  UnitView view(int unit) const {
    const Node first = units.start[unit];
    return {word_starts_[unit], units.start[unit + 1] - first, first, units.end.data() + first};
  }

  // The lowest nodes of a label, as a set.
  const Word* lowest(Label name) const {
    const auto make = [&] {
      std::vector<Word> bits(node_words());
      each_bit(has(name, 1), words, [&](int unit) {
        for (Interval node : lists(name).lowest[unit]) {
          set_bit(bits.data() + word_starts_[unit], node.begin - units.start[unit]);
        }
      });
      return bits;
    };
    return labels_[name].lowest.get(make).data();
  }

  // The units that may have `copies` nodes of a label.
  const Word* has(Label name, int copies) const {
    if (copies == 1) return labels_[name].present.data();
    copies = std::min(copies, kCounted);
    const auto test = [&](int unit) { return count(lists(name).all[unit]) >= copies; };
    return select(row(labels_[name].counts, kCounted + 1)[copies], name, name, test).bits.data();
  }

  // The units with a node labelled `b` below one labelled `a`.
  [[gnu::always_inline]] const Bitmap& below(Label a, Label b) const {
    return select(row(labels_[a].below, count(names))[b], a, b, [&](int unit) {
      const Intervals lower = lists(b).lowest[unit];
      auto next = lower.begin();
      return std::ranges::any_of(lists(a).all[unit], [&](Interval upper) {
        while (next != lower.end() && next->begin <= upper.begin) ++next;
        return next != lower.end() && next->begin < upper.end;
      });
    });
  }

  // The units with nodes labelled `a` and `b` that share no path.
  [[gnu::always_inline]] const Bitmap& apart(Label a, Label b) const {
    if (a > b) std::swap(a, b);
    return select(row(labels_[a].apart, count(names))[b], a, b, [&](int unit) {
      const Intervals one = lists(a).lowest[unit], other = lists(b).lowest[unit];
      return one.front().end <= other.back().begin || other.front().end <= one.back().begin;
    });
  }

  // Whether nodes of these labels share a path in any unit.
  bool related(Label a, Label b) const { return a == b || below(a, b).any || below(b, a).any; }

 private:
  static constexpr int kCounted = 64;  // patterns with more nodes of one label are rare
  using Row = std::vector<Lazy<Bitmap>>;

  // One label's nodes, and what has been worked out about them.
  struct LabelData {
    int first = 0, stop = 0;  // in `inverted_`
    bool repeats = false, inner = false;
    std::vector<Word> present;
    Lazy<Lists> lists;
    Lazy<std::vector<Word>> lowest;
    Lazy<Row> counts, below, apart;
  };

  static const Row& row(const Lazy<Row>& lazy, int size) {
    return lazy.get([&] { return Row(size); });
  }

  // The units that have both labels and pass `test`.
  template <class Test>
  const Bitmap& select(const Lazy<Bitmap>& lazy, Label a, Label b, Test&& test) const {
    return lazy.get([&] {
      Bitmap found{std::vector<Word>(words)};
      intersect(has(a, 1), has(b, 1), found.bits.data(), words);
      each_bit(found.bits.data(), words, [&](int unit) {
        if (test(unit)) {
          found.any = true;
        } else {
          clear_bit(found.bits.data(), unit);
        }
      });
      return found;
    });
  }

  Lists make_lists(Label name) const {
    const LabelData& known = labels_[name];
    Lists lists{std::vector<Intervals>(units.size()), std::vector<Intervals>(units.size()), {}};
    lists.storage.reserve(known.stop - known.first);
    int at = known.first;
    each_bit(known.present.data(), words, [&](int unit) {
      const int first = at, kept = count(lists.storage);
      for (; at < known.stop && inverted_[at].begin < units.start[unit + 1]; ++at) {
        push_lowest(lists.storage, inverted_[at]);
      }
      lists.all[unit] = Intervals(inverted_).subspan(first, at - first);
      lists.lowest[unit] = Intervals(lists.storage).subspan(kept);
    });
    return lists;
  }

  std::vector<LabelData> labels_;
  std::vector<Interval> inverted_;
  std::vector<int> word_starts_{0};  // by unit, in a set of nodes
  std::unordered_map<Label, Label> local_;
};

using SharedProjection = std::shared_ptr<const Projection>;

}  // namespace treemine
