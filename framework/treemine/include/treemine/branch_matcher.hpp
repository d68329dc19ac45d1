// Matches whole patterns of any kind, bottom up. Patterns share the work on their common branches.
#pragma once

#include <deque>

#include "treemine/assignment.hpp"
#include "treemine/interner.hpp"
#include "treemine/packer.hpp"
#include "treemine/tree.hpp"

namespace treemine {

// Holds the matches, within one scope, of each distinct branch that it has met.
class BranchMatcher {
 public:
  BranchMatcher(const Index& index, Interval scope, bool induced, bool ordered, Monitor monitor)
      : index_(index),
        scope_(scope),
        induced_(induced),
        ordered_(ordered),
        monitor_(monitor),
        packer_(monitor) {}

  // Valid until the next call.
  const std::vector<Node>& root_list(const Tree& pattern) {
    if (held_ > kMostHeld) {
      numbers_ = {};
      branches_.clear();
      held_ = 0;
    }
    branch_at_.resize(pattern.size());
    std::vector<int> children;
    for (int node = pattern.size() - 1; node >= 0; --node) {
      children.clear();
      for (int child = node + 1; child < pattern.end[node]; child = pattern.end[child]) {
        children.push_back(branch_at_[child]);
      }
      if (!ordered_) {
        std::ranges::sort(children, {}, [&](int at) { return std::pair(branches_[at].label, at); });
      }
      branch_at_[node] = branch(pattern.label[node], children);
    }
    return branches_[branch_at_[0]].matches;
  }

  // An image for each pattern node; none if the root cannot map to `root`.
  std::vector<Node> embedding(const Tree& pattern, Node root) {
    if (!std::ranges::binary_search(root_list(pattern), root)) return {};
    std::vector<Node> images(pattern.size(), root);
    for (int node = 0; node < pattern.size(); ++node) place_children(pattern, node, images);
    return images;
  }

  // After `root_list`: the nodes that the branch at a pattern node matches, in preorder.
  const std::vector<Node>& matches(int node) const { return branches_[branch_at_[node]].matches; }

  // After `root_list`: gives the children of `node` their images. Its own is one of its matches.
  void place_children(const Tree& pattern, int node, std::vector<Node>& images) {
    Witness witness;
    fits(branches_[branch_at_[node]].children, images[node], &witness);
    for (int child = node + 1; child < pattern.end[node]; child = pattern.end[child]) {
      const auto own = std::ranges::find(witness, branch_at_[child], &Image::branch);
      images[child] = own->node;
      own->branch = -1;
    }
  }

 private:
  static constexpr size_t kMostHeld = 1 << 23;
  static constexpr size_t kLongestPrefix = 6;
  static constexpr size_t kRare = 16;  // times fewer places than the parent's label has nodes

  struct Branch {
    Label label;
    std::span<const int> children;  // without order: by label, and equal ones side by side
    std::vector<Node> matches;      // in preorder
    // Made when it is first a child. Embedded: the subtrees of the lowest matches, in preorder.
    // Induced: {parent, node} for each match, sorted.
    std::vector<Interval> places;
    mutable size_t cursor = 0;  // where the last look-up in `places` ended: the next is seldom far
  };

  struct Image {
    int branch;
    Node node;
  };
  using Witness = std::vector<Image>;

  // The number of a branch.
  int branch(Label label, std::span<const int> children) {
    key_.assign(children.begin(), children.end());
    key_.push_back(label);
    const int number = numbers_.intern(key_);
    if (number < count(branches_)) return number;
    Branch& made =
        branches_.emplace_back(Branch{label, numbers_[number].first(children.size()), {}, {}});
    if (children.empty()) {
      const auto nodes = index_.nodes(label);
      made.matches.assign(std::ranges::lower_bound(nodes, scope_.begin),
                          std::ranges::lower_bound(nodes, scope_.end));
    } else {
      for (int child : children) list_places(branches_[child]);
      made.matches = candidates(label, children);
      std::erase_if(made.matches, [&](Node node) {
        monitor_.check();
        return !fits(children, node, nullptr);
      });
      made.matches.shrink_to_fit();
    }
    held_ += made.matches.size() + 32;
    return number;
  }

  // The nodes worth trying: those above a rare child, or else those that match with fewer children,
  // as mined patterns share such prefixes.
  std::vector<Node> candidates(Label label, std::span<const int> children) {
    const auto place_count = [&](int child) { return branches_[child].places.size(); };
    const int rarest = std::ranges::min(children, {}, place_count);
    if (place_count(rarest) * kRare < branches_[branch(label, {})].matches.size()) {
      return above(branches_[rarest], label);
    }
    const int prefix = branch(label, children.first(std::min(children.size() - 1, kLongestPrefix)));
    return with_place(branches_[prefix], branches_[children.back()]);
  }

  // The nodes of a label that have a place for `child`, found by climbing from its places.
  std::vector<Node> above(const Branch& child, Label label) const {
    std::vector<Node> found;
    Node from = scope_.begin;  // a node before this is above an earlier place too, or out of scope
    for (const Interval& place : child.places) {
      Node node = induced_ ? place.begin : index_.parent[place.begin];
      for (; node >= from; node = induced_ ? -1 : index_.parent[node]) {
        if (index_.label[node] == label) found.push_back(node);
      }
      from = std::max(from, place.begin + 1);
    }
    std::ranges::sort(found);
    return found;
  }

