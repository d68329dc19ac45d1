// Pattern growth: the depth-first search of `direct`. See docs/algorithms.md, "Pattern growth".
#pragma once

#include "../../_growth/surrogates.hpp"
#include "prefix.hpp"
#include "subproblem.hpp"
#include "workspace.hpp"

namespace treemine::embedded {

// The patterns visited, beyond 16 for each that is locally closed. A closed pattern has about so
// many nodes, and growth must visit each of its prefixes.
inline std::int64_t waste(const Output& output) {
  return output.counters[kFrequent] - 16 * output.counters[kLocallyClosed];
}

// One stretch of pattern growth. Once it is over, each prefix not yet entered is left.
struct Slice {
  const Subproblem& subproblem;
  std::int64_t budget;  // in units matched
  Output& output;
  std::vector<Prefix>& left;
  std::int64_t most_waste;
  std::int64_t most_work;  // where it ends at once, by `Overrun`, even in the midst of a pattern
  std::int64_t spent = 0;

  bool over() const { return spent > budget || waste(output) > most_waste; }
};

// Visits the canonical patterns with one prefix, in one projection. A pattern in few of the units
// goes to a `Growth` of its own, on a projection of just those.
class Growth {
 public:
  // Searches from a prefix on the units of `mask`. Returns whether the prefix is frequent.
  static bool run(Workspace& space, Slice& slice, const Prefix& prefix, SharedProjection data,
                  const Word* mask, int units, bool extends_upward) {
    if (space.narrows(*data, units)) data = space.projector.of_part(*data, mask);
    return Growth(space, slice, std::move(data), extends_upward).run(prefix);
  }

  static void run(Workspace& space, Slice& slice, const Prefix& prefix,
                  const RootProjection& root) {
    const Projection& data = *root.projection;
    std::vector<Word> mask = slice.subproblem.units(data), before(data.words);
    int units = 0;
    for (Label name : prefix.tree.label) {
      require(data.local(name) >= 0, "the task is not of this job");
      mask.swap(before);
      units = intersect(before.data(), data.has(data.local(name), 1), mask.data(), data.words);
    }
    // Getting back to the prefix has a cost of its own, which the slice must outweigh. With the
    // usual budget, this adds 30 times that cost; a budget next to nothing stays so.
    slice.budget += (slice.budget >> 14) * units * prefix.tree.size();
    run(space, slice, prefix, root.projection, mask.data(), units, root.extends_upward);
  }

 private:
  // The candidates of one prefix of the current pattern.
  struct Frame {
    Candidates candidates;
    std::vector<InheritedLeaf> inherited;
    std::vector<Word> exact;  // the units of each frequent candidate
  };

  Growth(Workspace& space, Slice& slice, SharedProjection data, bool extends_upward)
      : space_(space),
        slice_(slice),
        settings_(space.settings),
        data_(std::move(data)),
        extends_upward_(extends_upward) {}

  bool run(const Prefix& prefix) {
    for (int node = 1; node < prefix.tree.size(); ++node) {
      if (!pattern_.push(prefix.tree.parent[node], data_->local(prefix.tree.label[node]))) {
        return false;
      }
    }
    if (pattern_.slack() < 0) return false;
    std::vector<Label> labels(data_->names.size());
    std::iota(labels.begin(), labels.end(), 0);
    std::vector<InheritedLeaf> later;
    for (Leaf leaf : prefix.later) later.push_back({{leaf.parent, data_->local(leaf.label)}});
    visit(labels, later);
    return true;
  }

  // The current pattern is frequent and canonical.
  void visit(std::span<const Label> labels, std::span<const InheritedLeaf> later) {
    const int size = tree_.size();
    slice_.output.counters[kFrequent] += size > 1;
    const bool covered = extends_upward_ && is_covered();
    if (covered && !settings_.frequent) return;
    while (count(frames_) < size) frames_.emplace_back();
    Frame& frame = frames_[size - 1];
    Candidates& candidates = frame.candidates;
    candidates.build(pattern_, labels, later);
    slice_.spent +=
        count(labels) + count(later) - std::exchange(counted_, pattern_.work()) + pattern_.work();
    if (!requirements_in_reach(candidates.live)) return;
    if (size == settings_.max_size) candidates.leaves.clear();
    std::erase_if(candidates.leaves,
                  [&](Leaf leaf) { return slice_.subproblem.excludes(data_->names[leaf.label]); });
    PruningResult result;
    if (size > 1) result = surrogates_.apply(candidates, {}, true);
    if (result.pruned && !settings_.frequent) return;
    const bool extended = descend(frame, settings_.frequent ? 0 : result.cut);
    if (size < settings_.min_size || !requirements_in_reach({})) return;
    if (settings_.frequent) report_frequent();
    if (!result.grows && !covered) report_if_closed(candidates, extended);
  }

