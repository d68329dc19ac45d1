// Lists of closed patterns with their tidsets, and the two ways in which such lists combine.
#pragma once

#include <numeric>

#include "inclusion.hpp"
#include "treemine/bitmap.hpp"

namespace treemine::embedded {

// Patterns, each with its tidset: a bitmap of the transactions, of one database, that hold it.
class PatternList {
 public:
  explicit PatternList(int transactions) : words_(words_for(transactions)) {}

  int size() const { return count(patterns); }
  int words() const { return words_; }
  // With what a `Combiner` keeps beside each pattern.
  size_t bytes() const { return sizeof *this + patterns.size() * 32 + bits_.size() * 8; }
  const Word* tidset(int at) const { return bits_.data() + static_cast<size_t>(at) * words_; }

  // Returns the new pattern's tidset, to be filled before the next is added.
  Word* add(ForestId pattern) {
    if (bytes() > kMostBytes) throw Unsuitable{};
    patterns.push_back(pattern);
    bits_.resize(bits_.size() + words_);
    return bits_.data() + bits_.size() - words_;
  }

  void add(ForestId pattern, const Word* tids) { std::copy_n(tids, words_, add(pattern)); }

  std::vector<ForestId> patterns;

 private:
  // Each level of recursion holds a few lists, and growth needs none.
  static constexpr size_t kMostBytes = 64 << 20;

  int words_;
  std::vector<Word> bits_;
};

// Combines lists into lists of closed patterns. In what it returns, a pattern comes before all
// that it contains.
class Combiner {
 public:
  Combiner(Forests& forests, Inclusion& inclusion, Effort& effort, int minsup)
      : forests_(forests), inclusion_(inclusion), effort_(effort), minsup_(minsup) {}

  std::int64_t candidates = 0;  // the frequent patterns that it has tested for closedness

  bool frequent(std::span<const Word> tids, std::span<const int> weights) const {
    int missing = minsup_;
    const auto word = [&](int at) { return tids[at]; };
    return !all_bits(count(tids), word, [&](int tid) { return (missing -= weights[tid]) > 0; });
  }

  // The patterns that no other with the same tidset contains.
  PatternList closed(const PatternList& list) {
    const int words = list.words();
    PatternList kept(64 * words);
    Groups groups;
    for (int at : by_falling_size(list)) {
      const auto covers = [&](int other) {
        return inclusion_.contains(kept.patterns[other], list.patterns[at]);
      };
      if (admit(groups, {list.tidset(at), static_cast<size_t>(words)}, covers)) {
        kept.add(list.patterns[at], list.tidset(at));
      }
    }
    return kept;
  }

  // The frequent closed sums of one pattern from each factor, where factors do not compete for
  // nodes. With a in transactions {1,2}, the empty pattern in {1,2,3}; and b in {2}, the empty
  // pattern in {1,2,3}: `a,b` {2}, `a` {1,2} and the empty one are closed, but `b` {2} is not.
  PatternList product(std::vector<PatternList> factors, std::span<const int> weights) {
    std::ranges::stable_sort(factors, std::greater{}, &PatternList::size);
    const int words = factors[0].words();
    std::vector<std::vector<Choice>> choices(1);
    PatternList sums(count(weights));  // only the tidsets, until the end
    for (int at : by_falling_size(factors[0])) {
      choices[0].push_back({-1, factors[0].patterns[at]});
      sums.add(kEmptyForest, factors[0].tidset(at));
    }
    std::vector<Word> both(words);
    for (size_t step = 1; step < factors.size(); ++step) {
      const PatternList& factor = factors[step];
      const std::vector<int> order = by_falling_size(factor);
      PatternList longer(count(weights));
      Groups groups;
      auto& made = choices.emplace_back();
      for (int before = 0; before < sums.size(); ++before) {
        effort_.spend(order.size() * (1 + words / 8));
        for (int at : order) {
          const int size = intersect(sums.tidset(before), factor.tidset(at), both.data(), words);
          if (size < minsup_ && !(size && frequent(both, weights))) continue;
          const Choice choice{before, factor.patterns[at]};
          const auto covers = [&](int other) { return contains(choices, made[other], choice); };
          if (!admit(groups, both, covers)) continue;
          made.push_back(choice);
          longer.add(kEmptyForest, both.data());
        }
      }
      sums = std::move(longer);
    }
    std::vector<Copies> trees;
    for (int at = 0; at < sums.size(); ++at) {
      trees.clear();
      for (int step = count(choices) - 1, next = at; step >= 0; --step) {
        forests_.append(trees, choices[step][next].part);
        next = choices[step][next].before;
      }
      sums.patterns[at] = forests_.make_forest(trees);
    }
    return sums;
  }

  // For each pattern, whether no other in the list contains it. One that does has a part of its
  // tidset, so each maximal pattern is filed under one of its transactions and sought there.
  std::vector<bool> maximal(const PatternList& list) {
    const int words = list.words();
    std::vector<bool> flags(list.size());
    std::vector<std::vector<int>> filed(64 * static_cast<size_t>(words));
    for (int at : by_falling_size(list)) {
      const Word* tids = list.tidset(at);
      const auto holds_it = [&](int other) {
        const auto within = [](Word part, Word whole) { return !(part & ~whole); };
        return std::equal(list.tidset(other), list.tidset(other + 1), tids, within) &&
               inclusion_.contains(list.patterns[other], list.patterns[at]);
      };
      std::vector<int>* shortest = nullptr;
      const auto none_holds_it = [&](int tid) {
        effort_.spend(1 + filed[tid].size() / 2);
        if (!shortest || filed[tid].size() < shortest->size()) shortest = &filed[tid];
        return std::ranges::none_of(filed[tid], holds_it);
      };
      flags[at] = all_bits(words, [&](int word) { return tids[word]; }, none_holds_it);
      if (flags[at]) shortest->push_back(at);
    }
    return flags;
  }

 private:
  // A sum in the making: a part from the latest factor, and the sum for the factors before it.
  struct Choice {
    int before;
    ForestId part;
  };

  // The kept patterns of each tidset, as linked lists of their positions.
  struct Groups {
    Interner<Word> tidsets;
    std::vector<int> last, previous;  // by tidset, and by kept pattern
  };

  // Enters the next kept pattern into its group, unless `covers(position)` of one that is there.
  template <class Covers>
  bool admit(Groups& groups, std::span<const Word> tids, Covers&& covers) {
    ++candidates;
    effort_.spend(8 + tids.size());
    const int group = groups.tidsets.intern(tids);
    if (group == count(groups.last)) groups.last.push_back(-1);
    for (int other = groups.last[group]; other >= 0; other = groups.previous[other]) {
      if (covers(other)) return false;
    }
    groups.previous.push_back(std::exchange(groups.last[group], count(groups.previous)));
    return true;
  }

  // Whether one sum of the latest step contains another, part by part.
  bool contains(const std::vector<std::vector<Choice>>& choices, Choice larger, Choice smaller) {
    for (int step = count(choices) - 2; inclusion_.contains(larger.part, smaller.part); --step) {
      if (larger.before == smaller.before) return true;
      larger = choices[step][larger.before];
      smaller = choices[step][smaller.before];
    }
    return false;
  }

  std::vector<int> by_falling_size(const PatternList& list) const {
    std::vector<int> order(list.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {},
                      [&](int at) { return std::pair(-forests_.size(list.patterns[at]), at); });
    return order;
  }

  Forests& forests_;
  Inclusion& inclusion_;
  Effort& effort_;
  int minsup_;
};

}  // namespace treemine::embedded
