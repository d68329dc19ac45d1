// The closed patterns of a database of forests, by divide and conquer with memoization.
// The steps and their proofs are in docs/algorithms.md, "Divide and conquer".
#pragma once

#include <map>
#include <memory>
#include <tuple>

#include "components.hpp"
#include "twins.hpp"

namespace treemine::embedded {

// Finds the frequent forests that no larger one with the same tidset contains. Each step turns a
// database into smaller ones, and keeps only what is closed of their answers, so the many ways of
// lifting nodes out of their parents never reach the step above.
class Divider {
 public:
  Divider(Effort& effort, int labels, int minsup)
      : forests(effort),
        inclusion(forests, effort),
        combiner(forests, inclusion, effort, minsup),
        effort_(effort),
        minsup_(minsup),
        reducer_(forests, inclusion, labels, minsup),
        census_(forests, inclusion, labels),
        components_(forests, inclusion, labels),
        labels_(labels) {}

  Forests forests;
  Inclusion inclusion;
  Combiner combiner;
  int longest_list = 0;  // the most patterns that it has had for one database: a sign of progress

  size_t bytes() const { return forests.bytes() + inclusion.bytes() + keys_.bytes() + memo_bytes_; }

  // The closed patterns of `given`, with tidsets over `tids` transactions.
  PatternList mine(std::vector<Transaction> given, int tids, const Wanted& wanted = {}) {
    PatternList found(tids);
    mine_into(found, std::move(given), wanted, std::identity{});
    return found;
  }

  // The transactions without the nodes whose label is not to be kept.
  template <class Keep>
  std::vector<Transaction> restricted(std::vector<Transaction> transactions, Keep&& keep) {
    std::vector<ForestId> all;
    all.reserve(transactions.size());
    for (const Transaction& transaction : transactions) {
      std::ranges::copy(inclusion[transaction.forests], std::back_inserter(all));
    }
    forests.restrict(all, keep);
    return changed(std::move(transactions),
                   [next = all.begin()](ForestId) mutable { return *next++; });
  }

 private:
  // A label that each forest has on one node only, and the shared tree that holds that node.
  struct Pivot {
    TreeId tree;
    Label label;
  };

  static constexpr ForestId kRejected = -1;
  // A database of more transactions seldom comes again, and its key and tidsets are long.
  static constexpr int kLargestMemoized = 512;

  // Adds `finish(pattern)` to `found` for each closed pattern, unless that is `kRejected`.
  void mine_into(PatternList& found, std::vector<Transaction> given, const Wanted& wanted,
                 const std::function<ForestId(ForestId)>& finish) {
    std::int64_t weight = 0;
    for (const Transaction& transaction : given) weight += transaction.weight;
    if (weight < minsup_) return;
    effort_.spend(16 * given.size());
    const Database reduced = reducer_.reduce(given, wanted);
    if (reduced.size() == 0) return;
    const auto closed = solve(reduced);
    std::vector<int> starts;  // in `given`, of each transaction of the reduced database
    starts.reserve(reduced.size() + 1);
    for (int at = 0; at < count(given); ++at) {
      if (at == 0 || given[at].forests != given[at - 1].forests) starts.push_back(at);
    }
    starts.push_back(count(given));
    for (int at = 0; at < closed->size(); ++at) {
      const ForestId pattern = finish(closed->patterns[at]);
      if (pattern == kRejected) continue;
      Word* tids = found.add(pattern);
      size_t steps = found.words();
      each_bit(closed->tidset(at), closed->words(), [&](int merged) {
        for (int one = starts[merged]; one < starts[merged + 1]; ++one, ++steps) {
          set_bit(tids, given[one].tid);
        }
      });
      effort_.spend(steps / 2);
    }
    longest_list = std::max(longest_list, found.size());
  }

  std::shared_ptr<const PatternList> solve(const Database& database) {
    if (database.size() > kLargestMemoized) return std::make_shared<PatternList>(divide(database));
    const int key = keys_.intern(database.key());
    memo_.resize(keys_.size());
    if (!memo_[key]) {
      auto found = std::make_shared<const PatternList>(divide(database));
      memo_bytes_ += found->bytes() + 64;
      memo_[key] = std::move(found);
    }
    return memo_[key];
  }

