// Divide and conquer for one root label: from its projection to its rows.
#pragma once

#include <set>

#include "divide.hpp"
#include "subproblem.hpp"
#include "workspace.hpp"

namespace treemine::embedded {

// Each root node of a unit is a transaction, with its children as the forest. Under
// `support=trees` a whole unit is one, with an alternative for each of its root nodes.
class Division {
 public:
  Division(Workspace& space, const RootProjection& root, const Subproblem& subproblem,
           Effort& effort)
      : divider(effort, count(root.projection->names), space.job.minsup),
        space_(space),
        root_(root),
        subproblem_(subproblem),
        data_(*root.projection),
        effort_(effort) {}

  Divider divider;

  void run(Output& output) {
    root_nodes_.resize(data_.units.size());
    each_bit(subproblem_.units(data_).data(), data_.words, [&](int unit) { read(unit); });
    const std::vector<ForestId> covered = covered_forests();
    std::vector<Transaction> others = transactions_;
    std::erase_if(others, [&](const Transaction& transaction) {
      return std::ranges::binary_search(covered, divider.inclusion[transaction.forests][0]);
    });
    const PatternList closed = mine_subproblem(others);
    const std::vector<bool> maximal = divider.combiner.maximal(closed);
    for (int at = 0; at < closed.size(); ++at) {
      if (closed.patterns[at] == kEmptyForest) continue;
      const auto is_held = [&](Label name) {
        return divider.forests.holds(divider.forests[closed.patterns[at]], data_.local(name));
      };
      if (std::ranges::any_of(subproblem_.excluded, is_held)) continue;
      const auto holds_it = [&](ForestId forest) {
        return divider.inclusion.contains(forest, closed.patterns[at]);
      };
      if (std::ranges::any_of(covered, holds_it)) continue;
      ++output.counters[kLocallyClosed];
      output.counters[kLocallyMaximal] += maximal[at];
      report(output, closed.patterns[at], {closed.tidset(at), size_t(closed.words())}, maximal[at]);
    }
  }

 private:
  // Each pair of distinct forests may be compared, which takes up to a tenth of a second for these.
  static constexpr size_t kMostCompared = 512;

  // A node with the root label.
  struct RootNode {
    Interval subtree;
    ForestId children;
  };

  void read(int unit) {
    const Units& units = data_.units;
    Forests& forests = divider.forests;
    auto& roots = root_nodes_[unit];
    std::vector<Copies> trees;  // of the subtrees that have no parent yet, from right to left
    std::vector<Node> begins;
    for (Node node = units.start[unit + 1] - 1; node >= units.start[unit]; --node) {
      while (!begins.empty() && begins.back() < units.end[node]) begins.pop_back();
      const ForestId children = forests.make_forest(std::span(trees).subspan(begins.size()));
      if (units.label[node] == data_.root) roots.push_back({{node, units.end[node]}, children});
      trees.resize(begins.size());
      trees.push_back({forests.make_tree(units.label[node], children), 1});
      begins.push_back(node);
    }
    std::ranges::reverse(roots);
    std::vector<ForestId> options;
    Node done = 0;
    for (const RootNode& root : roots) {
      if (!space_.job.trees) add(unit, {&root.children, 1});
      if (root.subtree.begin < done) continue;
      options.push_back(root.children);
      done = root.subtree.end;
    }
    if (space_.job.trees) add(unit, options);
  }

  // "Subproblems": its closed patterns, and enough with one excluded label to judge them by.
  PatternList mine_subproblem(const std::vector<Transaction>& transactions) {
    Wanted wanted;
    for (Label name : subproblem_.required) wanted = wanted.requiring(data_.local(name));
    if (subproblem_.excluded.empty())
      return divider.mine(transactions, count(transactions_), wanted);
    std::vector<bool> excluded(data_.names.size());
    for (Label name : subproblem_.excluded) {
      require(data_.local(name) >= 0, "the task is not of this job");
      excluded[data_.local(name)] = true;
    }
    const auto mine = [&](Label added, const Wanted& its) {
      const auto kept = [&](Label label) { return label == added || !excluded[label]; };
      return divider.mine(divider.restricted(transactions, kept), count(transactions_), its);
    };
    PatternList found = mine(-1, wanted);
    for (Label name : subproblem_.excluded) {
      const PatternList more = mine(data_.local(name), wanted.requiring(data_.local(name)));
      for (int at = 0; at < more.size(); ++at) found.add(more.patterns[at], more.tidset(at));
    }
    return divider.combiner.closed(found);
  }