  // The matches of `prefix` that have a place for `child`.
  std::vector<Node> with_place(const Branch& prefix, const Branch& child) const {
    std::vector<Node> found;
    const Interval *place = child.places.data(), *stop = place + child.places.size();
    for (Node node : prefix.matches) {
      if ((place = gallop(place, stop, induced_ ? node : node + 1)) == stop) break;
      if (place->begin < (induced_ ? node + 1 : index_.end[node])) found.push_back(node);
    }
    return found;
  }

  void list_places(Branch& branch) const {
    if (!branch.places.empty()) return;
    for (Node node : branch.matches) {
      induced_ ? branch.places.push_back({index_.parent[node], node})
               : push_lowest(branch.places, index_.subtree(node));
    }
    if (induced_) std::ranges::stable_sort(branch.places, {}, &Interval::begin);
  }

  // The places of a branch below `node`.
  Intervals places(int branch, Node node) const {
    const auto& all = branches_[branch].places;
    const Interval* stop = all.data() + all.size();
    const Node key = induced_ ? node : node + 1;
    size_t& cursor = branches_[branch].cursor;
    const bool ahead = cursor == 0 || all[cursor - 1].begin < key;
    const Interval* first = gallop(all.data() + (ahead ? cursor : 0), stop, key);
    cursor = first - all.data();
    return {first, gallop(first, stop, induced_ ? node + 1 : index_.end[node])};
  }

  bool fits(std::span<const int> children, Node node, Witness* witness) {
    if (ordered_) return fits_in_order(children, node, witness);
    if (!induced_) return pack(children, node, witness);
    for (size_t first = 0, next = 0; first < children.size(); first = next) {
      const Label label = branches_[children[first]].label;
      while (next < children.size() && branches_[children[next]].label == label) ++next;
      if (!assign(children.subspan(first, next - first), node, witness)) return false;
    }
    return true;
  }

  // Each child takes the first place that is left, which is also the first to end.
  bool fits_in_order(std::span<const int> children, Node node, Witness* witness) const {
    const auto image = [&](Interval place) { return induced_ ? place.end : place.begin; };
    Node from = node + 1;
    for (int child : children) {
      const Intervals own = places(child, node);
      const auto place = std::ranges::lower_bound(own, from, {}, image);
      if (place == own.end()) return false;
      from = index_.end[image(*place)];
      if (witness) witness->push_back({child, image(*place)});
    }
    return true;
  }

  // Makes `distinct_` the distinct children, and `needs_` their copies and places.
  bool list_needs(std::span<const int> children, Node node) {
    distinct_.clear();
    needs_.clear();
    for (int child : children) {
      if (distinct_.empty() || distinct_.back() != child) {
        distinct_.push_back(child);
        needs_.emplace_back(places(child, node), 0);
      }
      ++needs_.back().count;
      if (!needs_.back().possible()) return false;
    }
    return true;
  }

  bool pack(std::span<const int> children, Node node, Witness* witness) {
    if (children.empty()) return true;
    std::vector<Packer::Placed> placed;
    if (!list_needs(children, node) || !packer_.fits(needs_, witness ? &placed : nullptr)) {
      return false;
    }
    for (const auto& one : placed) witness->push_back({distinct_[one.need], one.subtree.begin});
    return true;
  }

  // Children of one label compete for the data's children.
  bool assign(std::span<const int> children, Node node, Witness* witness) {
    if (!list_needs(children, node)) return false;
    if (needs_.size() == 1 && !witness) return true;
    offered_.clear();
    for (const ChildMatches& need : needs_) {
      for (const Interval& place : Intervals(need.next, need.stop)) offered_.push_back(place.end);
    }
    std::ranges::sort(offered_);
    offered_.erase(std::unique(offered_.begin(), offered_.end()), offered_.end());
    assignment_.start(count(offered_));
    for (ChildMatches& need : needs_) {
      monitor_.check();
      const auto fits = [&](int first) {
        Assignment::Word bits = 0;
        for (int at = first; at < std::min(first + 64, count(offered_)); ++at) {
          if (need.next == need.stop || need.next->end != offered_[at]) continue;
          bits |= Assignment::Word{1} << (at - first);
          ++need.next;
        }
        return bits;
      };
      if (!assignment_.add(need.count, fits)) return false;
    }
    for (int branch = 0; witness && branch < count(distinct_); ++branch) {
      Assignment::all_of(assignment_.held(branch), [&](int child) {
        witness->push_back({distinct_[branch], offered_[child]});
        return true;
      });
    }
    return true;
  }

  const Index& index_;
  Interval scope_;
  bool induced_, ordered_;
  Monitor monitor_;
  std::deque<Branch> branches_;
  Interner<int> numbers_;  // of the branches, each written as its children and then its label
  std::vector<int> key_;
  size_t held_ = 0;             // about how many numbers `branches_` holds
  std::vector<int> branch_at_;  // by node of the last pattern
  Packer packer_;
  Assignment assignment_;
  std::vector<int> distinct_;
  std::vector<ChildMatches> needs_;
  std::vector<Node> offered_;
};

}  // namespace treemine
