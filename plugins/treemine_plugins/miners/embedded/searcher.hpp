// `direct` for embedded unordered patterns: which method searches a root label.
// See docs/algorithms.md, "Choosing the method".
#pragma once

#include "division.hpp"
#include "growth_queue.hpp"

namespace treemine::embedded {

// A searcher for `Pool`. All its choices rest on counted work, so they are the same on every run.
// Growth counts in branches matched, and divide and conquer in steps, of which eight take as long.
class Searcher {
 public:
  using RootData = RootProjection;

  Searcher(const Job& job, const Settings& settings, const Writer::Quote& quote)
      : space_(job, settings, quote), settings_(settings) {}

  std::shared_ptr<const RootProjection> prepare(Label root) {
    return std::make_shared<RootProjection>(space_.project(root));
  }

  void run(const Task& task, const RootProjection& root, Output& output) {
    if (root.projection->units.size() == 0) return;
    std::span<const std::int32_t> state = task.state;  // a subproblem, then a prefix or nothing
    const Subproblem subproblem = Subproblem::decode(state);
    const bool may_choose = state.empty() && !settings_.frequent && shortcuts_;
    if (may_choose && task.state.empty() && (root.covered || report_only_unit(root, output)))
      return;
    GrowthQueue growth(space_, root, subproblem, Prefix::decode(task.root, state), output);
    if (!may_choose) {
      growth.grow(settings_.task_size);
    } else if (most_waste_ < 0 || is_wasteful(growth)) {
      take_turns(root, subproblem, growth, output);
    }
    growth.hand_back();
  }

 private:
  // Ends divide and conquer, because pattern growth has finished.
  struct Overtaken {};

  // Ends both methods, because the work is long enough to be shared.
  struct Split {
    std::vector<Subproblem> subproblems;
  };

  static constexpr int kStepsInAMatch = 8;

  // Starts pattern growth, and keeps its tasks here until enough of it is seen to judge it: once a
  // task has left, its rows cannot be taken back. Enough is 200 patterns if a third of them are
  // locally closed, as on parse trees, and otherwise 2,000, which take some hundredths of a second.
  // Where each pattern is slow to match, 64 tasks' worth of work must do.
  bool is_wasteful(GrowthQueue& growth) {
    const auto seen_enough = [&] {
      return growth.visited() > (growth.visited() < 3 * growth.closed() ? 200 : 2000) ||
             growth.work() >= 64 * settings_.task_size;
    };
    do {
      if (!growth.try_to_grow(settings_.task_size, most_waste_)) return true;
      if (growth.finished()) return false;
      if (growth.waste() > most_waste_) return true;
    } while (!seen_enough());
    return false;
  }

  // Runs divide and conquer, and pattern growth in its pauses, until one of them has finished or
  // divide and conquer gives up. `output` is pattern growth's until then.
  void take_turns(const RootProjection& root, const Subproblem& subproblem, GrowthQueue& growth,
                  Output& output) {
    std::optional<Division> division;
    std::int64_t steps = 0, shown = 0;
    const std::int64_t before = growth.work();
    const auto show_progress = [&] {
      const std::int64_t tested = division ? division->divider.combiner.candidates : 0;
      for (Counter counter : {kComputed, kFrequent}) {
        space_.job.monitor.add(counter, tested - shown);
      }
      shown = tested;
      growth.show_progress();
    };
    Effort effort(turn_, [&] {
      space_.job.monitor.check();
      steps += turn_;
      const Divider& divider = division->divider;
      while ((growth.work() - before) * kStepsInAMatch < share_of_growth(steps, divider)) {
        growth.sample();
        if (growth.finished()) throw Overtaken{};
      }
      show_progress();
      if (is_outdone(steps, divider, growth)) throw Unsuitable{};
      if (steps >= split_after_ && steps - turn_ < split_after_) {
        auto subproblems = subproblem.split(*root.projection, space_.job.minsup);
        if (!subproblems.empty()) throw Split{std::move(subproblems)};
      }
    });
    Output divided;
    try {
      division.emplace(space_, root, subproblem, effort).run(divided);
      growth.abandon();
      output.rows = std::move(divided.rows);
      for (Counter counter : {kLocallyClosed, kLocallyMaximal}) {
        output.counters[counter] = divided.counters[counter];
      }
    } catch (const Unsuitable&) {  // growth has what is left
    } catch (const Overtaken&) {   // `output` has it all
    } catch (const Split& split) {
      growth.abandon();
      const Label name = root.projection->names[root.projection->root];
      for (const Subproblem& smaller : split.subproblems) {
        smaller.encode(output.left.emplace_back(Task{name, {}}).state);
      }
      std::ranges::reverse(output.left);  // those with the commonest labels take longest
    }
    show_progress();
  }

