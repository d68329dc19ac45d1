// The conditional databases of divide and conquer, and what it needs to know of one.
#pragma once

#include "closed.hpp"

namespace treemine::embedded {

// What one root node, or one tree, has left for the rest of a pattern.
struct Transaction {
  Alternatives forests;
  int weight;
  int tid;  // its number in the database that asks for the patterns
};

// Which patterns of a database are wanted. Both lists are sorted.
struct Wanted {
  std::vector<Label> barred;    // no root has one of these labels
  std::vector<Label> required;  // each of these labels is on some node

  Wanted barring(Label label) const { return {with(barred, label), required}; }
  Wanted requiring(Label label) const { return {barred, with(required, label)}; }

  // The same, less the required labels that another part of the pattern may supply.
  template <class Supplies>
  Wanted beside(Supplies&& supplies) const {
    Wanted rest = *this;
    std::erase_if(rest.required, supplies);
    return rest;
  }

 private:
  static std::vector<Label> with(std::vector<Label> labels, Label label) {
    const auto place = std::ranges::lower_bound(labels, label);
    if (place == labels.end() || *place != label) labels.insert(place, label);
    return labels;
  }
};

// A reduced database: transactions are distinct and sorted, and no weight exceeds minsup. Patterns
// are forests. Each forest here would be a wanted pattern, and has frequent labels only.
struct Database {
  std::vector<Alternatives> transactions;
  std::vector<int> weights;
  Wanted wanted;

  int size() const { return count(transactions); }

  // Equal for equal databases.
  std::vector<int> key() const {
    std::vector<int> numbers{size(), count(wanted.barred)};
    numbers.reserve(2 + 2 * transactions.size() + wanted.barred.size() + wanted.required.size());
    for (const auto* part : {&transactions, &weights, &wanted.barred, &wanted.required}) {
      numbers.insert(numbers.end(), part->begin(), part->end());
    }
    return numbers;
  }
};

// Makes reduced databases.
class Reducer {
 public:
  Reducer(Forests& forests, Inclusion& inclusion, int labels, int minsup)
      : forests_(forests), inclusion_(inclusion), minsup_(minsup), supports_(labels) {}

  // Deletes barred roots, forests that lack a required label, and infrequent labels, and merges
  // equal transactions. It sorts `given`, drops from it and rewrites its forests, so that each run
  // of equal ones is a transaction of the result. That has none if no wanted pattern is frequent.
  Database reduce(std::vector<Transaction>& given, const Wanted& wanted) {
    Database reduced;
    if (count_labels(given, wanted) < minsup_) return reduced;
    const auto frequent = [&](Label at) { return present_.has(at) && supports_[at] >= minsup_; };
    if (!std::ranges::all_of(labels_, frequent)) forests_.restrict(all_, frequent);
    auto& barred = reduced.wanted.barred;
    std::ranges::copy_if(wanted.barred, std::back_inserter(barred), frequent);
    reduced.wanted.required = wanted.required;
    bool lost = false;  // a required label that is barred may go with the new roots
    for (ForestId& forest : all_) {
      const ForestId before = std::exchange(forest, forests_.without_roots(forest, barred));
      lost |= forest != before && !forests_.holds_all(forest, wanted.required);
    }
    for (size_t at = 0, from = 0; at < given.size(); from = ends_[at++]) {
      given[at].forests = inclusion_.maximal(std::span(all_).subspan(from, ends_[at] - from));
    }
    if (lost) return reduce(given, wanted);
    reduced.transactions.reserve(given.size());
    reduced.weights.reserve(given.size());
    std::ranges::sort(given, {}, &Transaction::forests);
    for (const Transaction& transaction : given) {
      if (!reduced.size() || reduced.transactions.back() != transaction.forests) {
        reduced.transactions.push_back(transaction.forests);
        reduced.weights.push_back(0);
      }
      int& weight = reduced.weights.back();
      weight += std::min(transaction.weight, minsup_ - weight);
    }
    return reduced;
  }