  PatternList divide(const Database& database) {
    const Effort::Level level(effort_);
    if (database.size() == 1) {
      PatternList found(1);
      for (ForestId forest : inclusion[database.transactions[0]]) set_bit(found.add(forest), 0);
      return found;
    }
    if (auto found = below_one_root(database)) return std::move(*found);
    census_.read(database);
    if (auto found = without_twins(database)) return std::move(*found);
    const ForestId shared = shared_trees(database);
    if (const ForestId atoms = atomic_trees(shared, database)) return set_aside(database, atoms);
    if (auto parts = components_.split(database, census_); !parts.empty()) {
      return multiply(database, parts);
    }
    if (auto found = peel(database)) return std::move(*found);
    if (const auto labels = optional_labels(database); !labels.empty()) {
      return split_on_labels(database, labels);
    }
    const Label label = choose_label();
    const auto pivot = varies_alone(label) ? std::nullopt : choose_pivot(database, shared);
    return pivot ? split_on_pivot(database, *pivot) : split_on_roots(database, label);
  }

  std::vector<Transaction> all_of(const Database& database) const {
    std::vector<Transaction> all;
    all.reserve(database.size());
    for (int tid = 0; tid < database.size(); ++tid) {
      all.push_back({database.transactions[tid], database.weights[tid], tid});
    }
    return all;
  }

  // The trees that every forest has.
  ForestId shared_trees(const Database& database) {
    ForestId shared = inclusion[database.transactions[0]][0];
    for (Alternatives transaction : database.transactions) {
      for (ForestId forest : inclusion[transaction]) shared = forests.common(shared, forest);
      if (shared == kEmptyForest) return shared;
    }
    return shared;
  }

  ForestId atomic_trees(ForestId shared, const Database& database) {
    std::vector<Copies> kept;
    std::ranges::copy_if(forests[shared], std::back_inserter(kept), [&](Copies copies) {
      return atomic(copies.tree, database.wanted.barred);
    });
    return forests.make_forest(kept);
  }

  // Whether a closed pattern has one best way to use a tree, whatever the rest of the forest is.
  // `c(b)` is not atomic beside a bare `c`: with one more c in one transaction and one more b in
  // another, `b,c` is closed, and uses `c(b)` for its b in the first and for its c in the second.
  bool atomic(TreeId id, std::span<const Label> barred) {
    const Effort::Level level(effort_);
    const auto& tree = forests.tree(id);
    const auto children = forests[tree.children];
    if (tree.size == 1) return true;
    if (tree.size == 2 && census_[forests.tree(children[0].tree).label].parent == id) return true;
    const auto holds_it = [&](TreeId other) { return inclusion.contains_tree(other, id); };
    return (std::ranges::binary_search(barred, tree.label) ||
            std::ranges::all_of(census_[tree.label].trees, holds_it)) &&
           std::ranges::all_of(children, [&](Copies child) { return atomic(child.tree, barred); });
  }

  // The transactions, with `change(forest)` in place of each forest.
  template <class Change>
  std::vector<Transaction> changed(std::vector<Transaction> transactions, Change&& change) {
    std::vector<ForestId> options;
    for (Transaction& transaction : transactions) {
      options.clear();
      for (ForestId forest : inclusion[transaction.forests]) options.push_back(change(forest));
      transaction.forests = inclusion.any_of(options);
    }
    return transactions;
  }

  // Step 1: if every forest is one tree with the same root label, so is every closed pattern.
  std::optional<PatternList> below_one_root(const Database& database) {
    Label label = -1;
    for (Alternatives transaction : database.transactions) {
      for (ForestId forest : inclusion[transaction]) {
        const auto trees = forests[forest];
        if (trees.size() != 1 || trees[0].count != 1) return {};
        if (label < 0) label = forests.tree(trees[0].tree).label;
        if (label != forests.tree(trees[0].tree).label) return {};
      }
    }
    const auto children = [&](ForestId id) { return forests.tree(forests[id][0].tree).children; };
    const auto is_root = [&](Label other) { return other == label; };
    PatternList found(database.size());
    mine_into(found, changed(all_of(database), children),
              Wanted{{}, database.wanted.required}.beside(is_root),
              [&](ForestId below) { return forests.only(forests.make_tree(label, below)); });
    return found;
  }