  // The time, in steps, that growth is due. Where divide and conquer suits the data, it needs under
  // 60,000 steps for each pattern of its longest list; on web logs and XMark it needs 200,000.
  // Within that allowance growth gets only a little, most of it early, to show what it can do.
  // Beyond it, the two get the same.
  std::int64_t share_of_growth(std::int64_t steps, const Divider& divider) const {
    const std::int64_t allowance = head_start_ + head_start_ / 128 * divider.longest_list;
    return std::max(std::min(steps, 2 * head_start_) / 8 + steps / 64, steps - allowance);
  }

  // Whether divide and conquer has had its chance. A long list comes sooner than a whole answer,
  // while growth's first samples are its worst. So growth tends to win once it finds closed
  // patterns at a fifth of the rate at which that list has grown; fewer than 16 tell nothing.
  bool is_outdone(std::int64_t steps, const Divider& divider, const GrowthQueue& growth) const {
    const double rate = growth.closed() / (kStepsInAMatch * (growth.work() + 1.0));
    if (growth.closed() >= 16 && steps > head_start_ / 2 &&
        5 * rate * steps > divider.longest_list) {
      return true;
    }
    // It may fill 1 GB only if growth is near to hopeless.
    return divider.bytes() > (growth.visited() < 256 * growth.closed() ? 160u : 1024u) << 20;
  }

  // "One unit": where all subtrees under the root label are equal, and enough to be frequent, that
  // subtree is the only pattern that can be closed. False if they are not, or if it has several
  // tops.
  bool report_only_unit(const RootProjection& root, Output& output) {
    const Projection& data = *root.projection;
    const Units& units = data.units;
    const int size = count(units.label), support = units.weight[0];
    if (units.size() > 1 || units.end[0] != size || support < space_.job.minsup) return false;
    if (settings_.survey && !space_.job.trees && data.repeats(data.root)) return false;
    if (size < 2) return true;
    for (Counter counter : {kComputed, kFrequent, kLocallyClosed, kLocallyMaximal}) {
      ++output.counters[counter];
    }
    if (!space_.wanted(data, size, [](Label label) { return label >= 0; })) return true;
    RootList roots{};
    roots.reset(data, support);
    roots.add(data, 0, [](Node node) { return node == 0; });
    const auto tree = [&] {
      Tree pattern;
      for (Node node = 0; node < size; ++node) {
        int parent = node - 1;
        while (parent >= 0 && units.end[parent] <= node) parent = pattern.parent[parent];
        pattern.push(parent, units.label[node]);
      }
      return pattern;
    };
    space_.report(
        output, data, root.extends_upward ? &roots : nullptr, support, size, [] { return false; },
        tree);
    return true;
  }

  Workspace space_;
  const Settings& settings_;
  const bool shortcuts_ = settings_.tuned("shortcuts", 1);  // 0: pattern growth alone
  // A waste of 500 patterns costs about as much as starting divide and conquer. -1 starts it at
  // once.
  const std::int64_t most_waste_ = settings_.tuned("most_waste", 500);
  // The steps between two pauses: about 2 ms, so that a stop is noticed at once.
  const std::int64_t turn_ = std::max<std::int64_t>(settings_.tuned("turn", 100'000), 16);
  // About 0.15 s, in which divide and conquer finishes on most records.
  const std::int64_t head_start_ = settings_.tuned("head_start", 8'000'000);
  // Subproblems repeat work, so direct.py asks for them only where there are many cores.
  const std::int64_t split_after_ = settings_.tuned("split_after", INT64_MAX);
};

}  // namespace treemine::embedded