 private:
  // Lists the forests that may hold a wanted pattern, drops the transactions without one, and
  // returns the weight of the others.
  std::int64_t count_labels(std::vector<Transaction>& given, const Wanted& wanted) {
    all_.clear();
    ends_.clear();
    labels_.clear();
    present_.clear();
    std::int64_t weight = 0;
    for (const Transaction transaction : given) {
      const size_t before = all_.size();
      counted_.clear();
      for (ForestId forest : inclusion_[transaction.forests]) {
        forest = forests_.without_roots(forest, wanted.barred);
        if (!forests_.holds_all(forest, wanted.required)) continue;
        all_.push_back(forest);
        forests_.each_label(forest, [&](Label label) {
          if (!counted_.insert(label)) return;
          if (present_.insert(label)) supports_[label] = 0, labels_.push_back(label);
          supports_[label] += transaction.weight;
        });
      }
      if (all_.size() == before) continue;
      given[ends_.size()] = transaction;
      ends_.push_back(all_.size());
      weight += transaction.weight;
    }
    given.resize(ends_.size());
    return weight;
  }

  Forests& forests_;
  Inclusion& inclusion_;
  int minsup_;
  std::vector<ForestId> all_;  // the forests of all transactions
  std::vector<size_t> ends_;   // by transaction, in `all_`
  std::vector<Label> labels_;  // those that are present
  Marks present_, counted_;
  std::vector<std::int64_t> supports_;  // of the labels that are present
};

// What the latest database that it read has of each label.
class Census {
 public:
  // Of one label.
  struct Facts {
    int transactions = 0;                              // that have it
    bool root = false, nested = false, inner = false;  // some node has no parent; one; children
    bool repeated = false;                             // in two roots of one forest
    TreeId parent = kNone;      // the parent of all its nodes, if they are equal trees
    std::uint64_t places = 0;   // a hash of the lists of siblings that have it, and how often
    std::vector<TreeId> trees;  // the distinct subtrees with this label at the top
  };

  static constexpr TreeId kNone = -1, kSeveral = -2;

  Census(Forests& forests, Inclusion& inclusion, int label_count)
      : forests_(forests), inclusion_(inclusion), facts_(label_count) {}

  std::vector<Label> labels;  // those that occur
  const Facts& operator[](Label label) const { return facts_[label]; }

  void read(const Database& database) {
    for (Label label : labels) {
      auto trees = std::move(facts_[label].trees);
      trees.clear();
      facts_[label] = {.trees = std::move(trees)};
    }
    labels.clear();
    seen_.clear();
    for (int tid = 0; tid < database.size(); ++tid) {
      counted_.clear();
      for (ForestId forest : inclusion_[database.transactions[tid]]) {
        forests_.each_label(forest, [&](Label label) {
          if (!counted_.insert(label)) return;
          if (facts_[label].transactions++ == 0) labels.push_back(label);
        });
        read_roots(forest);
      }
    }
  }

 private:
  void read_roots(ForestId forest) {
    roots_.clear();
    for (Copies copies : forests_[forest]) {
      const Label label = forests_.tree(copies.tree).label;
      facts_[label].root = true;
      facts_[label].places += hash_of(forest) * copies.count;
      facts_[label].parent = kSeveral;
      facts_[label].repeated |= !roots_.insert(label) || copies.count > 1;
      if (seen_.insert(copies.tree)) open_.push_back(copies.tree);
    }
    while (!open_.empty()) {
      const TreeId id = open_.back();
      open_.pop_back();
      const auto& tree = forests_.tree(id);
      facts_[tree.label].trees.push_back(id);
      facts_[tree.label].inner |= tree.size > 1;
      for (Copies child : forests_[tree.children]) {
        Facts& below = facts_[forests_.tree(child.tree).label];
        below.nested = true;
        below.places += hash_of(tree.children) * child.count;
        below.parent = below.parent == kNone || below.parent == id ? id : kSeveral;
        if (seen_.insert(child.tree)) open_.push_back(child.tree);
      }
    }
  }

  Forests& forests_;
  Inclusion& inclusion_;
  std::vector<Facts> facts_;
  Marks seen_, counted_, roots_;
  std::vector<TreeId> open_;
};

}  // namespace treemine::embedded
