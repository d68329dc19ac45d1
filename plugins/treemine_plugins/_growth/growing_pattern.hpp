// A pattern that grows and shrinks at its rightmost leaf, with its matches in one projection.
#pragma once

#include <deque>
#include <optional>

#include "extension_matcher.hpp"
#include "root_extensions.hpp"

namespace treemine {

// Some of the current pattern's units, and the support that it has in the others.
struct Mask {
  const Word* bits;
  int units, lost;
};

// The pattern is frequent, or has one node. For each of its prefixes there is a state with the
// units where that prefix occurs and the lowest matches of its branches there, so `pop` is free.
class GrowingPattern {
 public:
  // Matching may throw `Overrun` once `work()` exceeds `most_work`. The pattern is then of no use.
  GrowingPattern(const Job& job, SharedProjection projection, std::int64_t most_work = INT64_MAX)
      : data(*projection),
        job_(job),
        projection_(std::move(projection)),
        nested_(!job.trees && data.repeats(data.root)),
        copies_(data.names.size()),
        most_work_(most_work),
        matcher_(data, job.monitor, most_work),
        scratch_(data.words),
        changed_(data.units.size()) {
    State& state = *(top_ = &states_.emplace_back());
    state.alive.assign(data.has(data.root, 1), data.has(data.root, 1) + data.words);
    state.units = data.units.size();
    state.matches = {{data.root, data.lowest(data.root)}};
    for (int unit = 0; unit < state.units; ++unit) {
      state.own_shares.push_back(nested_ ? count(data.units.origins_of(unit))
                                         : data.units.weight[unit]);
      state.support += state.own_shares.back();
    }
    state.shares = state.own_shares.data();
    tree_.push(-1, data.root);
    ++copies_[data.root];
  }

  const Projection& data;

  // A clock that is the same on every run, in branches matched in one unit.
  std::int64_t work() const { return planned_ + matcher_.work(); }

  const Tree& tree() const { return tree_; }
  int support() const { return top_->support; }
  int slack() const { return support() - job_.minsup; }
  Mask alive() const { return {top_->alive.data(), top_->units, 0}; }

  // The units that may hold the pattern and one more node of this label.
  const Word* with_another(Label name) const { return data.has(name, copies_[name] + 1); }

  // `mask & filter`, in `out` if it differs from `mask`; nothing if that loses more than `slack`.
  std::optional<Mask> narrow(Mask mask, const Word* filter, int slack, Word* out) const {
    job_.monitor.check();
    const int units = intersect(mask.bits, filter, out, data.words);
    if (units == mask.units) return mask;
    int lost = mask.lost;
    if (lost + mask.units - units > slack) return {};
    const auto dropped = [&](int at) { return mask.bits[at] & ~out[at]; };
    if (!all_bits(data.words, dropped, [&](int u) { return (lost += top_->shares[u]) <= slack; })) {
      return {};
    }
    return Mask{out, units, lost};
  }

  // Whether nodes of these labels share a path in any of the pattern's units.
  bool related(Label a, Label b) {
    job_.monitor.check();
    const auto meets = [&](const Projection::Bitmap& units) {
      return units.any && intersect(units.bits.data(), alive().bits, scratch_.data(), data.words);
    };
    return a == b || meets(data.below(a, b)) || meets(data.below(b, a));
  }

  // Whether none of the pattern's units has two nodes of this label.
  bool single(Label name) {
    return !data.repeats(name) ||
           !intersect(data.has(name, 2), alive().bits, scratch_.data(), data.words);
  }

  // In the next three, the mask has only units with the new label below its parent's.

  // Adds a rightmost leaf, if the pattern stays frequent with it.
  bool push(int parent, Label label, Mask mask) {
    const State& old = *top_;
    if (count(states_) == tree_.size()) states_.emplace_back();
    State& state = states_[tree_.size()];
    state.alive.assign(mask.bits, mask.bits + data.words);
    state.matches = old.matches;
    state.shares = old.shares;
    state.units = mask.units;
    int lost = mask.lost;
    if (!plan({parent, label}) && !record(state, mask, lost)) return false;
    state.support = old.support - lost;
    state.matches.push_back({label, data.lowest(label)});
    tree_.push(parent, label);
    ++copies_[label];
    top_ = &state;
    return true;
  }

  // Whether an extension loses at most `slack` of the support.
  bool holds(const Extension& extension, Mask mask, int slack) {
    return plan(extension) || all_units(mask, [&](int unit) {
             mask.lost += top_->shares[unit] - share(unit, matcher_.match(unit, matcher_.steps()));
             return mask.lost <= slack;
           });
  }

