// How many bits a pattern saves in describing the data's labels (docs/results.md, "The digest").
#pragma once

#include <cmath>
#include <memory>
#include <utility>

#include "embedder.hpp"

namespace treemine {

// Holds one embedding at each root of each candidate, and what the candidates taken so far have
// saved at each data node. Savings only grow, so the gain of a candidate only falls.
class Cover {
 public:
  explicit Cover(std::shared_ptr<const Index> index)
      : index_(std::move(index)),
        saved_(index_->size()),
        covered_(index_->size()),
        claimed_by_(index_->size(), -1) {
    for (Label label = 0; label < index_->labels(); ++label) {
      const double share = static_cast<double>(index_->nodes(label).size()) / index_->size();
      label_bits_.push_back(static_cast<float>(-std::log2(share)));
      log_absent_.push_back(static_cast<float>(std::log1p(-share)));
    }
  }

  // The next candidate: the pattern that `embedder` has just matched at `roots`.
  void add(Embedder& embedder, std::span<const Node> roots) {
    const Tree& pattern = embedder.pattern();
    const int number = count(candidates_);
    Candidate& made = candidates_.emplace_back();
    if (roots.empty()) return;
    made.size = pattern.size();
    made.places = count(index_->nodes(pattern.label[0]));
    const std::vector<float> weight = weights(pattern);
    made.uses.reserve(roots.size() * pattern.size());
    for (auto root = roots.rbegin(); root != roots.rend(); ++root) {  // inner matches claim first
      const auto& images = embedder.embed(*root);
      made.uses.push_back({*root, 0});
      for (int node = 1; node < pattern.size(); ++node) {
        const bool first = std::exchange(claimed_by_[images[node]], number) != number;
        const float own = first ? bits(images[pattern.parent[node]], images[node]) : 0;
        made.uses.push_back({images[node], own * weight[node]});
      }
    }
  }

  // The bits that taking a candidate would save.
  double gain(int number) { return best_usage(candidates_.at(number)).gain; }

  // How many of a candidate's nodes are in no match of those taken.
  int fresh_nodes(int number) const {
    const auto& uses = candidates_.at(number).uses;
    return static_cast<int>(
        std::ranges::count_if(uses, [&](Use use) { return !covered_[use.node]; }));
  }

  // Takes a candidate, which is empty afterwards. Each match's pointer is charged to its nodes, so
  // that a larger pattern, which makes the pointer needless, wins it back.
  void take(int number) {
    const Candidate taken = std::exchange(candidates_.at(number), {});
    const Usage usage = best_usage(taken);
    for (size_t first = 0; first < taken.uses.size(); first += taken.size) {
      const std::span match(taken.uses.data() + first, taken.size);
      const float own = saving(match);
      const float kept = own >= usage.least ? std::max(0.f, 1 - usage.pointer / own) : 0;
      for (Use use : match) {
        saved_[use.node] += kept * std::max(0.f, use.bits - saved_[use.node]);
        covered += !std::exchange(covered_[use.node], true);
      }
    }
  }

  int covered = 0;  // data nodes in a match of a taken candidate

 private:
  // An image, and the bits that it need not be described with.
  struct Use {
    Node node;
    float bits;
  };

  struct Candidate {
    int size = 0;           // of the pattern
    int places = 0;         // data nodes with its root's label
    std::vector<Use> uses;  // `size` for each match
  };

  // The matches that save at least `least` are used, and each costs `pointer` bits to point at.
  struct Usage {
    double gain = 0;
    float least = INFINITY, pointer = 0;
  };

  // A repeat tells little: each of equal siblings, with all below it, counts half of the last.
  // For a(b(c),b(c),d) the weights are 1, 1, 1, 1/2, 1/2, 1.
  static std::vector<float> weights(const Tree& pattern) {
    std::vector<float> weight(pattern.size(), 1);
    for (int node = 0; node < pattern.size(); ++node) {
      pattern.children(node, [&](EqualSiblings equal) {
        for (int k = 0, copy = equal.node; k < equal.count; ++k, copy = pattern.end[copy]) {
          weight[copy] = std::ldexp(weight[node], -k);
        }
      });
    }
    return weight;
  }

  // A child saves its whole label. A deeper node saves only as much as it is unlikely that the
  // label is anywhere below `above`: at 5% of all nodes, 4.3 bits as a child and 0.6 among 20.
  float bits(Node above, Node node) const {
    const Label label = index_->label[node];
    if (index_->parent[node] == above) return label_bits_[label];
    const auto below = static_cast<float>(index_->end[above] - above - 1);
    return -std::log2(1 - std::exp(below * log_absent_[label]));
  }

  float saving(std::span<const Use> match) const {
    float sum = 0;
    for (Use use : match) sum += std::max(0.f, use.bits - saved_[use.node]);
    return sum;
  }

  // Pointing at u of n places costs log2 C(n, u) bits. Tries each u, the best matches first.
  Usage best_usage(const Candidate& candidate) {
    savings_.clear();
    for (size_t first = 0; first < candidate.uses.size(); first += candidate.size) {
      const float own = saving(std::span(candidate.uses.data() + first, candidate.size));
      if (own > 0) savings_.push_back(own);
    }
    std::ranges::sort(savings_, std::greater());
    Usage best;
    double sum = 0, pointers = 0;
    for (int used = 1; used <= count(savings_); ++used) {
      sum += savings_[used - 1];
      pointers += std::log2(static_cast<float>(candidate.places - used + 1) / used);
      if (sum - pointers <= best.gain) continue;
      best = {sum - pointers, savings_[used - 1], static_cast<float>(pointers / used)};
    }
    return best;
  }

  std::shared_ptr<const Index> index_;
  std::vector<float> label_bits_, log_absent_;  // by label: -log2 p and ln(1 - p)
  std::vector<float> saved_;
  std::vector<char> covered_;
  std::vector<int> claimed_by_;  // by data node: the last candidate that counted its bits
  std::vector<Candidate> candidates_;
  std::vector<float> savings_;
};

}  // namespace treemine
