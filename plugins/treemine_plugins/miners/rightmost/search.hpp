// The depth-first search for induced and for ordered patterns. See docs/kinds.md.
#pragma once

#include <utility>

#include "intersection/shortlist.hpp"
#include "prefix_stack.hpp"

namespace treemine::rightmost {

// One thread's search. `Kind` is a `PrefixStack` that also has:
//
//   project(root)        the data for one root label
//   start(data)          makes the pattern that root alone
//   expand()             lists the candidates
//   push(candidate)      takes a step with one of them
//   dominated()          whether a rule shows that no descendant is closed
//   least_loss(slack)    the least support that an extension below the root loses, if <= slack
//   covering_root_extension(n)      the best frequent support of one that covers all n; or 0
//   has_frequent_root_extension(n)  whether any is frequent, for a pattern of support n
//   transactions_after(steps, most)  those of a prefix; it may stop once they are more than `most`
//   holder(transaction, store)       a transaction as `Intersections` takes it
//
// A task is the number of the candidate to take at each step. The pattern stays between tasks, so
// the next task seldom has far to go.
template <class Kind>
class Searcher {
 public:
  using RootData = typename Kind::RootData;

  Searcher(const Job& job, const Settings& settings, const Writer::Quote& quote)
      : job_(job),
        settings_(settings),
        kind_(job, settings),
        shortlist_(job, settings),
        writer_(quote) {}

  std::shared_ptr<const RootData> prepare(Label root) { return kind_.project(root); }

  void run(const Task& task, const RootData& data, Output& output) {
    if (data.transactions.empty()) return;
    root_ = task.root;
    output_ = &output;
    go_to(task.state, data);
    kind_.work = kind_.computed() = 0;
    visit(true);
    output.counters[kComputed] += kind_.computed();
  }

 private:
  // Work is counted in data nodes looked at. A visit is charged some of its own, so that a task
  // ends on tiny data too. `task_size` counts the subtree matches of the embedded unordered search,
  // each of which takes about as long as eight such looks, so tasks of all kinds are about equally
  // long.
  static constexpr int kWorkPerPattern = 16, kWorkPerTaskUnit = 8;

  // Makes the pattern the one that `steps` lead to. From [2, 0, 1] to [2, 3] it takes two
  // steps back and one forward.
  void go_to(std::span<const int> steps, const RootData& data) {
    if (data_.get() != &data) {
      data_ = data.shared_from_this();
      kind_.start(data);
      steps_.clear();
      shortlist_.reset();
    }
    const size_t shared = std::ranges::mismatch(steps_, steps).in1 - steps_.begin();
    bool expanded = steps_.size() > shared;  // a prefix still has its candidates
    while (steps_.size() > shared) pop();
    for (int step : steps.subspan(steps_.size())) {
      if (!std::exchange(expanded, false)) kind_.expand();
      require(0 <= step && step < count(kind_.candidates()), Task::kDamaged);
      push(step);
    }
  }

  void push(int step) {
    kind_.push(step);
    steps_.push_back(step);
  }

  void pop() {
    kind_.pop();
    steps_.pop_back();
  }

  // Reports the pattern if it is wanted, and visits its descendants or leaves them as tasks.
  // `promising` says that no prefix of it is dominated; only `report=frequent` goes on without
  // that.
  void visit(bool promising) {
    job_.monitor.check();
    kind_.work += kWorkPerPattern;
    const int size = kind_.pattern().size();
    output_->counters[kFrequent] += size > 1;
    promising = promising && !(skips_dominated_ && dominated());
    if (!promising && !settings_.frequent) return;
    std::span<const CountedCandidate> candidates;
    if (size < settings_.max_size) {
      kind_.expand();
      candidates = kind_.candidates();
    }
    if (wanted()) {
      if (settings_.frequent) report({});
      if (promising) report_if_closed(candidates);
    }
    for (int step = 0; step < count(candidates); ++step) {
      if (kind_.work >= settings_.task_size * kWorkPerTaskUnit) {
        output_->left.push_back({root_, steps_});
        output_->left.back().state.push_back(step);
      } else {
        push(step);
        visit(promising);
        pop();
      }
    }
  }

  bool dominated() { return shortlist_.excludes(kind_, steps_) || kind_.dominated(); }

  bool wanted() const {
    const auto& labels = kind_.pattern().label;
    const auto present = [&](Label name) {
      return std::ranges::any_of(labels, [&](Label own) { return data_->names[own] == name; });
    };
    return count(labels) >= settings_.min_size && std::ranges::all_of(settings_.required, present);
  }

  // One node decides (docs/kinds.md): (A) an extension below the root keeps the support, or (B) a
  // root extension covers it. The cheapest tests come first. Whether an extension that loses some
  // support is still frequent is asked only where nothing else shows that the pattern is not
  // maximal.
  void report_if_closed(std::span<const CountedCandidate> candidates) {
    const int support = kind_.support();
    if (std::ranges::count(candidates, support, &CountedCandidate::support)) return;
    const bool maybe_maximal =
        candidates.empty() && !settings_.survey && !kind_.has_frequent_root_extension(support);
    const std::optional<int> loss = kind_.least_loss(maybe_maximal ? support - job_.minsup : 0);
    if (loss == 0) return;
    ++output_->counters[kLocallyClosed];
    shortlist_.note_locally_closed(kind_.pattern().size());
    output_->counters[kLocallyMaximal] += candidates.empty();
    const int covering = maybe_maximal ? 0 : kind_.covering_root_extension(support);
    if (settings_.survey) {
      output_->rows.push_back({support, kind_.pattern().size(), {}, {}, covering});
    } else if (!covering) {
      report(maybe_maximal && !loss);
    }
  }

  void report(std::optional<bool> maximal) {
    const int support = kind_.support();
    const Tree& pattern = kind_.pattern();
    TREEMINE_ASSERT(support >= job_.minsup && pattern.size() <= settings_.max_size);
    output_->rows.push_back({support, pattern.size(), maximal,
                             Kind::kOrdered ? writer_.ordered_text(pattern, data_->names)
                                            : writer_.text(pattern, data_->names)});
  }

  const Job& job_;
  const Settings& settings_;
  // Tests turn this off, with `frequent` on, to check the pruning rules on larger forests.
  const bool skips_dominated_ = !settings_.frequent || settings_.tuned("dominance", 1);
  Kind kind_;
  Shortlist<Kind> shortlist_;
  Writer writer_;
  std::shared_ptr<const RootData> data_;
  std::vector<int> steps_;  // that lead to the pattern
  Label root_ = 0;
  Output* output_ = nullptr;
};

}  // namespace treemine::rightmost
