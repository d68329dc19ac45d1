// The readers of YAML and HTML, as `_readers.pyi` describes them.
#pragma once

#include <pybind11/pybind11.h>

#include "html_tree.hpp"
#include "yaml_tree.hpp"

namespace treemine::readers {

inline void define_yaml(pybind11::module_& module) {
  namespace py = pybind11;
  static constexpr auto remark = [](const YamlReader::Remark& found) {
    return py::make_tuple(found.count, found.line, py::bytes(found.text));
  };
  py::class_<YamlReader>(module, "YamlReader")
      .def(py::init<Nodes&, std::string, bool>(), py::keep_alive<1, 2>())
      .def("feed_tree",
           [](YamlReader& self, const py::object& tree, const py::buffer& buffer, Text text,
              int line) {
             const YamlTree events(tree, buffer, text, line, self.wants_values());
             const int misread = events.misread_line();
             if (!misread) events.feed(self);
             return misread;
           })
      .def("scalar", [](YamlReader& self, Text text, bool plain, int line, std::string anchor,
                        std::string tag) { self.scalar(text, plain, line, {anchor, tag}); })
      .def("start", [](YamlReader& self, bool mapping, int line, std::string anchor,
                       std::string tag) { self.start(mapping, line, {anchor, tag}); })
      .def("end", &YamlReader::end)
      .def("alias", &YamlReader::alias)
      .def("duplicate_keys", [](YamlReader& self) { return remark(self.duplicate_keys); })
      .def("dropped_tags", [](YamlReader& self) { return remark(self.dropped_tags); });
}

inline void define_html(pybind11::module_& module) {
  namespace py = pybind11;
  py::class_<HtmlTags>(module, "HtmlTags")
      .def(py::init<Text>())
      .def("marked", [](HtmlTags& self) { return py::bytes(self.marked); })
      .def("add",
           [](HtmlTags& self, py::object root, Nodes& nodes) { HtmlTree(nodes, self).add(root); })
      .def("self_closed", [](HtmlTags& self) {
        return py::make_tuple(self.self_closed.count, self.self_closed.line);
      });
}

}  // namespace treemine::readers
