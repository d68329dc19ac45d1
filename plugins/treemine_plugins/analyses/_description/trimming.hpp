// From a draft to the pattern that is worth showing of it.
#pragma once

#include "draft.hpp"

namespace treemine {

// Nodes of earlier rows that a row repeats as context. If it has more, it keeps only those that
// lead to something new.
constexpr int kMostCovered = 8;

// A draft takes in all that its matches share, and some of that only stands in a reader's way:
// the nodes above what the pattern is about, blank places, and much that earlier rows have shown.
class Trimmer {
 public:
  Trimmer(const Description& description, const Style& style, const Draft& draft)
      : description_(description),
        style_(style),
        draft_(draft),
        nodes_(draft.nodes()),
        branches_(nodes_.size()) {
    measure(draft.root(), 0, 1);
  }

  // The fresh bits of the whole draft, in its mean match.
  double bits() const { return branches_[draft_.root()].bits; }

  // Empty if the style allows no part of the draft.
  Matched trimmed() const {
    const int root = best_root();
    Matched made;
    if (root < 0) return made;
    std::vector<int> kept;
    write(root, -1, !style_.whole && branches_[root].covered > kMostCovered, made.pattern, kept);
    std::vector<std::pair<Node, int>> roots;
    draft_.each_match([&](int match) { roots.emplace_back(nodes_[root].images[match], match); });
    std::ranges::sort(roots);
    for (auto [image, match] : roots) {
      for (int node : kept) made.images.push_back(nodes_[node].images[match]);
    }
    return made;
  }

 private:
  // The share of the whole draft's bits for which one of its branches will do.
  static constexpr double kEnough = 0.8, kEnoughOfSchema = 0.98;

  // A pattern node with all that is kept below it.
  struct Branch {
    std::vector<int> children;  // in the order of the pattern
    std::uint64_t hash = 0;     // equal for equal branches
    double bits = 0;            // fresh, in the mean match, without the node's own
    double own = 0;             // the same, of the node alone
    int size = 1, covered = 0;  // nodes, and those that are covered in most matches
    bool blank = false;  // a leaf that stands for a subtree, and only repeats its parent's label
  };

  void measure(int node, double price, double weight) {
    const Index& index = description_.index();
    const Label label = nodes_[node].label;
    const int parent = nodes_[node].parent;
    Branch& branch = branches_[node];
    int fresh = 0, inner = 0, first = -1;
    draft_.each_match([&](int match) {
      fresh += !description_.covered(nodes_[node].images[match]);
      inner += index.end[nodes_[node].images[match]] > nodes_[node].images[match] + 1;
      first = match;
    });
    branch.own = price * fresh / draft_.matches();
    branch.covered = 2 * fresh < draft_.matches();
    std::unordered_map<Label, int> copies;
    for (int child : nodes_[node].children) {
      const Label name = nodes_[child].label;
      const Context context{label, parent < 0 ? -1 : nodes_[parent].label};
      const int copy = ++copies[name];
      const double own = weight * description_.weight(copy);
      measure(child, own * description_.price(context, name, copy), own);
      if (branches_[child].blank) continue;
      branch.children.push_back(child);
      branch.bits += branches_[child].bits + branches_[child].own;
      branch.size += branches_[child].size;
      branch.covered += branches_[child].covered;
    }
    std::ranges::sort(branch.children, {}, [&](int child) {
      return std::pair(style_.ordered ? 0 : branches_[child].hash, nodes_[child].images[first]);
    });
    branch.hash = static_cast<std::uint64_t>(label);
    for (int child : branch.children) branch.hash = hash_of(branch.hash + 1, branches_[child].hash);
    branch.blank = parent >= 0 && branch.children.empty() && inner == draft_.matches() &&
                   label == nodes_[parent].label;
  }

  // Whether a branch is the whole subtree in most of its matches.
  bool is_whole(int node) const {
    int whole = 0;
    draft_.each_match([&](int match) {
      const Node image = nodes_[node].images[match];
      whole += description_.index().end[image] - image == branches_[node].size;
    });
    return 2 * whole > draft_.matches();
  }

  double lift(int node) const {
    return branches_[node].bits - description_.pointer(nodes_[node].label, draft_.matches());
  }

  // The smallest branch that tells nearly as much as any.
  int best_root() const {
    std::vector<int> fit;
    for (int node = 0; node < count(nodes_); ++node) {
      if (!style_.whole || is_whole(node)) fit.push_back(node);
    }
    if (fit.empty()) return -1;
    int best = std::ranges::max(fit, {}, [&](int node) { return lift(node); });
    const double enough =
        (description_.stage.flat || style_.whole ? kEnoughOfSchema : kEnough) * lift(best);
    for (int node : fit) {
      if (lift(node) >= enough && branches_[node].size < branches_[best].size) best = node;
    }
    return best;
  }

  void write(int node, int above, bool only_fresh, Tree& pattern, std::vector<int>& kept) const {
    const int number = pattern.size();
    pattern.push(above, nodes_[node].label);
    kept.push_back(node);
    for (int child : branches_[node].children) {
      if (only_fresh && branches_[child].covered == branches_[child].size) continue;
      write(child, number, only_fresh, pattern, kept);
    }
  }

  const Description& description_;
  const Style& style_;
  const Draft& draft_;
  const std::vector<Draft::PatternNode>& nodes_;
  std::vector<Branch> branches_;  // by node of the draft
};

}  // namespace treemine