  // Visits the frequent candidates last to first, so that each knows which later ones are
  // frequent. Returns whether any is known to be.
  bool descend(Frame& frame, int cut) {
    const auto& leaves = frame.candidates.leaves;
    frame.inherited.resize(leaves.size());
    frame.exact.resize(leaves.size() * data_->words);
    bool extended = false;
    for (int at = count(leaves) - 1, first = count(leaves); at >= 0; --at) {
      const Candidates::Candidate& leaf = leaves[at];
      frame.inherited[first - 1] = {leaf, leaf.mask.bits};
      const auto later = std::span(frame.inherited).subspan(first - 1);
      if (leaf.parent < cut) {  // deeper leaves may yet undo the reason for the cut
        --first;
        continue;
      }
      ++slice_.output.counters[kComputed];
      bool frequent = true;
      if (space_.narrows(*data_, leaf.mask.units)) {
        if (slice_.over()) {
          slice_.left.push_back(prefix(&leaf, later));
        } else {
          frequent = run(space_, slice_, prefix(&leaf, later), data_, leaf.mask.bits,
                         leaf.mask.units, extends_upward_);
          extended |= frequent;
        }
      } else if ((frequent = pattern_.push(leaf.parent, leaf.label, leaf.mask))) {
        extended = true;
        Word* exact = frame.exact.data() + static_cast<size_t>(at) * data_->words;
        std::copy_n(pattern_.alive().bits, data_->words, exact);
        later[0].units = exact;
        if (slice_.over()) {
          slice_.left.push_back(prefix(nullptr, later));
        } else {
          visit(frame.candidates.live, later);
        }
        pattern_.pop();
      }
      first -= frequent;
    }
    return extended;
  }

  // The current pattern as a prefix, with one more leaf if it is given.
  Prefix prefix(const Leaf* leaf, std::span<const InheritedLeaf> later) const {
    Prefix made{tree_, {}};
    if (leaf) made.tree.push(leaf->parent, leaf->label);
    for (Label& label : made.tree.label) label = data_->names[label];
    for (const Leaf& other : later) made.later.push_back({other.parent, data_->names[other.label]});
    return made;
  }

  // "Covered units": whether one label s covers all the pattern's units, so that s(Q) is frequent
  // and accounts for Q, for every descendant Q.
  bool is_covered() const {
    Word shared = ~Word{0};
    const auto word = [&](int at) { return pattern_.alive().bits[at]; };
    return all_bits(data_->words, word, [&](int u) { return shared &= data_->units.covers[u]; });
  }

  // Whether each demanded label is in the pattern or among `labels`.
  bool requirements_in_reach(std::span<const Label> labels) const {
    const auto in_reach = [&](Label name) {
      const Label label = data_->local(name);
      return std::ranges::count(tree_.label, label) || std::ranges::binary_search(labels, label);
    };
    return std::ranges::all_of(settings_.required, in_reach) &&
           std::ranges::all_of(slice_.subproblem.required, in_reach);
  }

  // No extension below the root keeps the current pattern's root list.
  void report_if_closed(const Candidates& candidates, bool extended) {
    if (space_.job.trees && extensions_.any_holds(candidates.always, 0)) return;
    ++slice_.output.counters[kLocallyClosed];
    slice_.output.counters[kLocallyMaximal] += !extended;
    if (extends_upward_) pattern_.locate(roots_);
    const auto extends = [&] {
      return extended || extensions_.any_holds(candidates.live, pattern_.slack());
    };
    space_.report(slice_.output, *data_, extends_upward_ ? &roots_ : nullptr, pattern_.support(),
                  tree_.size(), extends, [&]() -> const Tree& { return tree_; });
  }

  void report_frequent() {
    slice_.output.rows.push_back(
        {pattern_.support(), tree_.size(), {}, space_.writer.text(tree_, data_->names)});
  }

  Workspace& space_;
  Slice& slice_;
  const Settings& settings_;
  SharedProjection data_;
  bool extends_upward_;
  GrowingPattern pattern_{space_.job, data_, slice_.most_work};
  const Tree& tree_ = pattern_.tree();
  Extensions extensions_{pattern_};
  Surrogates surrogates_{pattern_, extensions_};
  std::deque<Frame> frames_;
  RootList roots_{};
  std::int64_t counted_ = 0;  // the part of the pattern's work that the slice has been charged
};

}  // namespace treemine::embedded
