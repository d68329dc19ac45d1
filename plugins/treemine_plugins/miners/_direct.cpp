// The binding of `direct`: tasks go in; rows, and the tasks that are left, come out.
#include <pybind11/functional.h>

#include "pool.hpp"
#include "treemine/python.hpp"

using namespace treemine;

namespace {

std::unique_ptr<Pool> make_pool(const Job& job, std::vector<Label> required, int min_size,
                                int max_size, bool frequent, bool survey, int slice,
                                std::pair<int, int> narrowing, Writer::Quote quote) {
  for (Label name : required) job.index->nodes(name);  // refuses a label that is out of range
  require(min_size >= 2 && slice >= 0 && narrowing.second >= 1, "a setting is out of range");
  Goal goal{{std::move(required), min_size},
            max_size,
            frequent,
            survey,
            slice,
            narrowing.first,
            narrowing.second};
  return std::make_unique<Pool>(job, std::move(goal), std::move(quote));
}

py::list run(Pool& pool, const std::vector<std::string>& tasks, int threads, double seconds,
             size_t most_rows) {
  require(threads >= 1, "it takes a thread");
  {
    py::gil_scoped_release release;
    pool.tasks.clear();
    pool.rows.clear();
    for (const std::string& task : tasks) pool.tasks.push_back(Task::decode(task));
    pool.run(threads, seconds, most_rows);
  }
  py::list left;
  for (const Task& task : pool.tasks) left.append(py::bytes(task.encode()));
  return left;
}

py::list rows(const Pool& pool) {
  py::list found;
  for (const Row& row : pool.rows) {
    found.append(py::make_tuple(row.support, row.size, row.maximal, row.text));
  }
  return found;
}

std::vector<std::pair<int, int>> spans(const Pool& pool) {
  std::vector<std::pair<int, int>> found;
  for (const Row& row : pool.rows) found.emplace_back(row.covering + 1, row.support);
  return found;
}

}  // namespace

PYBIND11_MODULE(_direct, module) {
  module.def("root_task",
             [](Label root) { return py::bytes(Task{Tree({root}, {-1}), {}}.encode()); });
  py::class_<Pool>(module, "Pool", py::module_local())
      .def(py::init(&make_pool), py::arg("job"), py::arg("required"), py::arg("min_size"),
           py::arg("max_size"), py::arg("frequent"), py::arg("survey"), py::arg("slice"),
           py::arg("narrowing"), py::arg("quote"), py::keep_alive<1, 2>())
      .def("run", run)
      .def("rows", rows)
      .def("spans", spans);
}
