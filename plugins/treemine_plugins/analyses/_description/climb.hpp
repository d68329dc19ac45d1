// The search for a pattern of high gain around some data nodes (docs/explain.md, "The search").
#pragma once

#include "trimming.hpp"

namespace treemine {

// The best pattern met, with its worth as estimated from the matches that were followed.
struct Proposal {
  Tree pattern;
  double worth = 0;
};

// Starts from one node that matches a seed's nodes, and goes from common patterns to rare ones.
// It adds all that every match shares, weighs that pattern, and then takes the extension that
// promises most, with the matches that have it. Further climbs start from the matches left behind.
class Climber {
 public:
  Climber(Description& description, Style style, int least_support)
      : description_(description), style_(std::move(style)), least_support_(least_support) {}

  // Called once. `seed` has nodes of one label, in preorder.
  Proposal propose(std::vector<Node> seed) {
    std::erase_if(seed, [&](Node node) { return description_.covered(node); });
    std::vector<Node> roots = sample(seed);
    scale_ = std::max(1.0, static_cast<double>(seed.size()) / kSample);
    least_support_ = std::max<int>(std::ceil(least_support_ / scale_), scale_ > 1 ? 4 : 2);
    for (int climbs = 0; climbs < kMostClimbs && count(roots) >= least_support_; ++climbs) {
      if (ceiling(count(roots) * scale_) <= best_.worth) break;
      const std::vector<Node> reached = climb(roots);
      std::erase_if(roots, [&](Node node) { return std::ranges::binary_search(reached, node); });
    }
    return best_;
  }

  std::int64_t steps = 0;  // data nodes looked at

 private:
  static constexpr int kMostClimbs = 3;  // a fourth seldom finds a better pattern
  static constexpr int kSample = 256;    // matches followed; a share of 2% still has five of them
  static constexpr int kLargest = 400;   // nodes of a pattern
  static constexpr std::int64_t kMostSteps = 2'000'000;  // of one climb: a tenth of a second or so
  static constexpr double kHope = 8;  // bits that each match is expected to gain later

  // One node from each of `kSample` equal stretches, at no fixed stride, as data may be periodic.
  static std::vector<Node> sample(const std::vector<Node>& seed) {
    if (count(seed) <= kSample) return seed;
    std::vector<Node> drawn;
    for (size_t at = 0; at < kSample; ++at) {
      const size_t from = seed.size() * at / kSample, to = seed.size() * (at + 1) / kSample;
      drawn.push_back(seed[from + (at * at * 7919 + at) % 10007 % (to - from)]);
    }
    return drawn;
  }

  // Returns the nodes of `roots` that are in the matches of the best pattern of this climb.
  std::vector<Node> climb(const std::vector<Node>& roots) {
    Draft draft(description_, style_, roots);
    std::vector<char> reached;
    double most = 0;
    do {
      while (has_room(draft) && step(draft, draft.matches())) continue;
      Matched found = Trimmer(description_, style_, draft).trimmed();
      found.scale = scale_ - (scale_ - 1) / std::sqrt(draft.matches());  // a lucky sample misleads
      steps += count(found.images);
      const Gain gain = description_.gain(found);
      const bool only_an_edge = !description_.stage.flat && found.pattern.size() < 3;
      const bool needs_no_wrappers = style_.wrappers && 4 * gain.wrapped < found.matches();
      const double worth = only_an_edge || needs_no_wrappers || gain.bits <= 0 ? 0 : gain.worth;
      if (worth > most) reached = draft.alive();
      if (worth > best_.worth) best_ = {std::move(found.pattern), worth};
      most = std::max(most, worth);
    } while (has_room(draft) && ceiling(draft.matches() * scale_) > best_.worth &&
             step(draft, least_support_));
    steps += draft.steps();
    if (reached.empty()) reached = draft.alive();
    std::vector<Node> nodes;
    for (int match = 0; match < count(roots); ++match) {
      if (reached[match]) nodes.push_back(roots[match]);
    }
    return nodes;
  }

  // No pattern with this many matches is likely to be worth more.
  double ceiling(double matches) const { return matches * description_.earned(kLargest * 8); }

  static bool has_room(const Draft& draft) {
    return count(draft.nodes()) < kLargest && draft.steps() < kMostSteps;
  }

  // Takes the most promising extension that keeps `least` matches, if there is one.
  bool step(Draft& draft, int least) {
    const Label root = draft.nodes()[draft.root()].label;
    const bool lossless = least == draft.matches();
    const double held = lossless ? 0 : Trimmer(description_, style_, draft).bits();
    const auto promise = [&](Label top, int matches, double added) {
      if (lossless) return added;
      const double lift = held + added - description_.pointer(top, matches * scale_);
      return matches * description_.earned(std::max(0.0, lift) + kHope);
    };
    const Extension* best = nullptr;
    double most = -1;
    for (const Extension& extension : draft.extensions()) {
      if (extension.support < least) continue;
      if (extension.fresh == 0 && draft.covered() > kMostCovered && !style_.whole) continue;
      const double added = extension.price * extension.fresh / extension.support;
      if (!lossless && added < 0.25) continue;
      const double own = promise(root, extension.support, added);
      if (own > most) std::tie(best, most) = std::pair(&extension, own);
    }
    steps += count(draft.extensions()) + (lossless ? 0 : count(draft.nodes()) * draft.matches());
    if (!best || !lossless) {
      std::vector<Node> above = draft.best_new_root(scale_ > 1);
      const int matches = count(above) - static_cast<int>(std::ranges::count(above, -1));
      if (matches >= least) {
        const Label label = description_.index().label[std::ranges::max(above)];
        if (promise(label, matches, description_.price({label, -1}, root, 1)) > most) {
          draft.add_root(std::move(above));
          return true;
        }
      }
    }
    if (best) draft.extend(*best);
    return best;
  }

  Description& description_;
  Style style_;
  int least_support_;  // among the matches that are followed
  double scale_ = 1;   // how many nodes of the seed each of those stands for
  Proposal best_;
};

}  // namespace treemine
