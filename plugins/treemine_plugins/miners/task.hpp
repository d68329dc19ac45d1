// What every search of `direct` is given and gives back.
#pragma once

#include <any>
#include <cstring>
#include <map>
#include <memory>

#include "rows.hpp"
#include "treemine/lazy.hpp"
#include "treemine/monitor.hpp"

namespace treemine {

// What is asked of a search, beyond the `Job`.
struct Settings {
  std::vector<Label> required;  // every reported pattern holds these labels
  int min_size, max_size;
  bool frequent;  // list the frequent patterns too, so prune nothing
  bool survey;    // list the patterns that are closed at any minsup from the job's up, without text
  std::int64_t task_size;  // the work after which a task hands back what is left of it
  // Overrides of the thresholds at which a search changes its method. None changes the answer.
  std::map<std::string, std::int64_t> tuning;
  // What a search works out once, for all the threads of one pool.
  std::shared_ptr<Lazy<std::any>> shared = std::make_shared<Lazy<std::any>>();

  std::int64_t tuned(const std::string& name, std::int64_t usual) const {
    const auto found = tuning.find(name);
    return found == tuning.end() ? usual : found->second;
  }
};

// A part of the search for the patterns of one root label. It means the same in any process.
struct Task {
  Label root;
  std::vector<std::int32_t> state;  // the search's own; empty for all patterns with this root

  static constexpr auto kDamaged = "the task is damaged";

  std::string encode() const {
    std::string bytes(reinterpret_cast<const char*>(&root), sizeof root);
    for (const std::int32_t& number : state) {
      bytes.append(reinterpret_cast<const char*>(&number), sizeof number);
    }
    return bytes;
  }

  static Task decode(const std::string& bytes) {
    require(!bytes.empty() && bytes.size() % 4 == 0, kDamaged);
    std::vector<std::int32_t> numbers(bytes.size() / 4);
    std::memcpy(numbers.data(), bytes.data(), bytes.size());
    return {numbers[0], {numbers.begin() + 1, numbers.end()}};
  }
};

// What one task gave.
struct Output {
  std::vector<Row> rows;
  std::vector<Task> left;  // the parts of it that it did not search, the first to run first
  std::int64_t counters[kCells] = {};
};

}  // namespace treemine
