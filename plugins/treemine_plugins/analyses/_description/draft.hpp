// A pattern that grows, with one embedding in each of its matches, and the ways to extend it.
#pragma once

#include <utility>

#include "description.hpp"
#include "treemine/hash.hpp"

namespace treemine {

// Calls `visit(span)` for each run of items that have the same key.
template <class Item, class Key, class Visit>
void each_run(std::span<Item> items, Key&& key, Visit&& visit) {
  for (size_t first = 0, last = 0; first < items.size(); first = last) {
    while (last < items.size() && key(items[last]) == key(items[first])) ++last;
    visit(items.subspan(first, last - first));
  }
}

// Which patterns a search may make.
struct Style {
  int wrappers = 0;  // the most that an edge may skip
  bool ordered = false;
  bool whole = false;        // only patterns that are whole subtrees, with nothing left open
  std::vector<Label> muted;  // labels that no pattern has
};

// One more branch: a path of labels below a pattern node.
struct Extension {
  // The path runs from `head` to `tail` in one match.
  struct Place {
    int match;
    Node head, tail;
  };

  int below;                  // the pattern node
  std::vector<Label> path;    // from the top
  std::vector<Place> places;  // by match
  int support = 0;            // matches that have a place
  double fresh = 0;           // of those, how many end in an uncovered node; half below a wrapper
  double price = 0;           // of the path's nodes
  bool wrapped = false;       // whether any place lies below a wrapper
};

// Each match keeps the embedding that it first got, and so may be lost where another would have
// gone on: `matches()` is at most the true number. Extensions are whole paths, as a path to a rare
// label nearly always tells a node from its siblings. With the data a(b(c),b(d)) and the draft a,
// they are b, b(c) and b(d); after b(d) is added, b and b(c) are left, each with one place.
//
// The data below a pattern node's images is read once, when the node is added. From then on its
// extensions only lose places: to a sibling that takes them, or with a match that is dropped.
class Draft {
 public:
  // `roots` have one label.
  Draft(const Description& description, const Style& style, std::span<const Node> roots)
      : description_(description),
        index_(description.index()),
        style_(style),
        alive_(roots.size(), true),
        matches_(count(roots)) {
    nodes_.push_back({index_.label[roots[0]], -1, {}, {roots.begin(), roots.end()}});
    list_extensions(0);
  }

  struct PatternNode {
    Label label;
    int parent;
    std::vector<int> children;
    std::vector<Node> images;  // by match, dropped ones too
  };

  const std::vector<PatternNode>& nodes() const { return nodes_; }
  int root() const { return root_; }
  int matches() const { return matches_; }
  const std::vector<char>& alive() const { return alive_; }
  const std::vector<Extension>& extensions() const { return extensions_; }
  int covered() const {
    return covered_;
  }  // nodes, at least, that earlier rows have in all matches
  std::int64_t steps() const { return steps_; }

  // The fewest matches that an extension must keep. One that loses more is left to another seed.
  int least_support() const { return std::max(2, matches_ / 16); }

  // Adds a path. The matches that have no place for it are dropped.
  void extend(const Extension extension) {
    std::vector<Node> images(alive_.size(), -1);
    for (const auto& place : extension.places) {
      Node& tail = images[place.match];
      if (tail < 0 || (description_.covered(tail) && !description_.covered(place.tail))) {
        tail = place.tail;
      }
    }
    const bool dropped = keep(images);
    if (extension.fresh == 0) covered_ += count(extension.path);
    const int first = count(nodes_);
    for (int above = extension.below; Label label : extension.path) {
      nodes_[above].children.push_back(count(nodes_));
      nodes_.push_back({label, std::exchange(above, count(nodes_)), {}, {}});
    }
    for (int node = count(nodes_) - 1; node >= first; --node) {
      nodes_[node].images = images;
      for (Node& image : images) image = image < 0 ? -1 : index_.parent[image];
    }
    give_way(first, extension.wrapped);
    if (dropped) recount_all();
    for (int node = first; node < count(nodes_); ++node) list_extensions(node);
  }

