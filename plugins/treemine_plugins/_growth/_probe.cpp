// Answers questions about one-node extensions for a search that runs in Python.
#include "projector.hpp"
#include "surrogates.hpp"
#include "treemine/python.hpp"

using namespace treemine;

namespace {

using Labels = std::vector<Label>;
using Parents = std::vector<int>;

class Probe {
 public:
  explicit Probe(const Job& job) : job_(job), projector_(job, {}), roofs_(job) {}

  // Whether a frequent pattern is maximal; nothing if it is not even closed.
  std::optional<bool> maximal_if_closed(const Labels& labels, const Parents& parents) {
    Tools& tools = go_to(Tree(labels, parents));
    if (tools.extensions.any_holds(tools.labels, 0)) return {};
    tools.walker.locate(roots_);
    if (roofs_.covering(roots_)) return {};
    return !roofs_.any_frequent(roots_) &&
           !tools.extensions.any_holds(tools.labels, tools.walker.slack());
  }

  // Whether a canonical pattern has a surrogate. `later` has the last leaves of its class.
  bool has_surrogate(const Labels& labels, const Parents& parents,
                     const std::vector<std::pair<int, Label>>& later, bool child, bool cousin) {
    const Tree tree(labels, parents);
    Tools& tools = go_to(tree);
    std::vector<Candidate> candidates;
    int highest = parents.back();
    for (auto [parent, label] : later) {
      require(0 <= parent && parent <= highest && tree.rightmost(parent),
              "the later leaves are not in class order");
      candidates.push_back({{highest = parent, tools.walker.data.local(label)}});
    }
    tools.frontier.build(tools.walker, tools.labels, candidates);
    return tools.surrogates.judge(tools.frontier, {child, cousin}, false).pruned;
  }

 private:
  struct Tools {
    Tools(const Job& job, SharedProjection projection)
        : walker(job, std::move(projection)), labels(walker.data.names.size()) {
      std::iota(labels.begin(), labels.end(), 0);
    }

    Walker walker;
    Labels labels;
    Extensions extensions{walker};
    Surrogates surrogates{walker, extensions};
    Frontier frontier;
  };

  // A depth-first search asks about patterns that share a long prefix; that part is kept.
  Tools& go_to(const Tree& target) {
    const Label root = target.label[0];
    if (!tools_ || tools_->walker.data.names[tools_->walker.data.root] != root) {
      tools_ = std::make_unique<Tools>(job_, projector_.of_forest(root));
    }
    Walker& walker = tools_->walker;
    const Tree& tree = walker.tree();
    int shared = 1;
    while (shared < std::min(tree.size(), target.size()) &&
           tree.parent[shared] == target.parent[shared] &&
           walker.data.names[tree.label[shared]] == target.label[shared]) {
      ++shared;
    }
    while (tree.size() > shared) walker.pop();
    require(target.size() > 1, "a pattern has two nodes or more");
    for (int node = shared; node < target.size(); ++node) {
      require(walker.push(target.parent[node], walker.data.local(target.label[node])),
              "the pattern is not frequent");
    }
    return *tools_;
  }

  const Job& job_;
  Projector projector_;
  Roofs roofs_;
  RootList roots_{};
  std::unique_ptr<Tools> tools_;
};

}  // namespace

PYBIND11_MODULE(_probe, module) {
  py::class_<Probe>(module, "Probe", py::module_local())
      .def(py::init<const Job&>(), py::keep_alive<1, 2>())
      .def("maximal_if_closed", &Probe::maximal_if_closed, WithoutGil())
      .def("has_surrogate", &Probe::has_surrogate, WithoutGil());
}
