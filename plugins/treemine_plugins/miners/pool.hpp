// Runs tasks, and the tasks that they leave, on several threads.
#pragma once

#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <thread>

#include "search.hpp"

namespace treemine {

class Pool {
 public:
  Pool(const Job& job, Goal goal, Writer::Quote quote)
      : job_(job), goal_(std::move(goal)), quote_(std::move(quote)) {}

  std::vector<Task> tasks;  // the last runs first
  std::vector<Row> rows;

  // Works until no task is left, or `seconds` have passed, or there are `most_rows` rows.
  // It always finishes one task.
  void run(int threads, double seconds, size_t most_rows) {
    for (auto& [root, shelf] : shelves_) shelf.tasks = 0;
    for (const Task& task : tasks) ++shelves_[task.root()].tasks;
    std::erase_if(shelves_, [](const auto& entry) { return entry.second.tasks == 0; });
    deadline_ = Clock::now() + std::chrono::duration<double>(seconds);
    any_done_ = false;
    most_rows_ = most_rows;
    while (count(desks_) < threads) desks_.emplace_back();
    std::vector<std::thread> helpers;
    try {
      for (int at = 1; at < threads; ++at) helpers.emplace_back([this, at] { work(desks_[at]); });
    } catch (const std::system_error&) {  // the threads that did start do all the work
    }
    work(desks_[0]);
    for (std::thread& helper : helpers) helper.join();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  // A root label's ground stays as long as a task needs it.
  struct Shelf {
    std::shared_ptr<const Ground> ground;
    int tasks = 0;
  };

  bool enough() const {
    if (failure_) return true;
    return any_done_ && (rows.size() >= most_rows_ || Clock::now() >= deadline_);
  }

  void work(std::unique_ptr<Desk>& desk) {
    std::unique_lock lock(mutex_);
    for (;;) {
      changed_.wait(lock, [&] { return !tasks.empty() || busy_ == 0; });
      if (tasks.empty() || enough()) return;
      ++busy_;
      try {
        run_one(desk, lock);
      } catch (...) {
        if (!lock) lock.lock();
        if (!failure_) failure_ = std::current_exception();
      }
      --busy_;
      changed_.notify_all();
    }
  }

  void run_one(std::unique_ptr<Desk>& desk, std::unique_lock<std::mutex>& lock) {
    const Task task = std::move(tasks.back());
    tasks.pop_back();
    Shelf& shelf = shelves_[task.root()];
    auto ground = shelf.ground;
    lock.unlock();
    if (!desk) desk = std::make_unique<Desk>(job_, goal_, quote_);
    if (!ground) ground = std::make_shared<Ground>(*desk, task.root());
    Search::run(*desk, task, *ground);
    for (Counter counter : {kComputed, kFrequent, kLocallyClosed, kLocallyMaximal}) {
      job_.monitor.add(counter, std::exchange(desk->counters[counter], 0));
    }
    lock.lock();
    any_done_ = true;
    shelf.tasks += count(desk->left) - 1;
    shelf.ground = shelf.tasks ? ground : nullptr;
    std::move(desk->left.rbegin(), desk->left.rend(), std::back_inserter(tasks));
    std::ranges::move(desk->rows, std::back_inserter(rows));
    desk->left.clear();
    desk->rows.clear();
  }

  const Job& job_;
  const Goal goal_;
  const Writer::Quote quote_;
  std::deque<std::unique_ptr<Desk>> desks_;
  std::map<Label, Shelf> shelves_;
  std::mutex mutex_;
  std::condition_variable changed_;
  int busy_ = 0;
  std::exception_ptr failure_;
  std::chrono::time_point<Clock, std::chrono::duration<double>> deadline_;
  bool any_done_ = false;
  size_t most_rows_ = 0;
};

}  // namespace treemine
