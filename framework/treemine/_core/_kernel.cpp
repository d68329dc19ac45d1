// The framework's kernel: the index and job that all kernels share, and whole-pattern matching.
#include "treemine/branch_matcher.hpp"
#include "treemine/interrupt.hpp"
#include "treemine/pair_counter.hpp"
#include "treemine/python.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

using namespace treemine;

namespace {

Array<Node> depths(const Array<Node>& parents) {
  std::vector<Node> depth = copy<Node>(parents);
  for (Node node = 0; node < count(depth); ++node) {
    require(depth[node] < node, "a parent must come before its children");
    depth[node] = depth[node] < 0 ? 1 : depth[depth[node]] + 1;
  }
  return to_array(depth);
}

// The nodes of a forest, numbered in any way, in preorder. Siblings go by their numbers.
Array<Node> preorder(const Array<Node>& parents) {
  const std::vector<Node> parent = copy<Node>(parents);
  std::vector<Node> first_child(parent.size(), -1), next_sibling(parent.size()), order;
  Node first_root = -1;
  for (Node node = count(parent) - 1; node >= 0; --node) {
    require(parent[node] < count(parent), "a parent must be one of the nodes");
    Node& first = parent[node] < 0 ? first_root : first_child[parent[node]];
    next_sibling[node] = first;
    first = node;
  }
  order.reserve(parent.size());
  for (Node node = first_root; node >= 0;) {
    order.push_back(node);
    Node next = first_child[node];
    for (; next < 0 && node >= 0; node = parent[node]) next = next_sibling[node];
    node = next;
  }
  require(order.size() == parent.size(), "the parents form a cycle");
  return to_array(order);
}

Job make_job(const Array<Node>& parent, const Array<Label>& label, Array<std::int64_t> cells,
             int minsup, bool trees, const Array<bool>& usable, const Array<bool>& rootable) {
  require(cells.ndim() == 1 && cells.size() == kCells, "these are not a monitor's cells");
  require(usable.size() == rootable.size(), "the label masks differ in length");
  require(minsup >= 1, "minsup must be positive");
  auto parents = copy<Node>(parent);
  auto labels = copy<Label>(label);
  Job job{nullptr,
          Monitor(cells.mutable_data()),
          minsup,
          trees,
          copy<char>(usable),
          copy<char>(rootable)};
  py::gil_scoped_release release;
  job.index = std::make_shared<Index>(std::move(parents), std::move(labels), count(job.usable));
  return job;
}

// The same data and labels, without indexing them again.
Job job_at(Job job, int minsup, Array<std::int64_t> cells) {
  require(cells.ndim() == 1 && cells.size() == kCells, "these are not a monitor's cells");
  require(minsup >= 1, "minsup must be positive");
  job.minsup = minsup;
  job.monitor = Monitor(cells.mutable_data());
  return job;
}

// glibc keeps freed memory, which would count against the limit of the next run.
void release_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

using Labels = std::vector<Label>;
using Parents = std::vector<int>;

// The root lists end to end, and where each of them ends. A pattern without labels has none.
py::tuple root_lists(const Job& job, const std::vector<std::pair<Labels, Parents>>& patterns,
                     bool induced, bool ordered) {
  std::vector<Node> nodes;
  std::vector<std::int64_t> ends;
  interruptibly([&](Monitor monitor) {
    BranchMatcher matcher(*job.index, {0, job.index->size()}, induced, ordered, monitor);
    for (const auto& [labels, parents] : patterns) {
      if (!labels.empty()) {
        const auto& roots = matcher.root_list(Tree(labels, parents));
        nodes.insert(nodes.end(), roots.begin(), roots.end());
      }
      ends.push_back(static_cast<std::int64_t>(nodes.size()));
    }
  });
  return py::make_tuple(to_array(nodes), ends);
}

// Empty if the pattern's root cannot map to `root`.
std::vector<Node> embedding(const Job& job, const Labels& labels, const Parents& parents, Node root,
                            bool induced, bool ordered) {
  require(0 <= root && root < job.index->size(), "there is no such node");
  std::vector<Node> images;
  interruptibly([&](Monitor monitor) {
    BranchMatcher matcher(*job.index, job.index->subtree(root), induced, ordered, monitor);
    images = matcher.embedding(Tree(labels, parents), root);
  });
  return images;
}

}  // namespace

PYBIND11_MODULE(_kernel, module) {
  module.attr("MAX_PATTERN_SIZE") = kMaxPatternSize;
  module.attr("CELLS") = static_cast<int>(kCells);
  module.def("release_memory", release_memory, WithoutGil());
  module.def("depths", depths);
  module.def("preorder", preorder);
  module.def("subtree_ends",
             [](const Array<Node>& parent) { return to_array(subtree_ends(copy<Node>(parent))); });
  py::class_<Job>(module, "Job")
      .def(py::init(&make_job), py::arg("parent"), py::arg("label"), py::arg("cells").noconvert(),
           py::arg("minsup"), py::arg("trees"), py::arg("usable"), py::arg("rootable"),
           py::keep_alive<1, 4>())
      .def("at", &job_at, py::arg("minsup"), py::arg("cells").noconvert(), py::keep_alive<0, 3>())
      .def("root_lists", root_lists, py::arg("patterns"), py::arg("induced"), py::arg("ordered"))
      .def("embedding", embedding, py::arg("labels"), py::arg("parents"), py::arg("root"),
           py::arg("induced"), py::arg("ordered"));
  py::class_<PairCounter>(module, "PairCounter")
      .def(py::init<const Job&>(), py::keep_alive<1, 2>())
      .def("frequent", &PairCounter::frequent, WithoutGil())
      .def_readonly("computed", &PairCounter::computed)
      .def_readonly("best", &PairCounter::best);
}
