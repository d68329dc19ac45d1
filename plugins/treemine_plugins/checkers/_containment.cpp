// A set of patterns, kept free of those that a larger member makes redundant.
#include "../_growth/root_extensions.hpp"
#include "subpattern_test.hpp"
#include "treemine/python.hpp"

using namespace treemine;

namespace {

using Row = std::tuple<std::vector<Label>, std::vector<int>, int, bool>;

// The paper's set C. No member contains another that has its root label and its support.
class PatternSet {
 public:
  explicit PatternSet(const Job& job)
      : job_(job), subpattern_(job.monitor), root_extensions_(job) {}

  // The paper's CheckClosedMaxSubpattern, for superpatterns that keep the root.
  void add(const std::vector<Label>& labels, const std::vector<int>& parents, int support,
           bool covered) {
    job_.monitor.check();
    Tree tree(labels, parents);
    Key key{0, tree.size(), support, labels[0], covered};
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

  // Whether a pattern with a higher root covers this root list. That relation is not transitive,
  // so it is decided on the data and not within the set.
  bool covered(const Array<Node>& root_list, int support) {
    const Index& index = *job_.index;
    const std::vector<Node> nodes = copy<Node>(root_list);
    py::gil_scoped_release release;
    const auto known = [&](Node node) { return 0 <= node && node < index.size(); };
    require(!nodes.empty() && std::ranges::all_of(nodes, known), "this is not a root list");
    RootList roots{index.label[nodes[0]], support, {}, {}};
    for (int at = 0; at < count(nodes); ++at) {
      const Node node = nodes[at];
      const bool highest = roots.highest.empty() || node >= index.end[roots.highest.back()];
      const bool lowest = at + 1 == count(nodes) || nodes[at + 1] >= index.end[node];
      if (highest) roots.highest.push_back(node);
      if (lowest) roots.lowest.push_back(node);
      if (highest && lowest) roots.all_nested = false;
    }
    return root_extensions_.covering(roots) > 0;
  }

  std::vector<Row> closed() const {
    std::vector<Row> rows;
    for (int at = 0; at < count(keys_); ++at) {
      const Key& key = keys_[at];
      if (!key.covered)
        rows.emplace_back(trees_[at].label, trees_[at].parent, key.support, key.maximal);
    }
    return rows;
  }

 private:
  // What rules most pairs out without a look at the trees.
  struct Key {
    Word labels;
    int size, support;
    Label root;
    bool covered, maximal = true;
  };

  bool within(const Key& small, const Tree& pattern, const Key& large, const Tree& host) {
    if (small.size >= large.size || small.labels & ~large.labels) return false;
    return subpattern_.embeds(pattern, host);
  }

  void remove(int at) {
    std::swap(keys_[at], keys_.back());
    std::swap(trees_[at], trees_.back());
    keys_.pop_back();
    trees_.pop_back();
  }

  const Job& job_;
  SubpatternTest subpattern_;
  RootExtensions root_extensions_;
  std::vector<Key> keys_;
  std::vector<Tree> trees_;
};

}  // namespace

PYBIND11_MODULE(_containment, module) {
  py::class_<PatternSet>(module, "PatternSet", py::module_local())
      .def(py::init<const Job&>(), py::keep_alive<1, 2>())
      .def("add", &PatternSet::add, WithoutGil())
      .def("covered", &PatternSet::covered)
      .def("closed", &PatternSet::closed, WithoutGil());
}
