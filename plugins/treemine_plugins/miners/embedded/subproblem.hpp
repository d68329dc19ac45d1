// A part of one root label's search that either method can do alone.
// See docs/algorithms.md, "Subproblems".
#pragma once

#include "../../_growth/projection.hpp"
#include "../task.hpp"

namespace treemine::embedded {

// The patterns that have each required label and no excluded one. Labels are the forest's, and
// never the root label. With none of either kind, it is the whole search.
struct Subproblem {
  std::vector<Label> required, excluded;

  bool excludes(Label name) const { return std::ranges::count(excluded, name) > 0; }

  // The units that have each required label.
  std::vector<Word> units(const Projection& data) const {
    const Word* all = data.has(data.root, 1);
    std::vector<Word> mask(all, all + data.words);
    for (Label name : required) {
      require(data.local(name) >= 0, "the task is not of this job");
      const Word* holding = data.has(data.local(name), 1);
      for (int word = 0; word < data.words; ++word) mask[word] &= holding[word];
    }
    return mask;
  }

  // Smaller subproblems that together are this one; none if all its units have the same labels. If
  // c is rarer than b, they are the patterns with c; those with b and without c; and those with
  // neither.
  std::vector<Subproblem> split(const Projection& data, int minsup) const {
    const std::vector<Word> mask = units(data);
    std::vector<Word> both(data.words);
    const int all = intersect(mask.data(), mask.data(), both.data(), data.words);
    std::vector<std::pair<int, Label>> optional;
    for (Label label = 0; label < count(data.names); ++label) {
      const int holding = intersect(mask.data(), data.has(label, 1), both.data(), data.words);
      int most = 0;  // of the support
      each_bit(both.data(), data.words, [&](int u) { most += count(data.units.origins_of(u)); });
      if (holding < all && most >= minsup && !excludes(data.names[label])) {
        optional.emplace_back(holding, data.names[label]);
      }
    }
    if (optional.empty()) return {};
    std::ranges::sort(optional);
    std::vector<Subproblem> subproblems;
    Subproblem rest = *this;
    for (auto [holding, name] : optional) {
      subproblems.emplace_back(rest).required.push_back(name);
      rest.excluded.push_back(name);
    }
    subproblems.push_back(std::move(rest));
    return subproblems;
  }

  // Each list's length, and then its labels.
  void encode(std::vector<std::int32_t>& numbers) const {
    for (const auto* labels : {&required, &excluded}) {
      numbers.push_back(count(*labels));
      numbers.insert(numbers.end(), labels->begin(), labels->end());
    }
  }

  // Takes a subproblem off the front of `numbers`.
  static Subproblem decode(std::span<const std::int32_t>& numbers) {
    Subproblem subproblem;
    if (numbers.empty()) return subproblem;
    for (auto* labels : {&subproblem.required, &subproblem.excluded}) {
      require(!numbers.empty() && 0 <= numbers[0] && numbers[0] < count(numbers), Task::kDamaged);
      labels->assign(numbers.begin() + 1, numbers.begin() + 1 + numbers[0]);
      numbers = numbers.subspan(1 + numbers[0]);
    }
    return subproblem;
  }
};

}  // namespace treemine::embedded
