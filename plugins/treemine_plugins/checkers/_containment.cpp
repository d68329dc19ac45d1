// A set of patterns, kept free of those that a larger member makes redundant.
#include "../_growth/roofs.hpp"
#include "treemine/matcher.hpp"
#include "treemine/python.hpp"

using namespace treemine;

namespace {

using Row = std::tuple<std::vector<Label>, std::vector<int>, int, bool>;

class PatternSet {
 public:
  explicit PatternSet(const Job& job) : job_(job), matcher_(job.monitor) {}

  // The paper's CheckClosedMaxSubpattern, for superpatterns that keep the root.
  void add(const std::vector<Label>& labels, const std::vector<int>& parents, int support) {
    job_.monitor.check();
    Tree tree(labels, parents);
    Key key{0, tree.size(), support, labels[0]};
    for (Label name : labels) key.labels |= Word{1} << (static_cast<unsigned>(name) % 64);
    const auto redundant = [](const Key& small, const Key& large) {
      return small.support == large.support && small.root == large.root;
    };
    for (int at = count(keys_) - 1; at >= 0; --at) {
      if (redundant(key, keys_[at]) && within(key, tree, keys_[at], trees_[at])) return;
    }
    for (int at = count(keys_) - 1; at >= 0; --at) {
      Key& other = keys_[at];
      if (key.maximal && within(key, tree, other, trees_[at])) key.maximal = false;
      if ((other.maximal || redundant(other, key)) && within(other, trees_[at], key, tree)) {
        other.maximal = false;
        if (redundant(other, key)) remove(at);
      }
    }
    keys_.push_back(key);
    trees_.push_back(std::move(tree));
  }

  // The members that no pattern with a higher root covers either. That relation is not
  // transitive, so it is decided on the data and not within the set.
  std::vector<Row> closed() {
    Roofs roofs(job_);
    std::vector<Row> rows;
    for (int at = 0; at < count(keys_); ++at) {
      const Tree& tree = trees_[at];
      if (roofs.over(root_list(tree, keys_[at].support)).covering) continue;
      rows.emplace_back(tree.label, tree.parent, keys_[at].support, keys_[at].maximal);
    }
    return rows;
  }

 private:
  // What rules most pairs out without a look at the trees.
  struct Key {
    Word labels;
    int size, support;
    Label root;
    bool maximal = true;
  };

  bool within(const Key& small, const Tree& pattern, const Key& large, const Tree& host) {
    if (small.size >= large.size || small.labels & ~large.labels) return false;
    const auto each = [&](Label name, auto&& visit) {
      for (int node = 0; node < host.size(); ++node) {
        if (host.label[node] == name) visit(Interval{node, host.end[node]});
      }
    };
    return !matcher_.match(pattern, each).empty();
  }

  void remove(int at) {
    std::swap(keys_[at], keys_.back());
    std::swap(trees_[at], trees_.back());
    keys_.pop_back();
    trees_.pop_back();
  }

  RootList root_list(const Tree& tree, int support) {
    const Index& index = *job_.index;
    const std::vector<Node>& nodes = matcher_.match(tree, index, {0, index.size()});
    RootList roots{tree.label[0], support, {}, {}};
    for (int at = 0; at < count(nodes); ++at) {
      const Node node = nodes[at];
      const bool highest = roots.highest.empty() || node >= index.end[roots.highest.back()];
      const bool lowest = at + 1 == count(nodes) || nodes[at + 1] >= index.end[node];
      if (highest) roots.highest.push_back(node);
      if (lowest) roots.lowest.push_back(node);
      if (highest && lowest) roots.all_nested = false;
    }
    return roots;
  }

  const Job& job_;
  Matcher matcher_;
  std::vector<Key> keys_;
  std::vector<Tree> trees_;
};

}  // namespace

PYBIND11_MODULE(_containment, module) {
  py::class_<PatternSet>(module, "PatternSet", py::module_local())
      .def(py::init<const Job&>(), py::keep_alive<1, 2>())
      .def("add", &PatternSet::add, WithoutGil())
      .def("closed", &PatternSet::closed, WithoutGil());
}
