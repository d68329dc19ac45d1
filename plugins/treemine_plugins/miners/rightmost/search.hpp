// The depth-first search for induced and for ordered patterns. See docs/kinds.md.
#pragma once

#include <utility>

#include "prefix_stack.hpp"

namespace treemine::rightmost {

// One thread's search. `Kind` is a `PrefixStack` that also has:
//
//   project(root)        the data for one root label
//   start(data)          the pattern is that root alone
//   expand()             lists the candidates
//   push(candidate)      adds one of them
//   dominated()          neither the pattern nor any descendant is closed
//   least_loss(slack)    the least support that an extension below the root loses, if <= slack
//   covering_root_extension(n)      the best frequent support of one that covers all n; or 0
//   has_frequent_root_extension(n)  whether there is one
//
// A task is the number of the candidate to take at each step. The pattern stays between tasks, so
// the next task seldom has far to go.
template <class Kind>
class Searcher {
 public:
  using RootData = typename Kind::RootData;

  Searcher(const Job& job, const Settings& settings, const Writer::Quote& quote)
      : job_(job), settings_(settings), kind_(job, settings), writer_(quote) {}

  std::shared_ptr<const RootData> prepare(Label root) { return kind_.project(root); }

  void run(const Task& task, const RootData& data, Output& output) {
    if (data.transactions.empty()) return;
    root_ = task.root;
    output_ = &output;
    const int support = go_to(task.state, data);
    kind_.work = kind_.computed() = 0;
    visit(support, true);
    output.counters[kComputed] += kind_.computed();
  }

 private:
  static constexpr int kWorkPerPattern = 16, kWorkPerTaskUnit = 8;

  // Returns the support of the pattern that `steps` lead to.
  int go_to(std::span<const int> steps, const RootData& data) {
    if (data_.get() != &data) {
      data_ = data.shared_from_this();
      kind_.start(data);
      steps_.clear();
    }
    const size_t shared = std::ranges::mismatch(steps_, steps).in1 - steps_.begin();
    bool expanded = false;
    for (; steps_.size() > shared - (shared && shared == steps.size()); expanded = true) pop();
    int support = 0;
    for (int step : steps.subspan(steps_.size())) {
      if (!std::exchange(expanded, false)) kind_.expand();
      require(0 <= step && step < count(kind_.candidates()), Task::kDamaged);
      support = push(step);
    }
    return support;
  }

  int push(int step) {
    const int support = kind_.candidates()[step].support;
    kind_.push(step);
    steps_.push_back(step);
    return support;
  }

  void pop() {
    kind_.pop();
    steps_.pop_back();
  }

  // `promising`: no prefix of the pattern is dominated.
  void visit(int support, bool promising) {
    job_.monitor.check();
    kind_.work += kWorkPerPattern;
    const int size = kind_.pattern().size();
    output_->counters[kFrequent] += size > 1;
    promising = promising && !(skips_dominated_ && kind_.dominated());
    if (!promising && !settings_.frequent) return;
    std::span<const CountedCandidate> candidates;
    if (size < settings_.max_size) {
      kind_.expand();
      candidates = kind_.candidates();
    }
    if (wanted()) {
      if (settings_.frequent) report(support, {});
      if (promising) report_if_closed(support, candidates);
    }
    for (int step = 0; step < count(candidates); ++step) {
      if (kind_.work >= settings_.task_size * kWorkPerTaskUnit) {
        output_->left.push_back({root_, steps_});
        output_->left.back().state.push_back(step);
      } else {
        visit(push(step), promising);
        pop();
      }
    }
  }

  bool wanted() const {
    const auto& labels = kind_.pattern().label;
    const auto present = [&](Label name) {
      return std::ranges::any_of(labels, [&](Label own) { return data_->names[own] == name; });
    };
    return count(labels) >= settings_.min_size && std::ranges::all_of(settings_.required, present);
  }

  void report_if_closed(int support, std::span<const CountedCandidate> candidates) {
    if (std::ranges::count(candidates, support, &CountedCandidate::support)) return;
    const bool maybe_maximal =
        candidates.empty() && !settings_.survey && !kind_.has_frequent_root_extension(support);
    const std::optional<int> loss = kind_.least_loss(maybe_maximal ? support - job_.minsup : 0);
    if (loss == 0) return;
    ++output_->counters[kLocallyClosed];
    output_->counters[kLocallyMaximal] += candidates.empty();
    const int covering = maybe_maximal ? 0 : kind_.covering_root_extension(support);
    if (settings_.survey) {
      output_->rows.push_back({support, kind_.pattern().size(), {}, {}, covering});
    } else if (!covering) {
      report(support, maybe_maximal && !loss);
    }
  }

  void report(int support, std::optional<bool> maximal) {
    const Tree& pattern = kind_.pattern();
    output_->rows.push_back({support, pattern.size(), maximal,
                             Kind::kOrdered ? writer_.ordered_text(pattern, data_->names)
                                            : writer_.text(pattern, data_->names)});
  }

  const Job& job_;
  const Settings& settings_;
  // Tests turn this off, with `frequent` on, to check the pruning rules on larger forests.
  const bool skips_dominated_ = !settings_.frequent || settings_.tuned("dominance", 1);
  Kind kind_;
  Writer writer_;
  std::shared_ptr<const RootData> data_;
  std::vector<int> steps_;  // that lead to the pattern
  Label root_ = 0;
  Output* output_ = nullptr;
};

}  // namespace treemine::rightmost