  // The image in each match, or -1, of the new root that keeps the most matches. Siblings
  // share their parent, and a sample would hide that: there, only the first of its label counts.
  std::vector<Node> best_new_root(bool sampled) const {
    std::vector<std::tuple<Label, Node, int>> parents;
    each_match([&](int match) {
      const Node image = nodes_[root_].images[match], parent = index_.parent[image];
      if (parent < 0 || (sampled && first_child(parent, index_.label[image]) != image)) return;
      parents.emplace_back(index_.label[parent], parent, match);
    });
    std::ranges::sort(parents);
    const auto siblings = [](auto one, auto other) { return get<1>(one) == get<1>(other); };
    parents.erase(std::unique(parents.begin(), parents.end(), siblings), parents.end());
    std::span<const std::tuple<Label, Node, int>> best;
    each_run(
        std::span(std::as_const(parents)), [](auto one) { return get<0>(one); },
        [&](auto run) {
          if (run.size() > best.size()) best = run;
        });
    std::vector<Node> images(alive_.size(), -1);
    for (auto [label, parent, match] : best) images[match] = parent;
    return images;
  }

  // Adds a root above the present one. The matches that have no image for it are dropped.
  void add_root(std::vector<Node> images) {
    const bool dropped = keep(images);
    const Label label = index_.label[std::ranges::max(images)];
    nodes_[root_].parent = count(nodes_);
    nodes_.push_back({label, -1, {root_}, std::move(images)});
    root_ = count(nodes_) - 1;
    if (dropped) recount_all();
    list_extensions(root_);
  }

  template <class Visit>
  void each_match(Visit&& visit) const {
    for (int match = 0; match < count(alive_); ++match) {
      if (alive_[match]) visit(match);
    }
  }

 private:
  using Place = Extension::Place;
  using Places = std::vector<Place>;

  static constexpr int kLongestPath = 5;     // enough to reach the name in `self.a.b()`
  static constexpr int kMostChildren = 256;  // read of one data node; past that it is a list
  static constexpr int kMostPlaces = 24;     // of one extension in one match

  // Drops the matches whose image is -1, and says whether there were any.
  bool keep(const std::vector<Node>& images) {
    const int before = matches_;
    each_match([&](int match) { matches_ -= !(alive_[match] = images[match] >= 0); });
    return matches_ < before;
  }

  void list_extensions(int node) {
    Places heads;
    each_match([&](int match) {
      const auto& children = nodes_[node].children;  // one at most, as the node is new
      const Node taken = children.empty() ? -1 : nodes_[children[0]].images[match];
      add_heads(heads, match, nodes_[node].images[match], taken, style_.wrappers);
    });
    if (style_.ordered && !nodes_[node].children.empty()) {
      add_paths(node, {}, after(heads, nodes_[node].children[0]));
    }
    add_paths(node, {}, std::move(heads));
  }

  // The nodes below `above` that could be the image of a sibling of the data node `taken`.
  void add_heads(Places& heads, int match, Node above, Node taken, int wrappers) const {
    each_child(above, [&](Node child) {
      if (child == taken) return;
      if (!index_.subtree(child).above(taken)) heads.push_back({match, child, child});
      if (wrappers) add_heads(heads, match, child, taken, wrappers - 1);
    });
  }

  // `places` end one node below `path`. Each label that is common there gives a longer path.
  void add_paths(int node, const std::vector<Label>& path, Places places) {
    steps_ += count(places);
    const auto label = [&](const Place& place) { return index_.label[place.tail]; };
    std::ranges::stable_sort(places, {}, label);
    each_run(std::span(places), label, [&](std::span<const Place> run) {
      if (count(run) < least_support() || std::ranges::count(style_.muted, label(run[0]))) return;
      Extension made{node, path, {}};
      made.path.push_back(label(run[0]));
      const bool children_only = style_.wrappers && path.empty() && !wrappers_vary(node, run);
      for (int in_match = 0; const Place& place : run) {
        if (children_only && is_wrapped(node, place)) continue;
        in_match = in_match && made.places.back().match == place.match ? in_match + 1 : 1;
        if (in_match <= kMostPlaces) made.places.push_back(place);
      }
      if (!recount(made)) return;
      made.price = price_of(made);
      if (count(made.path) < kLongestPath) add_paths(node, made.path, children_of(made.places));
      extensions_.push_back(std::move(made));
    });
  }

  bool is_wrapped(int node, const Place& place) const {
    return style_.wrappers && index_.parent[place.head] != nodes_[node].images[place.match];
  }

  // Whether no one way down from a pattern node serves three quarters of the matches that have
  // these places. If one does, that way is itself a path, and says more than an edge that skips it.
  bool wrappers_vary(int node, std::span<const Place> places) const {
    struct Way {
      int matches = 0, last = -1;
    };
    std::unordered_map<std::uint64_t, Way> ways;
    int all = 0, most = 0;
    for (int last = -1; const Place& place : places) {
      all += std::exchange(last, place.match) != place.match;
      std::uint64_t labels = 1;
      const Node above = nodes_[node].images[place.match];
      for (Node at = index_.parent[place.head]; at != above; at = index_.parent[at]) {
        labels = hash_of(labels, index_.label[at]);
      }
      Way& way = ways[labels];
      most = std::max(most, way.matches += std::exchange(way.last, place.match) != place.match);
    }
    return 4 * most < 3 * all;
  }