  // Step 2: the closed patterns, from those of the database with one of each set of twins.
  std::optional<PatternList> without_twins(const Database& database) {
    Twins twins(forests, census_, database.wanted.barred);
    if (twins.empty()) return {};
    auto fewer = restricted(all_of(database), [&](Label at) { return twins.kept(at) == at; });
    const auto restore = [&](ForestId forest) { return twins.restore(forest); };
    const auto restored = changed(fewer, restore);  // the census's hash only proposes
    if (!std::ranges::equal(restored, database.transactions, {}, &Transaction::forests)) return {};
    Wanted wanted{database.wanted.barred, {}};
    for (Label label : database.wanted.required) wanted = wanted.requiring(twins.kept(label));
    PatternList found(database.size());
    mine_into(found, std::move(fewer), wanted, restore);
    return found;
  }

  // What is still wanted of the rest of a pattern that has these trees.
  Wanted wanted_beside(const Database& database, ForestId trees) const {
    return database.wanted.beside(
        [&](Label label) { return forests.holds(forests[trees], label); });
  }

  // Step 3: the closed patterns that have these shared trees.
  PatternList set_aside(const Database& database, ForestId shared) {
    const auto rest = [&](ForestId forest) { return forests.minus(forest, shared); };
    PatternList found(database.size());
    mine_into(found, changed(all_of(database), rest), wanted_beside(database, shared),
              [&](ForestId pattern) { return forests.plus(pattern, shared); });
    return found;
  }

  // Step 4: the closed patterns of independent parts, combined.
  PatternList multiply(const Database& database, std::vector<std::vector<Transaction>>& parts) {
    std::vector<PatternList> factors;
    for (auto& part : parts) {
      const bool everywhere = count(part) == database.size();
      PatternList& factor = factors.emplace_back(database.size());
      const auto elsewhere = [&](Label label) {
        return !forests.holds(forests[inclusion[part[0].forests][0]], label);
      };
      const Wanted wanted = database.wanted.beside(elsewhere);
      mine_into(factor, std::move(part), wanted, [&](ForestId pattern) {
        return pattern == kEmptyForest && !everywhere ? kRejected : pattern;
      });
      if (everywhere) continue;
      Word* tids = factor.add(kEmptyForest);
      for (int tid = 0; tid < database.size(); ++tid) set_bit(tids, tid);
    }
    return combiner.product(std::move(factors), database.weights);
  }

  // Step 5: a transaction that all others contain is the one closed pattern that occurs in it.
  std::optional<PatternList> peel(const Database& database) {
    auto rest = all_of(database);
    const auto size = [&](const Transaction& transaction) {
      return std::pair(-forests.size(inclusion[transaction.forests][0]), transaction.tid);
    };
    std::ranges::sort(rest, {}, size);
    std::int64_t weight = std::accumulate(database.weights.begin(), database.weights.end(), 0LL);
    PatternList found(database.size());
    for (; weight >= minsup_; weight -= rest.back().weight, rest.pop_back()) {
      const auto least = inclusion[rest.back().forests];
      const auto holds_it = [&](const Transaction& other) {
        return std::ranges::any_of(inclusion[other.forests], [&](ForestId forest) {
          return inclusion.contains(forest, least[0]);
        });
      };
      if (least.size() > 1 || !std::all_of(rest.rbegin(), rest.rend(), holds_it)) break;
      Word* tids = found.add(least[0]);
      for (const Transaction& transaction : rest) set_bit(tids, transaction.tid);
    }
    if (found.size() == 0) return {};
    const ForestId last = found.patterns.back();
    mine_into(found, std::move(rest), database.wanted,
              [&](ForestId pattern) { return pattern == last ? kRejected : pattern; });
    return found;
  }

  // The labels that some transaction lacks, the rarest first.
  std::vector<Label> optional_labels(const Database& database) const {
    std::vector<Label> labels;
    std::ranges::copy_if(census_.labels, std::back_inserter(labels), [&](Label label) {
      return census_[label].transactions < database.size();
    });
    std::ranges::sort(labels, {},
                      [&](Label at) { return std::pair(census_[at].transactions, at); });
    return labels;
  }

  // Step 6: the patterns with the first label; those without it but with the second; and so on.
  PatternList split_on_labels(const Database& database, std::span<const Label> labels) {
    std::vector<int> rank(labels_, count(labels));
    for (int at = 0; at < count(labels); ++at) rank[labels[at]] = at;
    std::vector<std::vector<Transaction>> parts(labels.size() + 1);
    for (const Transaction& transaction : parts.back() = all_of(database)) {
      for (ForestId forest : inclusion[transaction.forests]) {
        forests.each_label(forest, [&](Label label) {
          if (rank[label] == count(labels)) return;
          auto& part = parts[rank[label]];
          if (part.empty() || part.back().tid != transaction.tid) part.push_back(transaction);
        });
      }
    }
    PatternList found(database.size());
    for (int at = 0; at < count(parts); ++at) {
      const auto kept = [&](Label label) { return rank[label] >= at; };
      mine_into(found, restricted(std::move(parts[at]), kept),
                at < count(labels) ? database.wanted.requiring(labels[at]) : database.wanted,
                std::identity{});
    }
    return combiner.closed(found);
  }

