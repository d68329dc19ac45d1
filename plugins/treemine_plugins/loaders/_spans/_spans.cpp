// The scanners, in one module. `_spans.pyi` describes them as Python sees them.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <limits>
#include <memory>

#include "json.hpp"
#include "newick.hpp"
#include "penn.hpp"
#include "xml.hpp"

namespace treemine::spans {
namespace {

namespace py = pybind11;

// The array shares the spans' memory, and frees it.
template <class Kind, class... Options>
py::array_t<int32_t> scan(Text text, Options... options) {
  if (text.size() > std::numeric_limits<int32_t>::max()) throw py::value_error("too long a text");
  auto spans = std::make_unique<std::vector<Span>>();
  {
    const py::gil_scoped_release released;
    *spans = std::move(Kind(text, options...).spans);
  }
  const std::vector<size_t> shape{spans->size(), sizeof(Span) / sizeof(int32_t)};
  const auto* cells = reinterpret_cast<const int32_t*>(spans->data());
  const py::capsule owner(spans.release(),
                          [](void* held) { delete static_cast<std::vector<Span>*>(held); });
  return py::array_t<int32_t>(shape, cells, owner);
}

void define_scanners(py::module_& module) {
  module.def("json", scan<JsonScanner, bool>);
  module.def("xml", scan<XmlScanner>);
  module.def("penn", scan<PennScanner>);
  module.def("newick", scan<NewickScanner, bool>);
}

}  // namespace
}  // namespace treemine::spans

PYBIND11_MODULE(_spans, module) { treemine::spans::define_scanners(module); }
