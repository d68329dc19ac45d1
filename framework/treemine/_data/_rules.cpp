// JSON's and XML's rules for trees, writing to a `Builder` in Python.
#include <pybind11/pybind11.h>

#include <unordered_map>

#include "treemine/tree_rules.hpp"

namespace treemine::rules {
namespace {

namespace py = pybind11;

// Python's strings may hold half of a surrogate pair, which must come back as it was.
constexpr const char* kLossless = "surrogatepass";

std::string utf8(const py::str& text) {
  PyObject* bytes = PyUnicode_AsEncodedString(text.ptr(), "utf-8", kLossless);
  if (!bytes) throw py::error_already_set();
  return py::reinterpret_steal<py::bytes>(bytes);
}

class BuilderSink {
 public:
  explicit BuilderSink(const py::object& trees)
      : trees_(trees),
        open_(trees.attr("open")),
        close_(trees.attr("close")),
        value_(trees.attr("value")),
        wants_values_(py::bool_(trees.attr("values"))) {}

  int label(std::string_view name) {
    const auto known = ids_.find(std::string(name));
    if (known != ids_.end()) return known->second;
    PyObject* text = PyUnicode_DecodeUTF8(name.data(), py::ssize_t_cast(name.size()), kLossless);
    if (!text) throw py::error_already_set();
    names_.push_back(py::reinterpret_steal<py::str>(text));
    return ids_[std::string(name)] = static_cast<int>(names_.size()) - 1;
  }

  void open(int label, int line) { open_(names_[label], line); }
  void close() { close_(); }

  void leaf(int label, int line) {
    open(label, line);
    close();
  }

  template <class... Type>
  void value(const py::str& text, int line, const Type&... type) {
    if (wants_values_) value_(text, line, type...);
  }

  size_t size() const { return py::len(trees_); }

  [[noreturn]] void refuse(int line, const char* cause) const {
    const py::object error = trees_.attr("error")(line, cause);
    py::set_error(py::type::of(error), error);
    throw py::error_already_set();
  }

 private:
  py::object trees_, open_, close_, value_;
  bool wants_values_;
  std::unordered_map<std::string, int> ids_;
  std::vector<py::str> names_;
};

using Json = Nested<BuilderSink>;

// Follows pairs of an event's name and its value. `describe` gives a scalar's text and its type.
void feed_events(Json& rules, const py::iterable& events, int line, const py::object& describe) {
  const py::str nothing;
  for (const py::handle pair : events) {
    const py::tuple both = py::reinterpret_borrow<py::object>(pair);
    const py::object name = both[0], value = both[1];
    const auto event = name.cast<std::string_view>();
    if (event == "map_key") {
      rules.key(utf8(value));
    } else if (event == "start_map" || event == "start_array") {
      rules.start(event == "start_map", line);
    } else if (event == "end_map" || event == "end_array") {
      if (!rules.depth()) throw py::index_error("no map or array is open");
      rules.end(line);
    } else if (describe.is_none()) {
      rules.scalar(nothing, line, describe);
    } else {
      const py::tuple scalar = describe(name, value);
      rules.scalar(py::str(scalar[0]), line, py::object(scalar[1]));
    }
  }
}

void define_rules(py::module_& module) {
  using Xml = Elements<BuilderSink>;

  py::class_<BuilderSink>(module, "Sink").def(py::init<py::object>());

  py::class_<Json>(module, "Nested")
      .def(py::init([](BuilderSink& sink, const py::str& root, bool split) {
             return new Json(sink, utf8(root), split);
           }),
           py::keep_alive<1, 2>())
      .def("depth", &Json::depth)
      .def("feed", feed_events);

  py::class_<Xml>(module, "Elements")
      .def(py::init<BuilderSink&>(), py::keep_alive<1, 2>())
      .def("open", [](Xml& self, const py::str& name, int line) { self.open(utf8(name), line); })
      .def("attribute", [](Xml& self, const py::str& name, const py::str& value, int line) {
        self.attribute(utf8(name), value, line);
      });
}

}  // namespace
}  // namespace treemine::rules

PYBIND11_MODULE(_rules, module) { treemine::rules::define_rules(module); }