  // The smallest shared tree with a pivot: that finishes one field of a record before the next.
  std::optional<Pivot> choose_pivot(const Database& database, ForestId shared) {
    std::vector<Copies> trees(forests[shared].begin(), forests[shared].end());
    std::ranges::sort(trees, {},
                      [&](Copies at) { return std::pair(forests.tree(at.tree).size, at.tree); });
    std::vector<TreeId> found;
    const auto unique = [&](Label label) {
      if (census_[label].trees.size() > 1 || census_[label].repeated) return false;
      for (Alternatives transaction : database.transactions) {
        for (ForestId forest : inclusion[transaction]) {
          if (subtrees(forest, label, found) > 1) return false;
        }
      }
      return true;
    };
    for (Copies copies : trees) {
      const auto& tree = forests.tree(copies.tree);
      if (unique(tree.label)) return Pivot{copies.tree, tree.label};
      const auto label = std::ranges::find_if(tree.labels, unique);
      if (label != tree.labels.end()) return Pivot{copies.tree, *label};
    }
    return {};
  }

  // Step 7: a closed pattern has the pivot's whole tree; or the pivot but not that tree's root; or
  // no pivot. For `a(b,p)`, the other two cases have `b,p` and `a(b)` in its place.
  PatternList split_on_pivot(const Database& database, Pivot pivot) {
    const auto& tree = forests.tree(pivot.tree);
    const ForestId whole = forests.only(pivot.tree);
    PatternList found = set_aside(database, whole);
    if (tree.label != pivot.label) {
      const auto lifted = [&](ForestId forest) {
        return forests.plus(forests.minus(forest, whole), tree.children);
      };
      mine_into(found, changed(all_of(database), lifted), database.wanted.requiring(pivot.label),
                std::identity{});
    }
    const auto kept = [&](Label label) { return label != pivot.label; };
    mine_into(found, restricted(all_of(database), kept), database.wanted, std::identity{});
    return combiner.closed(found);
  }

  // Whether a label is an outer field whose content differs between the transactions.
  bool varies_alone(Label label) const {
    return !census_[label].nested && !census_[label].repeated && census_[label].trees.size() > 1;
  }

  // Step 8: the patterns that have a root with this label, and those that have none.
  PatternList split_on_roots(const Database& database, Label label) {
    PatternList found(database.size());
    if (!with_only_branch(found, database, label)) with_each_branch(found, database, label);
    mine_into(found, all_of(database), database.wanted.barring(label), std::identity{});
    return combiner.closed(found);
  }

  // The label whose roots are decided next: outer ones first, then those that do not repeat.
  Label choose_label() const {
    return std::ranges::min(census_.labels, {}, [&](Label label) {
      const auto& facts = census_[label];
      return std::tuple(!facts.root, !facts.inner, facts.nested, facts.repeated,
                        !varies_alone(label), label);
    });
  }

  // Adds the distinct subtrees of a forest that have `label` at the top; returns how many nodes do.
  int subtrees(ForestId forest, Label label, std::vector<TreeId>& found) {
    const Effort::Level level(effort_);
    int nodes = 0;
    for (Copies copies : forests[forest]) {
      if (!forests.holds(copies.tree, label)) continue;
      const auto& tree = forests.tree(copies.tree);
      if (tree.label == label) found.push_back(copies.tree);
      nodes += copies.count * ((tree.label == label) + subtrees(tree.children, label, found));
    }
    return nodes;
  }

  Alternatives residuals(Alternatives transaction, TreeId branch) {
    const auto options = inclusion[transaction];
    if (options.size() == 1) return inclusion.residuals(options[0], branch);
    std::vector<ForestId> left;
    for (ForestId forest : options) {
      const auto more = inclusion[inclusion.residuals(forest, branch)];
      left.insert(left.end(), more.begin(), more.end());
    }
    return inclusion.any_of(left);
  }

