// Pattern growth within one task: the prefixes that are left to search, and what the others gave.
#pragma once

#include "growth.hpp"

namespace treemine::embedded {

// Each locally closed pattern of the task has either been dealt with in `output`, or descends from
// exactly one waiting prefix.
class GrowthQueue {
 public:
  GrowthQueue(Workspace& space, const RootProjection& root, const Subproblem& subproblem,
              Prefix first, Output& output)
      : space_(space),
        root_(root),
        subproblem_(subproblem),
        output_(output),
        waiting_{std::move(first)} {}

  bool finished() const { return waiting_.empty(); }
  std::int64_t work() const { return work_; }
  std::int64_t visited() const { return shown_ + output_.counters[kFrequent]; }
  std::int64_t closed() const { return output_.counters[kLocallyClosed]; }
  std::int64_t waste() const { return embedded::waste(output_) + shown_; }

  // Grows the next prefix, until the budget is spent or the waste is too much.
  void grow(std::int64_t budget, std::int64_t most_waste = INT64_MAX,
            std::int64_t most_work = INT64_MAX) {
    std::vector<Prefix> left;
    Slice slice{subproblem_, budget, output_, left, most_waste, most_work};
    Growth::run(space_, slice, waiting_.back(), root_);
    work_ += slice.spent;
    waiting_.pop_back();
    std::move(left.rbegin(), left.rend(), std::back_inserter(waiting_));
  }

  // The same, but one pattern can take exponential time to match. So at as much work again as all
  // before, it leaves the prefix waiting and returns false; the next try may take twice as long.
  bool try_to_grow(std::int64_t budget, std::int64_t most_waste = INT64_MAX) {
    const std::int64_t most_work = work_ + 4 * budget + least_try_;
    const size_t rows = output_.rows.size();
    const std::int64_t were_closed = closed(), were_maximal = output_.counters[kLocallyMaximal];
    try {
      grow(budget, most_waste, most_work);
      return true;
    } catch (const Overrun&) {
      output_.rows.resize(rows);
      output_.counters[kLocallyClosed] = were_closed;
      output_.counters[kLocallyMaximal] = were_maximal;
      work_ += most_work;
      return false;
    }
  }

  // Grows a prefix from anywhere in the search. Depth first, growth begins with the patterns that
  // leave out the commonest labels, which are seldom closed and so say little about the rest.
  // Closed patterns lie deep, so the samples get longer: from 1/64 of a task up to a whole one.
  void sample() {
    const std::int64_t task = space_.settings.task_size;
    std::swap(waiting_.back(), waiting_[hash_of(work_) % waiting_.size()]);
    try_to_grow(std::clamp(work_ / 16, task / 64, task));
  }

  // Moves the counts of visits from `output` to the monitor, which a long task would leave at zero.
  void show_progress() {
    shown_ = visited();
    for (Counter counter : {kComputed, kFrequent}) {
      space_.job.monitor.add(counter, std::exchange(output_.counters[counter], 0));
    }
  }

  // Forgets all that it has found and all that is left.
  void abandon() {
    waiting_.clear();
    output_.rows.clear();
    output_.counters[kLocallyClosed] = output_.counters[kLocallyMaximal] = 0;
  }

  // Makes each waiting prefix a task.
  void hand_back() {
    for (; !finished(); waiting_.pop_back()) {
      Task& task = output_.left.emplace_back(Task{waiting_.back().tree.label[0], {}});
      subproblem_.encode(task.state);
      waiting_.back().encode(task.state);
    }
  }

 private:
  Workspace& space_;
  const RootProjection& root_;
  const Subproblem& subproblem_;
  Output& output_;
  std::vector<Prefix> waiting_;  // the last is next
  std::int64_t work_ = 0, shown_ = 0;
  // Enough to match a pattern of some size in every unit, even when the budget is next to nothing.
  const std::int64_t least_try_ =
      space_.settings.tuned("least_try", 1000 + 16 * std::ssize(root_.projection->units.label));
};

}  // namespace treemine::embedded
