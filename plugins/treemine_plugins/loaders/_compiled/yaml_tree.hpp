// A tree that rapidyaml has parsed, as events. It is read through the `ryml` package's own methods.
#pragma once

#include <pybind11/pybind11.h>

#include "yaml.hpp"

namespace treemine::readers {

class YamlTree {
 public:
  // `tree` was parsed in place in `buffer`, a copy of `text`, which starts on `line`. So a scalar's
  // address in the buffer gives its place in the text.
  YamlTree(const pybind11::object& tree, const pybind11::buffer& buffer, Text text, int line,
           bool values)
      : values_(values),
        tree_(tree),
        start_(static_cast<const char*>(buffer.request().ptr)),
        text_(text),
        line_(line) {
    if (tree_.attr("empty")().cast<bool>()) return;
    const Id root = tree_.attr("root_id")();
    const bool several = type_(root).cast<Flags>() & stream_;
    for (Id node = several ? first_child_(root) : root; exists(node); node = next_sibling_(node)) {
      add_document(node);
    }
  }

  // The line of the first scalar that rapidyaml has misread, or 0.
  int misread_line() const { return misread_line_; }

  void feed(YamlReader& reader) const {
    for (const auto& [kind, line, text, anchor, tag] : events_) {
      const YamlReader::Properties properties{std::string(anchor), std::string(tag)};
      if (kind == Event::kPlain || kind == Event::kQuoted) {
        reader.scalar(text, kind == Event::kPlain, line, properties);
      } else if (kind == Event::kAlias) {
        reader.alias(std::string(text), line);
      } else if (kind == Event::kEnd) {
        reader.end();
      } else {
        reader.start(kind == Event::kMapping, line, properties);
      }
    }
  }

 private:
  using Id = pybind11::object;
  using Flags = uint64_t;

  // One of the tree's, which takes a node. These calls take most of the time, so few are made.
  struct Method {
    pybind11::object bound;

    pybind11::object operator()(const Id& node) const {
      PyObject* result = PyObject_CallOneArg(bound.ptr(), node.ptr());
      if (!result) throw pybind11::error_already_set();
      return pybind11::reinterpret_steal<pybind11::object>(result);
    }
  };

  struct Event {
    enum Kind { kPlain, kQuoted, kAlias, kMapping, kSequence, kEnd } kind;
    int line = 0;
    Text text = {}, anchor = {}, tag = {};
  };

  // A node has two sides, its key and its value, each with methods and flags of its own.
  struct Side {
    Method text, tag, anchor, alias;
    Flags has_tag, has_anchor, is_alias, is_quoted;
  };

  Flags flag(const std::string& name) const { return ryml_.attr(name.c_str()).cast<Flags>(); }
  bool exists(const Id& node) const { return !node.equal(none_); }

  // SWIG takes an object's `this` in the object's place, and is then three times as fast.
  Method method(const std::string& name) const {
    const pybind11::object bind = pybind11::module_::import("types").attr("MethodType");
    return {bind(ryml_.attr("Tree").attr(name.c_str()), tree_.attr("this"))};
  }

  Side side(const std::string& name, const std::string& capitals) const {
    return {method(name),           method(name + "_tag"),  method(name + "_anchor"),
            method(name + "_ref"),  flag(capitals + "TAG"), flag(capitals + "ANCH"),
            flag(capitals + "REF"), flag(capitals + "QUO")};
  }

  // The bytes belong to the tree or its buffer, and outlive the view.
  static Text bytes(const pybind11::object& view) {
    if (!PyMemoryView_Check(view.ptr())) return {};
    const Py_buffer* buffer = PyMemoryView_GET_BUFFER(view.ptr());
    return {static_cast<const char*>(buffer->buf), static_cast<size_t>(buffer->len)};
  }

