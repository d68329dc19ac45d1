// Counts the leaves that can be added under one pattern node.
#pragma once

#include "candidates.hpp"

namespace treemine::rightmost {

// Sorts the data nodes that could be the next child of one pattern node by their labels, and counts
// each label's support (the "occurrence deliver" of LCM). It is empty between two deliveries.
// `Occurrence::up` numbers the image of the parent.
//
// At minsup 2, let one image offer b, c, b and a second, in another transaction, b. Then b becomes
// a candidate with support 2 and three occurrences, which is `everywhere`; and c is forgotten.
template <class Occurrence>
class Delivery {
 public:
  explicit Delivery(int minsup) : minsup_(minsup) {}

  std::int64_t computed = 0;  // how many labels were counted

  void start(int labels, std::span<const Transaction> transactions) {
    if (count(bins_) < labels) bins_.resize(labels);
    transactions_ = transactions;
  }

  // Nodes must come in the order of the data. Transactions and images are numbered in that order
  // too, so one that is later than all that a label has seen is new to it.
  void add(Label label, int transaction, const Occurrence& occurrence) {
    Bin& bin = bins_[label];
    TREEMINE_ASSERT(transactions_[transaction].above < transaction);
    if (bin.size++ == 0) labels_.push_back(label);
    for (int at = transaction; at > bin.transaction; at = transactions_[at].above) {
      bin.support += transactions_[at].weight;
    }
    bin.transaction = std::max(bin.transaction, transaction);
    bin.images += occurrence.up > bin.image;
    bin.image = std::max(bin.image, occurrence.up);
    pending_.push_back({label, occurrence});
  }

  // The least label that each of so many images has offered, or -1. Where images nest, it may miss
  // a label that only the inner one was given, which costs a visit and never a pattern.
  Label first_everywhere(int images) const {
    Label first = -1;
    for (Label label : labels_) {
      if (bins_[label].images == images && (first < 0 || label < first)) first = label;
    }
    return first;
  }

  // Makes a candidate of each frequent label from `least` to `most`. Returns all frequent ones.
  LabelBits deliver(int parent, int images, CountedCandidates<Occurrence>& into, Label least = 0,
                    Label most = INT32_MAX) {
    const size_t begin = into.occurrences.size();
    size_t end = begin;
    LabelBits frequent = 0;
    for (Label label : labels_) {
      Bin& bin = bins_[label];
      if (bin.support < minsup_) continue;
      frequent |= bit_of(label);
      if (label < least || label > most) continue;
      into.leaves.push_back(
          {parent, label, bin.support, bin.images == images, end, end + bin.size});
      bin.next = static_cast<std::int64_t>(end);
      end += bin.size;
    }
    if (end > begin) {
      into.occurrences.resize(end);
      for (const Pending& node : pending_) {
        std::int64_t& next = bins_[node.label].next;
        if (next >= 0) into.occurrences[next++] = node.occurrence;
      }
    }
    computed += count(labels_);
    for (Label label : labels_) bins_[label] = {};
    labels_.clear();
    pending_.clear();
    return frequent;
  }

 private:
  // What has been offered with one label.
  struct Bin {
    int size = 0, support = 0, images = 0;
    int transaction = -1, image = -1;  // the last that were counted
    std::int64_t next = -1;            // where its next occurrence goes
  };

  struct Pending {
    Label label;
    Occurrence occurrence;
  };

  int minsup_;
  std::span<const Transaction> transactions_;
  std::vector<Bin> bins_;
  std::vector<Label> labels_;
  std::vector<Pending> pending_;
};

}  // namespace treemine::rightmost
