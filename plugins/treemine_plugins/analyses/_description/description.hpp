// The bits that a pattern saves in describing the data (docs/explain.md, "The score").
#pragma once

#include <utility>

#include "prices.hpp"
#include "treemine/tree.hpp"

namespace treemine {

// Between a node and its child in an embedded pattern. With more, a match is a matter of chance.
constexpr int kMostWrappers = 2;

// A pattern with one embedding at each of some roots, which are in preorder.
struct Matched {
  Tree pattern;
  std::vector<Node> images;  // `pattern.size()` for each match
  double scale = 1;          // how many matches in the data each of these stands for

  int matches() const { return pattern.size() ? count(images) / pattern.size() : 0; }
  std::span<const Node> match(int number) const {
    return std::span(images).subspan(static_cast<size_t>(number) * pattern.size(), pattern.size());
  }
};

// What a pattern would add to those taken.
struct Gain {
  double bits = 0;     // saved, less the cost of the pattern and of pointing at its matches
  double worth = 0;    // the same as a reader values it, by which rows are chosen
  double novelty = 0;  // the share of its matches' bits that no pattern taken has saved
  int fresh = 0;       // data nodes in its matches, and in no match of a pattern taken
  int wrapped = 0;     // matches with a wrapper between two of their nodes
  int loose = 0;       // matches with more than `kMostWrappers` there
};

// What the score knows of the data beside its trees.
struct Scoring {
  // The first node of each tree and of each document. Further matches in one of them are worth less
  // and less. Either is empty where there are too few to tell.
  std::vector<Node> trees, documents;
  bool grandparents = true;  // whether a conditional price knows two labels above a node, or one
  double toll = 0;           // conditional bits of each match that count as the grammar's
};

// How nodes are priced while some of the rows are chosen.
struct Stage {
  bool flat = true;         // whether they have their flat prices, or their conditional ones
  double ample = INFINITY;  // bits of a match, past which more are worth under half
};

// The data, described by the patterns taken so far. A node that is in a match of one of them is
// covered, and saves nothing again. So the gain of a pattern only falls, or nearly so.
class Description {
 public:
  Description(const Index& index, Scoring scoring, Monitor monitor)
      : index_(index),
        prices_(index, monitor),
        scoring_(std::move(scoring)),
        covered_(index.size()),
        claimed_(index.size()) {}

  Stage stage;

  const Index& index() const { return index_; }
  const Prices& prices() const { return prices_; }
  bool covered(Node node) const { return covered_[node]; }

  // Of a pattern node that is the `copy`th of its label among its siblings.
  double price(Context context, Label label, int copy) const {
    if (!scoring_.grandparents) context.grandparent = -1;
    return stage.flat ? prices_.flat(label) : prices_.blended(context, label, copy);
  }

  // How much of its price such a node earns, with all below it. Further members of a list tell
  // little, so each counts half of the last. Under a grammar, two operands are not yet a list.
  double weight(int copy) const { return std::ldexp(1, -std::max(0, copy - (stage.flat ? 1 : 2))); }

  // Each match's share of the bits that say which nodes of the root's label are the matches.
  double pointer(Label root, double matches) const {
    const double places = count(index_.nodes(root)), others = places - matches;
    if (others < 0.5) return 0;
    return bits_of(places / matches) + std::log2(places / others) * others / matches;
  }

  // What a match is worth that saves `bits`. They count ever less, so that an idiom of thirty
  // places comes before a long function that was copied five times.
  double earned(double bits) const {
    bits = std::max(0.0, stage.flat ? bits : bits - scoring_.toll);
    return std::isinf(stage.ample) ? bits : stage.ample * std::log1p(bits / stage.ample);
  }

  Gain gain(const Matched& found) {
    const Tree& pattern = found.pattern;
    Gain gain;
    if (found.matches() == 0) return gain;
    const std::vector<double> own = node_prices(pattern);
    double fresh = 0, all = 0;
    savings_.assign(found.matches(), 0);
    ++claim_;
    for (int number = found.matches() - 1; number >= 0; --number) {  // inner matches claim first
      const auto images = found.match(number);
      int wrappers = 0;
      for (int node = 0; node < pattern.size(); ++node) {
        const Node image = images[node], above = node ? images[pattern.parent[node]] : -1;
        if (node) wrappers = std::max(wrappers, wrappers_between(above, image));
        if (std::exchange(claimed_[image], claim_) == claim_) continue;
        const double bits = node ? at_image(own[node], above, image) : 0;
        all += bits;
        if (covered_[image]) continue;
        savings_[number] += bits;
        ++gain.fresh;
      }
      fresh += savings_[number];
      gain.wrapped += wrappers > 0;
      gain.loose += wrappers > kMostWrappers;
    }
    gain.novelty = all ? fresh / all : 0;
    add_up(found, gain);
    return gain;
  }