  Places children_of(const Places& places) const {
    Places below;
    for (const Place& place : places) {
      each_child(place.tail,
                 [&](Node child) { below.push_back({place.match, place.head, child}); });
    }
    return below;
  }

  template <class Visit>
  void each_child(Node node, Visit&& visit) const {
    int left = kMostChildren;
    for (Node child = node + 1; child < index_.end[node] && left--; child = index_.end[child]) {
      visit(child);
    }
  }

  Node first_child(Node parent, Label label) const {
    Node first = -1;
    each_child(parent, [&](Node child) {
      if (first < 0 && index_.label[child] == label) first = child;
    });
    return first;
  }

  // Moves out the places that stand to the right of a pattern node.
  Places after(Places& places, int sibling) const {
    Places right;
    std::erase_if(places, [&](const Place& place) {
      if (place.head < nodes_[sibling].images[place.match]) return false;
      right.push_back(place);
      return true;
    });
    return right;
  }

  // The other extensions of its parent lose the places that a new node has taken. Where order
  // counts, one that has places on both sides of it becomes two.
  void give_way(int added, bool wrapped) {
    const std::vector<Node>& taken = nodes_[added].images;
    std::vector<Extension> split;
    retain([&](Extension& extension) {
      if (extension.below != nodes_[added].parent) return true;
      const bool namesake = extension.path[0] == nodes_[added].label;
      if (!namesake && !style_.ordered && !wrapped && !extension.wrapped) return true;
      std::erase_if(extension.places, [&](const Place& place) {
        return !alive_[place.match] ||
               index_.subtree(place.head).overlaps(index_.subtree(taken[place.match]));
      });
      if (namesake) extension.price = price_of(extension);
      if (style_.ordered) {
        Extension right{extension.below, extension.path, after(extension.places, added)};
        right.price = extension.price;
        if (recount(right)) split.push_back(std::move(right));
      }
      return recount(extension);
    });
    std::ranges::move(split, std::back_inserter(extensions_));
  }

  void recount_all() {
    retain([&](Extension& extension) {
      std::erase_if(extension.places, [&](const Place& place) { return !alive_[place.match]; });
      return recount(extension);
    });
  }

  // Lets `update` change each extension, and keeps those for which it returns true.
  template <class Update>
  void retain(Update&& update) {
    for (Extension& extension : extensions_) {
      if (!update(extension)) extension.support = 0;
    }
    std::erase_if(extensions_, [](const Extension& extension) { return !extension.support; });
  }

  // Brings an extension's figures up to date with its places, and says whether it is common enough.
  bool recount(Extension& extension) {
    steps_ += count(extension.places);
    extension.support = 0;
    extension.fresh = 0;
    extension.wrapped = false;
    double best = 0;
    for (int last = -1; const Place& place : extension.places) {
      if (std::exchange(last, place.match) != place.match) {
        ++extension.support;
        best = 0;
      }
      const bool wrapped = is_wrapped(extension.below, place);
      extension.wrapped |= wrapped;
      const double own = description_.covered(place.tail) ? 0 : wrapped ? 0.5 : 1;
      extension.fresh += std::max(0.0, own - best);
      best = std::max(best, own);
    }
    if (extension.support < least_support()) return false;
    return true;
  }

  double price_of(const Extension& extension) const {
    const PatternNode& above = nodes_[extension.below];
    const auto namesake = [&](int child) { return nodes_[child].label == extension.path[0]; };
    const int copies = static_cast<int>(std::ranges::count_if(above.children, namesake));
    Context context{above.label, above.parent < 0 ? -1 : nodes_[above.parent].label};
    double sum = 0;
    for (int copy = copies + 1; Label label : extension.path) {
      sum += description_.price(context, label, std::exchange(copy, 1));
      context = {label, context.parent};
    }
    return sum * description_.weight(copies + 1);
  }

  const Description& description_;
  const Index& index_;
  const Style& style_;
  std::vector<PatternNode> nodes_;
  int root_ = 0;
  std::vector<char> alive_;  // by match
  int matches_;
  int covered_ = 0;
  std::vector<Extension> extensions_;
  std::int64_t steps_ = 0;  // places looked at
};

}  // namespace treemine