  // Step 8, where no transaction has a choice of node for `label`: what goes below that node and
  // what goes beside it are independent. False if some transaction has a choice.
  bool with_only_branch(PatternList& found, const Database& database, Label label) {
    if (census_[label].repeated) return false;
    std::vector<Transaction> inside, beside;
    std::vector<TreeId> trees;
    for (int tid = 0; tid < database.size(); ++tid) {
      trees.clear();
      for (ForestId forest : inclusion[database.transactions[tid]]) {
        if (subtrees(forest, label, trees) > 1) return false;
      }
      if (trees.empty()) continue;
      if (std::ranges::count(trees, trees[0]) < count(trees)) return false;
      const int weight = database.weights[tid];
      inside.push_back({inclusion.only(forests.tree(trees[0]).children), weight, tid});
      beside.push_back({residuals(database.transactions[tid], trees[0]), weight, tid});
    }
    std::vector<PatternList> factors(1, PatternList(database.size()));
    // A required label that only one side has is required of that side.
    const auto supplier = [&](const std::vector<Transaction>& side) {
      return [&](Label name) {
        return name == label || std::ranges::any_of(side, [&](const Transaction& transaction) {
                 return std::ranges::any_of(inclusion[transaction.forests], [&](ForestId forest) {
                   return forests.holds(forests[forest], name);
                 });
               });
      };
    };
    const Wanted below = Wanted{{}, database.wanted.required}.beside(supplier(beside));
    const Wanted outside = database.wanted.beside(supplier(inside));
    mine_into(factors[0], std::move(inside), below,
              [&](ForestId children) { return forests.only(forests.make_tree(label, children)); });
    factors.push_back(mine(std::move(beside), database.size(), outside));
    const PatternList sums = combiner.product(std::move(factors), database.weights);
    for (int at = 0; at < sums.size(); ++at) {
      if (forests.holds_all(sums.patterns[at], database.wanted.required)) {
        found.add(sums.patterns[at], sums.tidset(at));
      }
    }
    return true;
  }

  // Step 8 in general: each closed branch with this label, beside the closed patterns of what it
  // leaves. A subtree weighs as much as all transactions that have it, which can only overcount.
  void with_each_branch(PatternList& found, const Database& database, Label label) {
    std::map<TreeId, std::vector<int>> tids_of;
    std::vector<TreeId> trees;
    for (int tid = 0; tid < database.size(); ++tid) {
      trees.clear();
      for (ForestId forest : inclusion[database.transactions[tid]]) subtrees(forest, label, trees);
      for (TreeId id : trees) {
        if (auto& tids = tids_of[id]; tids.empty() || tids.back() != tid) tids.push_back(tid);
      }
    }
    std::vector<Transaction> inside;
    std::vector<const std::vector<int>*> holders;
    for (const auto& [id, tids] : tids_of) {
      int weight = 0;
      for (int tid : tids) weight += std::min(database.weights[tid], minsup_ - weight);
      inside.push_back({inclusion.only(forests.tree(id).children), weight, count(inside)});
      holders.push_back(&tids);
    }
    const PatternList branches = mine(std::move(inside), count(holders));
    std::vector<Word> holding(words_for(database.size()));
    for (int at = 0; at < branches.size(); ++at) {
      std::ranges::fill(holding, 0);
      each_bit(branches.tidset(at), branches.words(), [&](int subtree) {
        for (int tid : *holders[subtree]) set_bit(holding.data(), tid);
        effort_.spend(holders[subtree]->size());
      });
      if (!combiner.frequent(holding, database.weights)) continue;
      const TreeId branch = forests.make_tree(label, branches.patterns[at]);
      std::vector<Transaction> beside;
      each_bit(holding.data(), count(holding), [&](int tid) {
        beside.push_back(
            {residuals(database.transactions[tid], branch), database.weights[tid], tid});
      });
      const ForestId taken = forests.only(branch);
      mine_into(found, std::move(beside), wanted_beside(database, taken),
                [&](ForestId pattern) { return forests.plus(pattern, taken); });
    }
  }

  Effort& effort_;
  int minsup_;
  Reducer reducer_;
  Census census_;  // of the database at hand, until the first smaller one is mined
  Components components_;
  int labels_;
  Interner<int> keys_;
  std::vector<std::shared_ptr<const PatternList>> memo_;  // by key
  size_t memo_bytes_ = 0;
};

}  // namespace treemine::embedded