  // The lowest node above an extension whose branch keeps all its matches, in all the pattern's
  // units; -1 if there is none from position `highest` down. For `r(a(b))` and a leaf c under a:
  // a, if each lowest `a(b)` has a c beside its b; else r, if that is so of some `a(b)` in each r.
  int lowest_preserved(const Extension& extension, int highest) {
    if (plan(extension)) return extension.parent;
    int most = 0;
    while (most + 1 < matcher_.steps() && matcher_.node(most + 1) >= highest) ++most;
    int changed = 0;
    const auto keeps = [&](int unit) {
      const int here = matcher_.match(counterexample_ = unit, most);
      changed = std::max(changed, here);
      return here >= 0;
    };
    // The unit that refuted the last extension is the best bet against this one.
    if (has_bit(alive().bits, counterexample_) && !keeps(counterexample_)) return -1;
    return all_units(alive(), keeps) ? matcher_.node(changed) : -1;
  }

  // As `push`, for a leaf that nothing is known about.
  bool push(int parent, Label label) {
    if (label < 0 || slack() < 0) return false;
    const Word* filter = data.below(tree_.label[parent], label).bits.data();
    const auto mask = narrow(alive(), filter, slack(), scratch_.data());
    return mask && push(parent, label, *mask);
  }

  void pop() {
    --copies_[tree_.label.back()];
    tree_.pop();
    top_ = &states_[tree_.size() - 1];
  }

  // The pattern's root list, as nodes of the forest.
  void locate(RootList& roots) const {
    roots.reset(data, support());
    each_bit(alive().bits, data.words, [&](int unit) {
      const UnitView view = data.view(unit);
      const Word* lowest = top_->matches[0].bits + view.word;
      roots.add(data, unit, [&](Node node) { return has_bit(lowest, node - view.first); });
    });
  }

 private:
  // What is known of one prefix of the pattern. Only the entries of living units mean anything.
  struct State {
    std::vector<Word> alive;
    int units = 0, support = 0;
    const int* shares = nullptr;         // of the support, by unit
    std::vector<BranchMatches> matches;  // by pattern node
    // Storage for what differs from the shorter prefix.
    std::vector<int> own_shares;
    std::vector<std::shared_ptr<MatchTable>> own_tables;
  };

  // Plans an extension; true if the mask alone decides it.
  bool plan(const Extension& extension) {
    job_.monitor.check();
    if (work() > most_work_) throw Overrun{};
    matcher_.plan(tree_, top_->matches, extension);
    planned_ += 8;  // listing and planning an extension takes about as long as 8 matches
    return matcher_.trivial();
  }

  template <class Visit>
  bool all_units(Mask mask, Visit&& visit) {
    return all_bits(data.words, [&](int at) { return mask.bits[at]; }, visit);
  }

  // A unit's share in the support of the planned extension, which changes so many branches there.
  int share(int unit, int changed) {
    if (changed < 0) return 0;
    if (!nested_ || changed == 0 || matcher_.node(changed - 1) != 0) return top_->shares[unit];
    const UnitView view = data.view(unit);
    const Word* lowest = matcher_.step(changed - 1).table->bits.get() + view.word;
    int roots = 0;
    for (Interval root : data.lists(data.root).all[unit]) {
      roots += NodeSet<false>::any(lowest, view.own(root));
    }
    return roots * data.units.weight[unit];
  }

  // Matches the planned leaf in every unit of `mask`, into `state`. A branch whose lowest matches
  // change in no unit keeps its table, and so do all above it.
  bool record(State& state, Mask mask, int& lost) {
    if (nested_) {
      state.own_shares.resize(data.units.size());
      state.shares = state.own_shares.data();
    }
    const int most = slack();
    int tables = 0;
    const bool frequent = all_units(mask, [&](int unit) {
      const int changed = changed_[unit] = matcher_.match(unit, matcher_.steps());
      const int kept = share(unit, changed);
      tables = std::max(tables, changed);
      if (nested_) state.own_shares[unit] = kept;
      if (kept == 0) clear_bit(state.alive.data(), unit), --state.units;
      return (lost += top_->shares[unit] - kept) <= most;
    });
    if (!frequent) return false;
    state.own_tables.clear();
    for (int at = 0; at < tables; ++at) {
      const auto& table = state.own_tables.emplace_back(matcher_.step(at).table);
      state.matches[matcher_.node(at)] = {table->number, table->bits.get()};
      if (at == 0) continue;
      each_bit(state.alive.data(), data.words, [&](int unit) {
        if (changed_[unit] < at) matcher_.keep(at, unit);
      });
    }
    return true;
  }

  const Job& job_;
  SharedProjection projection_;
  bool nested_;  // a unit can add more to the support than its weight
  Tree tree_;
  std::vector<int> copies_;  // of each label in the pattern
  std::deque<State> states_;
  State* top_;
  std::int64_t most_work_;
  ExtensionMatcher matcher_;
  std::vector<Word> scratch_;
  std::vector<int> changed_;  // by unit: how many branches the leaf being recorded changes there
  int counterexample_ = 0;
  std::int64_t planned_ = 0;
};

}  // namespace treemine
