// The leaves that can be added on a pattern's rightmost path, each with its occurrences.
#pragma once

#include "treemine/job.hpp"

namespace treemine::rightmost {

// What support counts: a tree or a root node, standing for `weight` equal ones. Whatever supports
// it supports the transaction `above` too, which is an earlier one, or -1.
struct Transaction {
  int weight, above = -1;
};

// A set of labels, modulo 64. It may seem to hold a label that it was never given, which costs some
// counting and never a pattern.
using LabelBits = std::uint64_t;
constexpr LabelBits kAllLabels = ~LabelBits{0};

inline LabelBits bit_of(Label label) { return LabelBits{1} << (label & 63); }

// A frequent leaf.
struct CountedCandidate {
  int parent;
  Label label;
  int support;
  bool everywhere;    // it fits under every image of its parent
  size_t begin, end;  // its part of `CountedCandidates::occurrences`
};

// The candidates of one pattern, the deepest parents first. Unlike those of the embedded unordered
// search, they are counted already: each is frequent, and has its occurrences in the order of the
// data.
template <class Occurrence>
struct CountedCandidates {
  std::vector<CountedCandidate> leaves;
  std::vector<Occurrence> occurrences;
  // By node of the rightmost path, from the root: the labels, modulo 64, of all the frequent leaves
  // that the pattern or a descendant can have under it.
  std::vector<LabelBits> labels;

  void clear() {
    leaves.clear();
    labels.clear();
    occurrences.clear();
  }

  std::span<Occurrence> of(const CountedCandidate& leaf) {
    return {occurrences.data() + leaf.begin, occurrences.data() + leaf.end};
  }
};

}  // namespace treemine::rightmost