  void take(const Matched& found) {
    for (Node image : found.images) covered_[image] = true;
  }

 private:
  static constexpr double kShapeBits = 2;  // of a pattern's node, as in balanced brackets
  static constexpr double kGlance = 30;    // nodes of an idiom; a larger one is harder to take in

  // Counts how many of some nodes, which come in preorder, fall into one part of the data.
  struct Run {
    std::span<const Node> starts;
    std::ptrdiff_t part = -1;
    int length = 0;

    // 1 for the first node of a part, 2 for the next; always 1 if there are no parts.
    int next(Node node) {
      const auto own = std::ranges::upper_bound(starts, node) - starts.begin();
      return length = std::exchange(part, own) == own && own ? length + 1 : 1;
    }
  };

  // Of each node of a pattern, weighted. The root has none.
  std::vector<double> node_prices(const Tree& pattern) const {
    std::vector<double> weights(pattern.size(), 1), own(pattern.size());
    std::unordered_map<Label, int> copies;
    for (int node = 0; node < pattern.size(); ++node) {
      if (pattern.leaf(node)) continue;
      const Context context{pattern.label[node], node ? pattern.label[pattern.parent[node]] : -1};
      copies.clear();
      for (int child = node + 1; child < pattern.end[node]; child = pattern.end[child]) {
        const int copy = ++copies[pattern.label[child]];
        weights[child] = weights[node] * weight(copy);
        own[child] = weights[child] * price(context, pattern.label[child], copy);
      }
    }
    return own;
  }

  // As far as it matters.
  int wrappers_between(Node above, Node image) const {
    int wrappers = 0;
    while ((image = index_.parent[image]) != above && wrappers <= kMostWrappers) ++wrappers;
    return wrappers;
  }

  // The price of a pattern node at one of its images, which may lie below wrappers.
  double at_image(double price, Node above, Node image) const {
    const Node parent = index_.parent[image];
    if (parent == above) return price;
    const Label label = index_.label[image];
    price = std::min(price, prices_.somewhere_below(above, label));
    return stage.flat ? price
                      : std::min(price, this->price(prices_.context_below(parent), label, 1));
  }

  // From `savings_`: what the matches save, less their pointers and the pattern itself. The pattern
  // costs more than its best match is worth, so that one copy of a long text is no finding.
  void add_up(const Matched& found, Gain& gain) const {
    const double most = std::ranges::max(savings_);
    const auto used = std::ranges::count_if(savings_, [&](double own) { return 2 * own >= most; });
    const double each = pointer(found.pattern.label[0], used * found.scale);
    Run in_tree{scoring_.trees}, in_document{scoring_.documents};
    double saved = 0, worth = 0;
    for (int number = 0; number < found.matches(); ++number) {
      const double bits = savings_[number] - each;
      saved += std::max(0.0, bits);
      if (savings_[number] == 0 || earned(bits) <= 0) continue;
      const Node root = found.match(number)[0];
      const int of_tree = in_tree.next(root);
      if (of_tree == 1) in_document.next(root);
      worth += earned(bits) /
               (stage.flat ? std::sqrt(of_tree) : of_tree * std::sqrt(in_document.length));
    }
    const double written = most + kShapeBits * found.pattern.size();
    gain.bits = saved * found.scale - written;
    worth = worth * found.scale - (stage.flat ? 1.5 : 2) * earned(written);
    const double ease = std::min(1.0, kGlance / found.pattern.size());
    worth *= stage.flat ? std::sqrt(gain.novelty) : gain.novelty * std::sqrt(ease);
    gain.worth = std::round(16 * worth) / 16;
  }

  const Index& index_;
  Prices prices_;
  Scoring scoring_;
  std::vector<char> covered_;
  std::vector<std::int64_t> claimed_;  // by data node: the last `claim_` that counted its bits
  std::int64_t claim_ = 0;
  std::vector<double> savings_;  // by match of the pattern at hand
};

}  // namespace treemine