  void add_document(Id node) {
    std::vector<std::pair<Id, bool>> path;  // the open containers, and whether each has brackets
    while (true) {
      const auto type = type_(node).cast<Flags>();
      const bool in_flow = !path.empty() && path.back().second;
      if (type & keyed_) add_scalar(node, type, key_, in_flow);
      if (type & (map_ | sequence_)) {
        add_start(node, type);
        if (Id child = first_child_(node); exists(child)) {
          path.emplace_back(std::exchange(node, child), in_flow || type & flow_);
          continue;
        }
        events_.push_back({Event::kEnd});
      } else if (values_ || in_flow || !(type & keyed_) || type & value_properties_) {
        add_scalar(node, type, value_, in_flow);
      } else {
        events_.push_back({Event::kQuoted, line_});  // nothing depends on its text
      }
      for (; !path.empty() && !exists(node = next_sibling_(node)); path.pop_back()) {
        node = path.back().first;
        events_.push_back({Event::kEnd});
      }
      if (path.empty()) return;
    }
  }

  void add_scalar(const Id& node, Flags type, const Side& side, bool in_flow) {
    const bool alias = type & side.is_alias, plain = !alias && !(type & side.is_quoted);
    const Text text =
        type & (keyed_ | valued_) ? bytes((alias ? side.alias : side.text)(node)) : "";
    const auto kind = alias ? Event::kAlias : plain ? Event::kPlain : Event::kQuoted;
    add({kind, move_to(offset(text)), text}, node, type, side);
    if (offset(text) != Text::npos) scanned_ = offset(text) + text.size();
    if (plain && in_flow && !misread_line_ && is_misread(text)) misread_line_ = line_;
  }

  // Between brackets rapidyaml takes for text what cannot be: the comment in `{a: b # c`, the tab
  // in `{a<tab>: b}`, and a template's `{% if a %}`.
  static bool is_misread(Text plain) {
    return plain.starts_with('%') || plain.ends_with('\t') || plain.find(" #") != Text::npos ||
           plain.find("\t#") != Text::npos;
  }

  // A container has the line of its key, or else of its bracket, or else of the first thing in it.
  void add_start(const Id& node, Flags type) {
    if (!(type & keyed_)) unplaced_.push_back(events_.size());
    add({type & map_ ? Event::kMapping : Event::kSequence, line_}, node, type, value_);
    if (!(type & flow_)) return;
    const size_t bracket = text_.find(type & map_ ? '{' : '[', scanned_);
    if (bracket != Text::npos) scanned_ = bracket + 1;
    move_to(bracket);
  }

  void add(Event event, const Id& node, Flags type, const Side& side) {
    if (type & side.has_anchor) event.anchor = bytes(side.anchor(node));
    if (type & side.has_tag) event.tag = bytes(side.tag(node));
    events_.push_back(event);
  }

  // There is none for an empty node, and for a scalar that its escapes have made longer.
  size_t offset(Text scalar) const {
    const size_t at = uintptr_t(scalar.data()) - uintptr_t(start_);
    return at < text_.size() ? at : Text::npos;
  }

  // The line at that offset; without one, the last line that was asked for.
  int move_to(size_t at) {
    if (at == Text::npos) at = at_;
    const auto [from, to] = std::minmax(at_, at);
    line_ += (at < at_ ? -1 : 1) * count_line_ends(text_.substr(from, to - from));
    at_ = at;
    for (const size_t event : unplaced_) events_[event].line = line_;
    unplaced_.clear();
    return line_;
  }

  bool values_;
  const pybind11::object tree_, ryml_ = pybind11::module_::import("ryml");
  const Id none_ = ryml_.attr("NONE");
  const Method type_ = method("type"), first_child_ = method("first_child"),
               next_sibling_ = method("next_sibling");
  const Side key_ = side("key", "KEY"), value_ = side("val", "VAL");
  const Flags keyed_ = flag("KEY"), valued_ = flag("VAL"), map_ = flag("MAP"),
              sequence_ = flag("SEQ"), stream_ = flag("STREAM") & ~sequence_,
              flow_ = flag("CONTAINER_STYLE_FLOW"),
              value_properties_ = value_.has_anchor | value_.has_tag | value_.is_alias;
  std::vector<Event> events_;
  std::vector<size_t> unplaced_;  // the events that wait for the line of the next thing in the text
  int misread_line_ = 0;
  const char* start_;
  Text text_;
  int line_;  // the one that holds `at_`
  size_t at_ = 0;
  size_t scanned_ = 0;  // no bracket before this is still to come
};

}  // namespace treemine::readers
