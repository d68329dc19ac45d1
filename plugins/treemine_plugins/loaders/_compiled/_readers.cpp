// The compiled readers, in one module. `_readers.pyi` describes them as Python sees them.

#include <pybind11/pybind11.h>

#include <cstring>

#include "conllu.hpp"
#include "document_bindings.hpp"
#include "json.hpp"
#include "newick.hpp"
#include "penn.hpp"
#include "xml.hpp"

namespace treemine::readers {
namespace {

namespace py = pybind11;

using WithoutGil = py::call_guard<py::gil_scoped_release>;
using HoldsNodes = py::keep_alive<1, 2>;

py::str decoded(Text text) {
  PyObject* string = PyUnicode_DecodeUTF8(text.data(), py::ssize_t_cast(text.size()), "replace");
  if (!string) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(string);
}

py::bytes raw(const std::vector<int32_t>& column) {
  return {reinterpret_cast<const char*>(column.data()), column.size() * sizeof(int32_t)};
}

py::tuple take(Nodes& nodes) {
  const Nodes::Batch& batch = nodes.batch();
  py::list names;
  for (size_t id = batch.first_name; id < nodes.names().size(); ++id) {
    names.append(decoded(nodes.names()[id]));
  }
  py::tuple columns = py::make_tuple(raw(batch.parent), raw(batch.label), raw(batch.line),
                                     raw(batch.values), names, py::bytes(batch.value_types));
  nodes.start_batch();
  return columns;
}

const Expat& expat() {
  const auto* table = static_cast<const Expat*>(PyCapsule_Import(Expat::kCapsule, 0));
  if (!table) throw py::error_already_set();
  if (std::strcmp(table->magic, Expat::kMagic) || table->size < static_cast<int>(sizeof(Expat))) {
    throw py::import_error("this Python's pyexpat has an interface that treemine does not know");
  }
  return *table;
}

py::tuple pair(Tally tally) { return py::make_tuple(tally.count, tally.line); }

PyObject *refusal_type, *too_deep_type;

void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Refusal& error) {
    py::set_error(refusal_type,
                  py::make_tuple(error.line, decoded(error.cause), decoded(error.quoted)));
  } catch (const TooDeep& error) {
    py::set_error(too_deep_type, py::int_(error.line));
  }
}

void define(py::module_& module) {
  refusal_type = py::exception<Refusal>(module, "RefusalError").release().ptr();
  too_deep_type = py::exception<TooDeep>(module, "TooDeepError").release().ptr();
  py::register_local_exception_translator(translate);

  py::class_<Nodes>(module, "Nodes").def(py::init<bool, size_t>()).def("take", take);

  define_yaml(module);
  define_html(module);

  py::class_<XmlReader>(module, "XmlReader")
      .def(py::init([](Nodes& nodes, Text opening, int line) {
             return new XmlReader(nodes, expat(), opening, line);
           }),
           HoldsNodes())
      .def("parse", &XmlReader::parse)  // with the GIL, as all of pyexpat's users hold it
      .def("advance", &XmlReader::advance)
      .def("line", &XmlReader::line)
      .def("inside", &XmlReader::inside)
      .def("held", [](XmlReader& self) { return pair({self.text_size(), self.text_line()}); });

  py::class_<JsonReader>(module, "JsonReader")
      .def(py::init<Nodes&, std::string, bool, size_t>(), HoldsNodes())
      .def("feed", &JsonReader::feed, WithoutGil())
      .def("in_string", &JsonReader::in_string)
      .def("held", [](JsonReader& self) { return pair({self.held(), self.line()}); });

  py::class_<PennReader>(module, "PennReader")
      .def(py::init<Nodes&>(), HoldsNodes())
      .def("feed", &PennReader::feed, WithoutGil())
      .def("finish", &PennReader::finish)
      .def("failed_parses", [](PennReader& self) { return pair(self.failed_parses); });

  py::class_<ConlluReader>(module, "ConlluReader")
      .def(py::init([](Nodes& nodes, const py::list& label) {
             std::vector<std::string> parts;
             for (const py::handle part : label) parts.push_back(py::str(part));
             return new ConlluReader(nodes, parts);
           }),
           HoldsNodes())
      .def("feed", &ConlluReader::feed, WithoutGil())
      .def("finish", &ConlluReader::finish)
      .def("words", [](ConlluReader& self) { return self.words; })
      .def("filled", [](ConlluReader& self) {
        py::dict counts;
        for (size_t part = ConlluReader::kForm; part < self.filled.size(); ++part) {
          counts[decoded(ConlluReader::kNames[part])] = self.filled[part];
        }
        return counts;
      });

  py::class_<NewickReader>(module, "NewickReader")
      .def(py::init<Nodes&, bool>(), HoldsNodes())
      .def("feed", &NewickReader::feed, WithoutGil())
      .def("feed_tree",
           [](NewickReader& self, Text passage, size_t at, int line) {
             return static_cast<py::ssize_t>(self.feed_tree(passage, at, line));
           })
      .def("finish", &NewickReader::finish)
      .def("declare_taxa",
           [](NewickReader& self, const py::list& labels) {
             std::vector<std::string> taxa;
             for (const py::handle label : labels) taxa.push_back(label.cast<std::string>());
             return self.tree.taxa.declare(std::move(taxa));
           })
      .def("translate",
           [](NewickReader& self, int taxa, const py::dict& tokens) {
             NexusTaxa::Table table;
             for (const auto& item : tokens) {
               table[item.first.cast<std::string>()] = item.second.cast<std::string>();
             }
             self.tree.taxa.start_block(taxa, std::move(table));
           })
      .def("respelt_taxa",
           [](NewickReader& self) {
             const NexusTaxa& taxa = self.tree.taxa;
             return py::make_tuple(taxa.respelt.count, taxa.respelt.line,
                                   decoded(taxa.late_spelling), decoded(taxa.early_spelling));
           })
      .def("held", [](NewickReader& self) { return pair({self.held(), self.word_line()}); })
      .def("doubtful_wraps", [](NewickReader& self) { return pair(self.doubtful_wraps); })
      .def("guessed_marks", [](NewickReader& self) { return pair(self.tree.guessed_marks); })
      .def("inner_names", [](NewickReader& self) {
        return py::make_tuple(self.tree.inner_named, self.tree.inner_supports);
      });
}

}  // namespace
}  // namespace treemine::readers

PYBIND11_MODULE(_readers, module) { treemine::readers::define(module); }

// Last, so that its macros touch nothing of ours. It comes from the PyPI package `yyjson`.
#include <yyjson.c>
