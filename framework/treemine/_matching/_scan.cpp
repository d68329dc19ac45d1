// Matches all the rows of an answer against a forest, with no Python object for any of them.
#include <numeric>

#include "pattern_table.hpp"
#include "treemine/embedder.hpp"
#include "treemine/interrupt.hpp"
#include "treemine/python.hpp"

using namespace treemine;

namespace {

// A table of patterns beside one forest. `labels_` has the forest's label, or -1, for each token.
class Scan {
 public:
  Scan(const PatternTable& table, const Array<Label>& labels, const Array<Node>& parent,
       const Array<Label>& label, int label_count, bool induced, bool ordered)
      : table_(table),
        labels_(copy<Label>(labels)),
        index_(copy<Node>(parent), copy<Label>(label), label_count),
        induced_(induced),
        ordered_(ordered) {
    require(labels_.size() == table.tokens.size(), "each token needs a label");
  }

  // Trees by rows, in compressed columns: how many roots each tree has, the trees, and the starts.
  py::tuple roots_by_tree() const {
    std::vector<int> rows(table_.starts.size() - 1);
    std::iota(rows.begin(), rows.end(), 0);
    std::vector<Node> tree_of(index_.size()), roots, trees;
    for (Node node = 0, tree = -1; node < index_.size(); ++node) {
      tree_of[node] = tree += index_.parent[node] < 0;
    }
    std::vector<std::int64_t> starts{0};
    match(rows, index_.size(), [&](Embedder&, std::span<const Node> list) {
      for (Node last = -1; Node root : list) {
        if (std::exchange(last, tree_of[root]) != tree_of[root]) {
          trees.push_back(last);
          roots.push_back(0);
        }
        ++roots.back();
      }
      starts.push_back(static_cast<std::int64_t>(trees.size()));
    });
    const auto hand_over = [](std::vector<Node> nodes) { return to_array(nodes); };
    return py::make_tuple(hand_over(std::move(roots)), hand_over(std::move(trees)), starts);
  }

  // End to end, an embedding of each of `rows` at its first root among the nodes before `end`.
  // A row that has none there gets -1 for each of its nodes.
  Array<Node> first_embeddings(const std::vector<int>& rows, Node end) const {
    std::vector<Node> found;
    auto row = rows.begin();
    match(rows, end, [&](Embedder& embedder, std::span<const Node> list) {
      const int size = table_.size(*row++);
      found.resize(found.size() + size, -1);
      if (!list.empty()) std::ranges::copy(embedder.embed(list[0]), found.end() - size);
    });
    return to_array(found);
  }

 private:
  template <class Visit>
  void match(const std::vector<int>& rows, Node end, Visit&& visit) const {
    interruptibly([&](Monitor monitor) {
      Embedder embedder(index_, {0, end}, induced_, ordered_, monitor);
      for (int row : rows) {
        monitor.check();
        visit(embedder, embedder.match(table_.tree(row, labels_)));
      }
    });
  }

  const PatternTable& table_;
  std::vector<Label> labels_;
  const Index index_;
  bool induced_, ordered_;
};

}  // namespace

PYBIND11_MODULE(_scan, module) {
  py::class_<PatternTable>(module, "PatternTable")
      .def(py::init<std::string_view>())
      .def_readonly("tokens", &PatternTable::tokens)
      .def_property_readonly("token", [](const PatternTable& own) { return to_array(own.token); })
      .def_property_readonly("parent", [](const PatternTable& own) { return to_array(own.parent); })
      .def_property_readonly("starts",
                             [](const PatternTable& own) { return to_array(own.starts); });
  py::class_<Scan>(module, "Scan")
      .def(py::init<const PatternTable&, const Array<Label>&, const Array<Node>&,
                    const Array<Label>&, int, bool, bool>(),
           py::keep_alive<1, 2>())
      .def("roots_by_tree", &Scan::roots_by_tree)
      .def("first_embeddings", &Scan::first_embeddings);
}