  // "Covered transactions": the sorted forests in which no closed pattern occurs. In `s(r(a,b))`
  // and `s(r(a,b,c))` at minsup 2, `a,b` is one: whatever occurs in it has both s nodes above it.
  std::vector<ForestId> covered_forests() {
    const Job& job = space_.job;
    if (job.trees || space_.settings.survey || !root_.extends_upward) return {};
    const auto labels =
        space_.root_extensions.labels_above_all(data_.names[data_.root], data_.units.origins);
    if (labels.empty()) return {};
    std::map<std::pair<int, ForestId>, std::set<Node>> above;  // by size and forest: the s nodes
    for (int unit = 0; unit < data_.units.size(); ++unit) {
      if (root_nodes_[unit].empty()) continue;
      const auto origins = data_.units.origins_of(unit);
      for (size_t at = 0; at < origins.size(); ++at) {
        const ForestId forest = root_nodes_[unit][at % root_nodes_[unit].size()].children;
        auto& nodes = above[{divider.forests.size(forest), forest}];
        if (above.size() > kMostCompared) return {};
        for (Node node = origins[at]; node >= 0 && count(nodes) < job.minsup;) {
          if (job.index->label[node] == labels[0]) nodes.insert(node);
          node = job.index->parent[node];
          effort_.spend(1);
        }
      }
    }
    std::vector<ForestId> covered;
    for (auto own = above.begin(); own != above.end(); ++own) {
      std::set<Node> nodes;
      for (auto other = own; other != above.end() && count(nodes) < job.minsup; ++other) {
        if (!divider.inclusion.contains(other->first.second, own->first.second)) continue;
        nodes.insert(other->second.begin(), other->second.end());
        effort_.spend(4 * other->second.size());
      }
      if (count(nodes) >= job.minsup) covered.push_back(own->first.second);
    }
    std::ranges::sort(covered);
    return covered;
  }

  void add(int unit, std::span<const ForestId> options) {
    transactions_.push_back(
        {divider.inclusion.any_of(options), data_.units.weight[unit], count(transactions_)});
    units_.push_back(unit);
  }

  void report(Output& output, ForestId children, std::span<const Word> tids, bool maximal) {
    Forests& forests = divider.forests;
    const TreeId id = forests.make_tree(data_.root, children);
    const int size = forests.tree(id).size;
    if (!space_.wanted(data_, size, [&](Label label) { return forests.holds(id, label); })) return;
    int support = 0;
    each_bit(tids.data(), count(tids), [&](int tid) { support += transactions_[tid].weight; });
    if (root_.extends_upward) locate(children, tids, support);
    const auto tree = [&] {
      Tree pattern;
      forests.write(forests.only(id), pattern, -1);
      return pattern;
    };
    space_.report(
        output, data_, root_.extends_upward ? &roots_ : nullptr, support, size,
        [&] { return !maximal; }, tree);
  }

  void locate(ForestId children, std::span<const Word> tids, int support) {
    roots_.reset(data_, support);
    std::vector<Interval> lowest;
    int last = -1;
    each_bit(tids.data(), count(tids), [&](int tid) {
      if (std::exchange(last, units_[tid]) == units_[tid]) return;
      const auto& roots = root_nodes_[last];
      lowest.clear();
      for (int at = 0; at < count(roots); ++at) {
        // Under root support, `tid` is that of the unit's top node: it matches if any node does.
        const bool matches =
            !space_.job.trees
                ? has_bit(tids.data(), tid + at)
                : roots.size() == 1 || divider.inclusion.contains(roots[at].children, children);
        if (matches) push_lowest(lowest, roots[at].subtree);
      }
      roots_.add(data_, last, [&](Node node) {
        return std::ranges::binary_search(lowest, node, {}, &Interval::begin);
      });
    });
    effort_.spend(roots_.lowest.size() / 4);
  }

  Workspace& space_;
  const RootProjection& root_;
  const Subproblem& subproblem_;
  const Projection& data_;
  Effort& effort_;
  std::vector<std::vector<RootNode>> root_nodes_;  // by unit, in preorder
  std::vector<Transaction> transactions_;
  std::vector<int> units_;  // by transaction
  RootList roots_{};        // of the pattern being reported
};

}  // namespace treemine::embedded
